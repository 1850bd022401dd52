/** How well `align` finds the times of a changed text, and at what share of a plain recognition's CPU time. */

import { Aligner, Transcriber } from '../server/index.js';
import { FILE_BLOCK_MS } from '../server/recognition/file-blocks.js';
import { type Counts, editText, scoreEdit, TOLERANCE_SECONDS } from './align/edits.js';
import { type Define, parseCount, printTable, type SetFlags, withLanguage, withSets } from './command-line.js';
import { joinRecordings } from './joining.js';
import { bytesOf, findSets, languageOfSet, loadRecordings, SAMPLE_RATE } from './speech-sets.js';

const FORMAT = { encoding: 's16le', sampleRate: SAMPLE_RATE } as const;

interface Flags extends SetFlags {
  model?: string;
  language?: string;
  workers?: number;
  seeds: number;
}

/** Of all threads, with the loading of the model, as a command spends it. */
async function timed<Result>(work: () => Promise<Result>): Promise<[Result, number]> {
  const before = process.cpuUsage();
  const result = await work();
  const { user, system } = process.cpuUsage(before);
  return [result, user + system];
}

async function measure(root: string, flags: Flags): Promise<void> {
  const near = `within ${TOLERANCE_SECONDS} s`;
  const rows = [
    ['set', 'unchanged', `start ${near}`, 'and end', 'replaced, both', 'passages found', 'other reports', 'CPU time'],
  ];
  for (const set of await findSets(root, flags.sets)) {
    const audio = bytesOf(joinRecordings(set.name, await loadRecordings(set, flags)));
    const { workers, language = languageOfSet(set), model = language && 'parakeet' } = flags;
    const [plain, plainTime] = await timed(async () => {
      const transcriber = await Transcriber.start({ model, language, workers });
      return transcriber.transcribe(audio, { ...FORMAT, blockMs: FILE_BLOCK_MS }).finally(() => transcriber.close());
    });
    const counts: Counts[] = [];
    let alignTime = 0;
    for (let seed = 0; seed < flags.seeds; seed++) {
      const edit = editText(plain.words, seed);
      const [aligned, time] = await timed(async () =>
        (await Aligner.start({ model, language })).align(audio, edit.text, FORMAT),
      );
      counts.push(scoreEdit(edit, aligned));
      alignTime += time / flags.seeds;
    }
    const total = (name: keyof Counts): number => counts.reduce((sum, each) => sum + each[name], 0);
    const percent = (part: keyof Counts, whole: keyof Counts): string =>
      `${((100 * total(part)) / total(whole)).toFixed(1)}%`;
    rows.push([
      set.name,
      String(total('unchanged')),
      percent('rightStarts', 'unchanged'),
      percent('right', 'unchanged'),
      percent('rightReplaced', 'replaced'),
      `${total('found')} of ${total('passages')}`,
      String(total('otherReports')),
      (alignTime / plainTime).toFixed(2),
    ]);
  }
  printTable(rows);
}

export const align: Define = (command) =>
  withLanguage(withSets(command))
    .option('--model <name>', 'by default neural, and parakeet for another language')
    .option('--workers <n>', 'of the plain recognition; by default as many as transcribe takes', parseCount)
    .option('--seeds <n>', 'how many changed texts are aligned with each set, which is joined', parseCount, 1)
    .action(measure);

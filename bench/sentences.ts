/** Where a recording's stops fall, beside where a live stream has them. */
import type { Word } from '../clients/index.js';
import { FILE_BLOCK_MS } from '../server/recognition/file-blocks.js';
import type { StreamOptions } from '../server/recognition/service.js';
import { Transcriber } from '../server/recognition/transcriber.js';
import { type Define, printTable, type SetFlags, withSets } from './command-line.js';
import { loadLabelled, loadWithPauses, type Passage } from './sentences/passages.js';
import { countStops, type StopCounts } from './sentences/stops.js';
import { bytesOf, findSets, type Recording, SAMPLE_RATE } from './speech-sets.js';

const COLUMNS: Record<keyof StopCounts, string> = {
  falseStops: 'stops in mid-sentence',
  strayCapitals: 'capitals in mid-sentence',
  foundEnds: 'ends found',
  ends: 'ends',
  possibleStops: 'stops at possible ends',
};

type Flags = SetFlags & { model?: string; speakers?: boolean };

async function wordsOf(transcriber: Transcriber, recording: Recording, options: StreamOptions): Promise<Word[]> {
  const { language = 'en' } = recording;
  const format = { encoding: 's16le', sampleRate: SAMPLE_RATE } as const;
  const settings = { ...format, language, blockMs: FILE_BLOCK_MS, alternatives: 0, ...options };
  return (await transcriber.transcribe(bytesOf(recording), settings)).words;
}

async function rowOf(
  transcriber: Transcriber,
  passages: readonly Passage[],
  options: StreamOptions,
): Promise<string[]> {
  const counts: StopCounts[] = [];
  for (const passage of passages) counts.push(countStops(passage, await wordsOf(transcriber, passage, options)));
  const names = Object.keys(COLUMNS) as (keyof StopCounts)[];
  return names.map((name) => String(counts.reduce((sum, each) => sum + each[name], 0)));
}

async function compare(root: string, { sets, every, model, speakers }: Flags): Promise<void> {
  const rows = [['set', 'as', ...Object.values(COLUMNS)]];
  const transcriber = await Transcriber.start({ workers: 1, model });
  // Only their times are needed.
  const timedWords = (clip: Recording): Promise<Word[]> =>
    wordsOf(transcriber, clip, { quality: clip.language ? 'best' : 'fast' });
  try {
    for (const set of await findSets(root, sets)) {
      const labelled = await loadLabelled(set);
      const passages = labelled.length > 0 ? labelled : [await loadWithPauses(set, every, timedWords)];
      for (const hindsight of [false, true]) {
        const row = await rowOf(transcriber, passages, { hindsight, speakers });
        rows.push([set.name, hindsight ? 'a recording' : 'a live stream', ...row]);
      }
    }
  } finally {
    await transcriber.close();
  }
  printTable(rows, 2);
}

export const sentences: Define = (command) =>
  withSets(command)
    .option('--model <name>', "a built-in model's name, or a bundle's path")
    .option('--speakers', 'tell speakers apart too, and mend them')
    .addHelpText(
      'after',
      '\nOf a set in bench/evaluation/sentence-ends.tsv, the labelled clips are joined. In any other, each recording ' +
        'is one sentence, and gets a pause in it.',
    )
    .action(compare);

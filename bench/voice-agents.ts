/** `npm run bench:agents`: what it costs in errors and stray stops to ask for the words at every short pause. */
import { Command } from 'commander';
import { chooseKernels } from '../cluster-runtime/startup/native-addon.js';
import { Recognizer } from '../engine/controller/recognizer.js';
import { resolveSettings } from '../engine/controller/settings.js';
import { Transcript } from '../engine/controller/transcript.js';
import { endsSentence, formOf } from '../engine/text/itn/forms.js';
import type { Word } from '../engine/text/utterance.js';
import { markdownTable } from '../server/cli/bench/markdown.js';
import { parseCount, parseList, runProgram } from './command-line.js';
import { silenceEnds } from './joining.js';
import { findSets, loadRecordings, type Recording, SAMPLE_RATE } from './speech-sets.js';
import { Rig } from './speed/fixtures.js';
import { countWordErrors } from './word-errors.js';

const SILENCE_MS = 200;
const BLIND_FLUSH_SAMPLES = 1.7 * SAMPLE_RATE;

interface Client {
  readonly pauseMs?: number;
  /** The samples after which it sends `flush`. */
  flushesIn?(recording: Recording): number[];
}

const CLIENTS: Record<string, Client> = {
  default: {},
  '`pauseMs` 200, as LiveKit': { pauseMs: SILENCE_MS },
  '`flush` after 200 ms of silence, as Pipecat': { flushesIn: (recording) => silenceEnds(recording, SILENCE_MS) },
  '`flush` every 1.7 s, whatever is being said': {
    flushesIn: ({ samples }) =>
      Array.from({ length: samples.length / BLIND_FLUSH_SAMPLES }, (_, index) => (index + 1) * BLIND_FLUSH_SAMPLES),
  },
};

async function compare(root: string, { sets, every }: { sets: string[]; every: number }): Promise<void> {
  const rig = await Rig.load('neural', chooseKernels('auto'));
  const engine = rig.startEngine();
  const wordsOf = (recording: Recording, { pauseMs, flushesIn }: Client): Word[] => {
    const words: Word[] = [];
    const transcript = new Transcript(
      engine.manifest,
      (event) => event.type === 'utterance' && words.push(...event.words),
    );
    const recognizer = new Recognizer(engine, rig.freshArena(), resolveSettings({ pauseMs }), (event) =>
      transcript.take(event),
    );
    const samples = Float32Array.from(recording.samples, (sample) => sample / 32_768);
    let start = 0;
    for (const end of flushesIn?.(recording) ?? []) {
      recognizer.write(samples.subarray(start, end));
      recognizer.finalize();
      start = end;
    }
    recognizer.write(samples.subarray(start));
    recognizer.flush();
    return words;
  };

  const rows = [['set', 'client', 'WER', 'sentence ends']];
  for (const set of await findSets(root, sets)) {
    const recordings = await loadRecordings(set, { every, maxSeconds: Number.POSITIVE_INFINITY, telephone: false });
    for (const [name, client] of Object.entries(CLIENTS)) {
      let [errors, referenceWords, ends] = [0, 0, 0];
      for (const recording of recordings) {
        const words = wordsOf(recording, client);
        const counts = countWordErrors(recording.text, words.map(({ word }) => word).join(' '));
        errors += counts.substitutions + counts.deletions + counts.insertions;
        referenceWords += counts.referenceWords;
        ends += words.filter((word) => endsSentence(formOf(word))).length;
      }
      rows.push([set.name, name, ((100 * errors) / referenceWords).toFixed(2), String(ends)]);
    }
  }
  console.log(markdownTable(rows, 2));
}

await runProgram(
  new Command('bench:agents')
    .argument('<dir>', 'a folder of sets of recordings')
    .option('--sets <list>', 'which of them', parseList(), ['read-clean'])
    .option('--every <n>', 'take every nth recording of each set', parseCount, 1)
    .action(compare),
);

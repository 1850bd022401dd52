/** `npm run fit:confidence -- DIR`: fits the weights in `engine/rescoring/confidence.ts` to sets of transcribed speech. */
import { writeFile } from 'node:fs/promises';
import { Command } from 'commander';
import { parseCount, parseList, runProgram } from './command-line.js';
import { type Recognize, startRecognition } from './confidence/evidence.js';
import { type Observation, report } from './confidence/report.js';
import { findSets, loadRecordings, type SpeechSet } from './speech-sets.js';
import { labelWords } from './word-quality.js';

interface Flags {
  sets?: string[];
  every: number;
  model: string;
  json?: string;
}

async function observe(set: SpeechSet, recognize: Recognize, every: number): Promise<Observation[]> {
  const recordings = await loadRecordings(set, { every, maxSeconds: Infinity, telephone: false });
  return recordings.flatMap(({ id, speaker, text, samples }) =>
    labelWords(text, recognize(samples)).map((word) => ({ ...word, set: set.name, id, speaker })),
  );
}

async function fitConfidence(root: string, flags: Flags): Promise<void> {
  const sets = await findSets(root, flags.sets);
  const recognize = await startRecognition(flags.model);
  let observations: Observation[] = [];
  for (const set of sets) {
    console.error(`Recognising ${set.name}.`);
    observations = observations.concat(await observe(set, recognize, flags.every));
  }
  if (flags.json) await writeFile(flags.json, `${JSON.stringify(observations)}\n`);
  console.log(report(observations));
}

const program = new Command('npm run fit:confidence --')
  .description("Fits the rescoring's confidence weights, and compares them with the shipped ones. It changes neither.")
  .argument('<dir>', 'a set (recordings and a transcripts.tsv of id, speaker and text), or a folder of sets')
  .option('--sets <names>', 'only these sets, separated by commas', parseList())
  .option('--every <n>', 'only every nth recording', parseCount, 1)
  .option('--model <name|path>', 'a built-in model or a bundle, of the neural family', 'neural')
  .option('--json <file>', 'write each word with its evidence, and whether it is right')
  .action(fitConfidence);
await runProgram(program);

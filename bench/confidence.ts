/** Fits the weights in `engine/decoding/confidence.ts` to sets of transcribed speech. It only prints them. */
import { type Define, printColumns, type SetFlags, withSets } from './command-line.js';
import { startRecognition } from './confidence/evidence.js';
import { type Observation, refit } from './confidence/refit.js';
import { findSets, loadRecordings } from './speech-sets.js';
import { labelWords } from './word-quality.js';

async function fitConfidence(root: string, { sets, every }: SetFlags): Promise<void> {
  const recognize = await startRecognition();
  const observations: Observation[] = [];
  for (const set of await findSets(root, sets)) {
    for (const { speaker, text, samples } of await loadRecordings(set, { every })) {
      // Two sets may give one name to different people.
      const words = labelWords(text, recognize(samples));
      observations.push(...words.map((word) => ({ ...word, speaker: `${set.name}/${speaker}` })));
    }
  }
  printColumns(`${observations.length} words`, refit(observations));
}

export const confidence: Define = (command) => withSets(command).action(fitConfidence);

import { ENGLISH_CODE } from '../engine/text/languages.js';
import { type StreamOptions, Transcriber } from '../server/index.js';
import { type Define, parseCount, parseList, printColumns, withLanguage } from './command-line.js';
import { findSets, languageOfSet, loadRecordings } from './speech-sets.js';
import { parseVariant } from './variants.js';
import { measureBoosts } from './vocabulary/boosts.js';
import { measureChangedWords, measureOtherDigits } from './vocabulary/near-misses.js';
import { measureDigits, measurePhrases } from './vocabulary/phrases.js';
import type { Trial } from './vocabulary/trial.js';

const TRIALS: Record<string, { set: string; measure: Trial }> = {
  digits: { set: 'digits', measure: measureDigits },
  boosts: { set: 'read-clean', measure: measureBoosts },
  phrases: { set: 'crowd', measure: measurePhrases },
  'other-digits': { set: 'digits', measure: measureOtherDigits },
  'changed-words': { set: 'crowd', measure: measureChangedWords },
};

interface Flags {
  trials: string[];
  model: string;
  set?: string;
  language?: string;
  every: number;
  workers?: number;
}

async function benchmark(root: string, flags: Flags): Promise<void> {
  const { model, quality } = parseVariant(flags.model);
  const transcriber = await Transcriber.start({ model, workers: flags.workers });
  try {
    for (const name of flags.trials) {
      const [set] = await findSets(root, [flags.set ?? TRIALS[name].set]);
      const recordings = await loadRecordings(set, { every: flags.every });
      const language = languageOfSet(set) ?? ENGLISH_CODE;
      const options: StreamOptions = { quality, alternatives: 0, language: flags.language ?? language };
      const figures = await TRIALS[name].measure({ transcriber, model, language, options, recordings });
      printColumns(`${name}, on ${set.name}`, { [flags.model]: figures });
    }
  } finally {
    await transcriber.close();
  }
}

const names = Object.keys(TRIALS);
export const vocabulary: Define = (command) =>
  withLanguage(command)
    .argument('<dir>', 'a folder of sets, as for accuracy')
    .option('--trials <names>', `any of ${names}`, parseList(names), names)
    .option('--model <name[:quality]>', 'such as neural:fast or sphinx', 'neural')
    .option('--set <name>', "this set instead of each trial's own")
    .option('--every <n>', 'only every nth recording', parseCount, 1)
    .option('--workers <n>', 'threads, and so recordings at once', parseCount)
    .action(benchmark);

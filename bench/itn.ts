import { type Define, parseCount, parseList } from './command-line.js';
import { measureCases } from './itn/cases.js';
import { measureDictation } from './itn/dictation.js';

const CLASSES = ['cardinal', 'decimal', 'money', 'telephone', 'electronic'];

export const itn: Define = (command) => {
  command
    .command('cases')
    .description("From text alone: NeMo's cases, with each difference.")
    .argument('<dir>', 'tests/nemo_text_processing/en/data_inverse_text_normalization in NVIDIA/NeMo-text-processing')
    .option('--classes <names>', 'which files of cases', parseList(), CLASSES)
    .action(measureCases);
  command
    .command('dictation')
    .description("From speech: a set of numbers and spellings, such as AN4's test part, with each fault.")
    .argument('<dir>', 'a set, as for accuracy')
    .option('--model <names[:qualities]>', 'such as neural:best,neural:fast', parseList(), ['neural'])
    .option('--workers <n>', 'threads, and so recordings at once', parseCount)
    .action(measureDictation);
};

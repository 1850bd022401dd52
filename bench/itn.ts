import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { textOf } from '../engine/text/itn/forms.js';
import { writeWords } from '../engine/text/itn/write-words.js';
import { ENGLISH } from '../engine/text/language.js';
import { markdownTable } from '../server/cli/bench/markdown.js';
import { type Define, parseList } from './command-line.js';

const CLASSES = ['cardinal', 'decimal', 'money', 'telephone', 'electronic'];

function write(spoken: string): string {
  const words = spoken.split(' ').map((word) => ({ word }));
  return textOf(writeWords({ style: { language: ENGLISH, spellings: {} }, before: [], words, isEnded: true }).words);
}

/** Spaces, commas, case and the sentence's stop do not count. */
function essenceOf(text: string): string {
  return text.toLowerCase().replace(/[\s,]|\.$/g, '');
}

/** Each line of a file is the spoken words, a tilde and the written form. */
async function measureCases(folder: string, { classes }: { classes: string[] }): Promise<void> {
  const totals = [['class', 'cases', 'matched']];
  const differences = [['spoken', 'expected', 'written']];
  for (const name of classes) {
    const lines = (await readFile(join(folder, `test_cases_${name}.txt`), 'utf8')).trim().split(/\r?\n/);
    const results = lines.map((line) => line.split('~')).map(([spoken, expected]) => [spoken, expected, write(spoken)]);
    const different = results.filter(([, expected, written]) => essenceOf(written) !== essenceOf(expected));
    totals.push([name, String(lines.length), String(lines.length - different.length)]);
    differences.push(...different);
  }
  console.log(`${markdownTable(totals)}\n\n${markdownTable(differences)}`);
}

export const itn: Define = (command) =>
  command
    .command('cases')
    .description("From text alone: NeMo's cases, with each difference.")
    .argument('<dir>', 'tests/nemo_text_processing/en/data_inverse_text_normalization in NVIDIA/NeMo-text-processing')
    .option('--classes <names>', 'which files of cases', parseList(), CLASSES)
    .action(measureCases);

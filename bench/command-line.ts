import { type Command, InvalidArgumentError } from 'commander';
import { figure, markdownTable } from '../server/cli/bench/markdown.js';
import { distributionOf } from '../server/cli/bench/statistics.js';
import { loadTape, type Tape } from '../server/cli/bench/tape.js';
import { sampleFiles } from './variants.js';

/** Gives a subcommand its arguments and its action. */
export type Define = (command: Command) => void;

export type Figures = Record<string, number | undefined>;

export interface SetFlags {
  sets?: string[];
  every: number;
}

export function parsePositive(text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('It must be a number above 0.');
}

export function parseCount(text: string): number {
  if (Number.isInteger(parsePositive(text))) return Number(text);
  throw new InvalidArgumentError('It must be a whole number.');
}

export function parseList(choices?: readonly string[]): (text: string) => string[] {
  return (text) => {
    const names = text.split(',');
    if (!choices || names.every((name) => choices.includes(name))) return names;
    throw new InvalidArgumentError(`It must be one or more of ${choices.join(',')}.`);
  };
}

export function withSets(command: Command, every = 1): Command {
  return command
    .argument('<dir>', 'a set (recordings and a transcripts.tsv of id, speaker and text), or a folder of sets')
    .option('--sets <names>', 'only these sets, separated by commas', parseList())
    .option('--every <n>', 'only every nth recording', parseCount, every);
}

export function withLanguage(command: Command): Command {
  const help = "the sessions' language, such as auto; by default that of a set which is named by its code";
  return command.option('--language <setting>', help);
}

export function withAudio(command: Command): Command {
  return command.argument('[audio...]', "recordings of speech; by default the tests' own");
}

export function loadSpeech(files: readonly string[]): Promise<Tape> {
  return loadTape(files.length > 0 ? files : sampleFiles());
}

export function median(values: readonly number[]): number {
  return distributionOf(values)?.p50 ?? Number.NaN;
}

export function printTable(rows: readonly string[][], textColumns = 1): void {
  console.log(`\n${markdownTable(rows, textColumns)}`);
}

/** With a row for each name that any column has. */
export function printColumns(title: string, columns: Record<string, Figures>): void {
  const cell = (value?: number): string => (value && !Number.isInteger(value) ? figure(value) : String(value ?? ''));
  const names = Object.keys(Object.assign({}, ...Object.values(columns)));
  const rows = names.map((name) => [name, ...Object.values(columns).map((figures) => cell(figures[name]))]);
  printTable([[title, ...Object.keys(columns)], ...rows]);
}

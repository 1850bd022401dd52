/** This build's `transcribe` beside an earlier one's, in a live stream's blocks. */
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { DEFAULT_SETTINGS } from '../engine/controller/settings.js';
import { figure } from '../server/cli/bench/markdown.js';
import { environmentFor, kernelsFor, nameOf } from './back-ends.js';
import { type Define, parseCount, parseList, printTable, type SetFlags, withSets } from './command-line.js';
import { MAIN } from './serve-process.js';
import { findSets } from './speech-sets.js';
import { parseVariant, VARIANT_NAMES } from './variants.js';

/** Makes a program write the CPU time of all its threads as the last line of its standard error. */
const REPORT_CPU = `data:text/javascript,process.on('exit', () => console.error(JSON.stringify(process.cpuUsage())))`;

interface Flags extends SetFlags {
  variants: string[];
  backEnds: string[];
  rounds: number;
}

interface Run {
  readonly output: string;
  readonly cpuSeconds: number;
}

async function transcribe(main: string, variant: string, files: readonly string[], settings: object): Promise<Run> {
  const { model, quality } = parseVariant(variant);
  const flags = ['--format', 'json', '--workers', '1', '--model', model, '--quality', quality];
  const command = ['--import', REPORT_CPU, main, 'transcribe', ...flags, ...files];
  // Files get longer blocks by default.
  const env = { ...process.env, BACKPASS_BLOCK_MS: String(DEFAULT_SETTINGS.blockMs), ...settings };
  const { stdout, stderr } = await promisify(execFile)(process.execPath, command, { env, maxBuffer: 2 ** 30 });
  const { user, system } = JSON.parse(stderr.trim().split('\n').at(-1) ?? '');
  return { output: stdout, cpuSeconds: (user + system) / 1e6 };
}

async function sampleOfEachSet(root: string, { sets, every }: SetFlags): Promise<string[]> {
  const files: string[] = [];
  for (const { folder } of await findSets(root, sets)) {
    const names = (await readdir(folder)).filter((name) => /\.(flac|wav)$/.test(name)).sort();
    files.push(...names.filter((_, index) => index % every === 0).map((name) => join(folder, name)));
  }
  return files;
}

function meanCpuSeconds(runs: readonly Run[]): number {
  return runs.reduce((sum, run) => sum + run.cpuSeconds, 0) / runs.length;
}

/** The builds take turns, in opposite orders, so that a machine's drift favours none. */
async function takeTurns(builds: readonly (() => Promise<Run>)[], rounds: number): Promise<Run[][]> {
  const runs = builds.map((): Run[] => []);
  for (let round = 0; round < rounds; round++) {
    const order = round % 2 === 0 ? [...builds.keys()] : [...builds.keys()].reverse();
    for (const index of order) runs[index].push(await builds[index]());
  }
  return runs;
}

async function compare(checkout: string, root: string, flags: Flags): Promise<void> {
  const { variants, backEnds, rounds } = flags;
  const earlier = resolve(checkout, 'dist/server/cli/main.js');
  if (!existsSync(earlier)) throw new Error(`${checkout} has not been built. Run \`npm ci\` there.`);
  const names = backEnds.map((backEnd) => nameOf(kernelsFor(backEnd)));
  const files = await sampleOfEachSet(root, flags);
  const rows = [[`${files.length} files`, 'kernels', 'output then', 'now', 'CPU s then', 'now', 'share', 'by round']];
  for (const variant of variants) {
    const turns = names.map((name) =>
      [earlier, MAIN].map((main) => () => transcribe(main, variant, files, environmentFor(name))),
    );
    const runs = await takeTurns(turns.flat(), rounds);
    // Runs that print the same bytes get the same letter.
    const outputs = [...new Set(runs.flat().map(({ output }) => output))];
    const lettersOf = (own: Run[]): string =>
      [...new Set(own.map(({ output }) => String.fromCharCode(0x41 + outputs.indexOf(output))))].join(' ');
    for (const [index, name] of names.entries()) {
      const [before, after] = runs.slice(2 * index);
      const [then, now] = [before, after].map(meanCpuSeconds);
      const ratios = after.map((run, round) => figure(run.cpuSeconds / before[round].cpuSeconds)).join(' ');
      rows.push([variant, name, lettersOf(before), lettersOf(after), ...[then, now, now / then].map(figure), ratios]);
    }
  }
  printTable(rows, 4);
}

export const release: Define = (command) =>
  withSets(command.argument('<checkout>', 'a built checkout of the earlier version'), 10)
    .option('--variants <list>', 'models, each with an optional quality', parseList(), [
      ...VARIANT_NAMES,
      'sphinx:fast',
    ])
    .option('--back-ends <list>', 'for both: auto, wasm, or an instruction set such as avx2', parseList(), ['auto'])
    .option('--rounds <n>', 'how often each build runs', parseCount, 2)
    .action(compare);

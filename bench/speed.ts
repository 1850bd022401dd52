/** `npm run bench`: the kernels, the passes, the encoder and the serialiser, each on one thread. */
import { Command } from 'commander';
import { markdownTable } from '../server/cli/bench/markdown.js';
import { describeMachine } from '../server/cli/bench/report.js';
import { parseCount, runProgram } from './command-line.js';
import { CASE_HEAD, type Case, type Effort, timeTrial } from './speed/case.js';
import { ENCODERS } from './speed/encoder.js';
import { NETWORK_KERNELS } from './speed/network-kernels.js';
import { closeTranscribers, PASSES } from './speed/passes.js';
import { profileTable } from './speed/profile.js';
import { SERIALISERS } from './speed/serialiser.js';
import { SPHINX_KERNELS } from './speed/sphinx-kernels.js';
import { VARIANT_NAMES } from './variants.js';

const GROUPS: readonly (readonly Case[])[] = [[...NETWORK_KERNELS, ...SPHINX_KERNELS], PASSES, ENCODERS, SERIALISERS];

async function printGroup(cases: readonly Case[], effort: Effort): Promise<void> {
  const rows: string[][] = [];
  for (const { name, prepare } of cases) {
    const trial = await prepare();
    if (typeof trial === 'string') console.error(`"${name}" is left out: ${trial}.`);
    else rows.push([name, ...(await timeTrial(trial, effort))]);
  }
  if (rows.length > 0) console.log(`\n${markdownTable([['benchmark', ...CASE_HEAD], ...rows])}`);
}

async function benchmark(filters: string[], effort: Effort): Promise<void> {
  const isChosen = (name: string): boolean =>
    filters.length === 0 || filters.some((filter) => name.toLowerCase().includes(filter.toLowerCase()));
  const groups = GROUPS.map((cases) => cases.filter(({ name }) => isChosen(name)));
  const profiled = VARIANT_NAMES.filter((variant) => isChosen(`profile ${variant}`));
  if (groups.flat().length + profiled.length === 0) {
    throw new Error('No benchmark has that in its name. Try kernel, pass, encoder, serialiser or profile.');
  }
  console.log(describeMachine());
  try {
    for (const cases of groups) await printGroup(cases, effort);
  } finally {
    await closeTranscribers();
  }
  if (profiled.length > 0) console.log(`\n${markdownTable(await profileTable(profiled, effort.runs))}`);
}

await runProgram(
  new Command('npm run bench --')
    .description('Times the kernels, the passes, the encoder and the serialiser, and prints Markdown tables.')
    .argument('[filter...]', 'only benchmarks with one of these in their name, such as multiply, sphinx or profile')
    .option('--time-ms <ms>', 'the least time for each, and as much again to warm up', parseCount, 200)
    .option('--runs <n>', 'the fewest runs of each', parseCount, 3)
    .action(benchmark),
);

/** `npm run bench:scaling`: how cost changes with workers, silence and time. */
import { Command } from 'commander';
import { figure, markdownTable } from '../server/cli/bench/markdown.js';
import { describeMachine } from '../server/cli/bench/report.js';
import { loadTape } from '../server/cli/bench/tape.js';
import { parseCount, parseList, runProgram } from './command-line.js';
import { longStream } from './scaling/long-stream.js';
import type { Measurement, Plan } from './scaling/measurement.js';
import { idleCpu, liveSilence, uploadedSilence } from './scaling/quiet.js';
import { startTime } from './scaling/start.js';
import { speedUp, workerMemory } from './scaling/workers.js';
import { parseVariant, sampleFiles, VARIANT_NAMES } from './variants.js';

const MEASUREMENTS: Record<string, Measurement> = {
  'many-streams': speedUp(10),
  'one-stream': speedUp(1),
  'worker-memory': workerMemory,
  start: startTime,
  idle: idleCpu,
  silence: uploadedSilence,
  'live-silence': liveSilence,
  'long-stream': longStream,
};
const NAMES = Object.keys(MEASUREMENTS);
const QUICK_NAMES = NAMES.filter((name) => name !== 'long-stream');

interface Flags extends Omit<Plan, 'tape'> {
  only: string[];
  variants: string[];
}

async function benchmark(files: string[], { only, variants, ...lengths }: Flags): Promise<void> {
  const plan = { ...lengths, tape: await loadTape(files.length > 0 ? files : sampleFiles()) };
  console.log(describeMachine());
  for (const name of only) {
    const results: Record<string, number>[] = [];
    for (const variant of variants) results.push(await MEASUREMENTS[name](parseVariant(variant), plan));
    const rows = results.map((result, index) => [variants[index], ...Object.values(result).map(figure)]);
    console.log(`\n${markdownTable([[name, ...Object.keys(results[0])], ...rows])}`);
  }
}

await runProgram(
  new Command('npm run bench:scaling --')
    .description('How cost changes with workers, silence and time. Prints a Markdown table for each measurement.')
    .argument('[audio...]', "recordings of speech; by default the tests' own")
    .option('--only <names>', `any of ${NAMES}`, parseList(NAMES), QUICK_NAMES)
    .option('--variants <model:quality>', 'separated by commas', parseList(), VARIANT_NAMES)
    .option('--seconds <n>', 'audio in a trial at full speed', parseCount, 60)
    .option('--wait-seconds <n>', 'how long idle and live-silence watch', parseCount, 6)
    .option('--minutes <n>', 'the length of long-stream', parseCount, 60)
    .option('--rounds <n>', 'repeats of many-streams, one-stream and start, whose median is given', parseCount, 1)
    .action(benchmark),
);

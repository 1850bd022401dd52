/** The kernels that do products, each alone. `profile` has the others. */
import { Bench } from 'tinybench';
import type { NeuralModel } from '../engine/acoustic/neural/neural-model.js';
import type { SphinxModel } from '../engine/acoustic/sphinx/sphinx-model.js';
import { BATCH_FRAMES } from '../engine/kernels/gaussians.js';
import { BYTE_AMPLITUDE } from '../engine/kernels/network.js';
import { CHUNK_FRAMES } from '../engine/model/neural.js';
import { AttentionMask, kvCacheBytes } from '../engine/network/kv-cache.js';
import { nameOf, runnableKernels } from './back-ends.js';
import { type Define, type Figures, parseCount, printColumns } from './command-line.js';
import { Rig } from './rig.js';

/** About the frames of a block's window. */
const ROWS = 200;
const PEAK_MACS = 1e7;
const FINE_AMPLITUDE = 2 ** 15 - 1;
const MATRIX = 'encoder.layers.0.expand';

/** Gives billions of multiply-adds a second. */
type Rate = (multiplyAdds: number, run: () => void) => number;

function timeNetwork(rig: Rig, rate: Rate): Figures {
  const { network } = (rig.startEngine().acoustic as NeuralModel).chunks;
  const { kernels, workspace, config } = network;
  const { width } = config;
  const arena = rig.freshArena();
  const values = arena.floats(2 * ROWS * width);
  values.set(values.map((_, index) => 2 * Math.sin(index ** 2)));
  const [input, output] = [values.byteOffset, arena.floats(ROWS * config.feedForwardWidth).byteOffset];
  const peak = (amplitude: number): number | undefined =>
    rig.native && rate(PEAK_MACS, () => rig.native?.runAtPeak(PEAK_MACS, amplitude));
  const multiply = (rows: number, amplitude: number): number => {
    const { address, inputs, outputs } = Object.assign(network.matrix(MATRIX), { amplitude });
    return rate(rows * inputs * outputs, () => kernels.multiply(workspace, address, input, inputs, rows, output));
  };
  const mask = new AttentionMask(network, ROWS);
  mask.showAll(ROWS);
  const attention = mask.of(network.arena.allocate(kvCacheBytes(network, ROWS)));
  kernels.writeKvCache(workspace, attention, 0, input, 2 * width, ROWS);
  return {
    'peak, 8 bits': peak(BYTE_AMPLITUDE),
    [`multiply, 8 bits, ${ROWS} rows`]: multiply(ROWS, BYTE_AMPLITUDE),
    [`multiply, 8 bits, ${CHUNK_FRAMES} rows`]: multiply(CHUNK_FRAMES, BYTE_AMPLITUDE),
    'peak, 16 bits': peak(FINE_AMPLITUDE),
    [`multiply, 16 bits, ${ROWS} rows`]: multiply(ROWS, FINE_AMPLITUDE),
    'multiply, 16 bits, 1 row': multiply(1, FINE_AMPLITUDE),
    attend: rate(2 * ROWS * ROWS * width, () => kernels.attend(workspace, attention, input, width, ROWS, output)),
  };
}

/** The Gaussians' own products: each element and its square, by two factors. */
function timeGaussians(rig: Rig, rate: Rate): Figures {
  const { kernels, gaussians } = (rig.startEngine().acoustic as SphinxModel).gaussians;
  const { address, codebookCount, gaussiansPerCodebook, vectorLength } = gaussians;
  const multiplyAdds = 2 * BATCH_FRAMES * codebookCount * gaussiansPerCodebook * vectorLength;
  return { shortlistGaussians: rate(multiplyAdds, () => kernels.shortlistGaussians(address, BATCH_FRAMES)) };
}

async function timeKernels({ timeMs }: { timeMs: number }): Promise<void> {
  const rate: Rate = (multiplyAdds, run) => {
    const [{ result }] = new Bench({ time: timeMs, warmupTime: timeMs, throws: true }).add('', run).runSync();
    if (result.state !== 'completed') throw new Error(`A benchmark ended as ${result.state}.`);
    // A busy host disturbs the quickest run least.
    return multiplyAdds / result.latency.min / 1e6;
  };
  const columns: Record<string, Figures> = {};
  for (const backEnd of runnableKernels()) {
    const network = timeNetwork(await Rig.load('neural', backEnd), rate);
    columns[nameOf(backEnd)] = { ...network, ...timeGaussians(await Rig.load('sphinx', backEnd), rate) };
  }
  printColumns('GMAC/s', columns);
}

export const kernels: Define = (command) =>
  command
    .option('--time-ms <ms>', 'the time for each, and as much again to warm up', parseCount, 200)
    .action(timeKernels);

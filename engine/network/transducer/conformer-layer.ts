import { Distances } from '../../kernels/network.js';
import type { Address } from '../../memory/heap.js';
import type { Scratch } from '../../memory/overlay.js';
import { DISTANCE_COUNT, FARTHEST_DISTANCE, LEFT_CONTEXT_FRAMES, MAX_PASS_FRAMES } from '../../model/transducer.js';
import { AttentionMask, kvCacheBytes } from '../kv-cache.js';
import { Rows } from '../rows.js';
import { type SharedRowTask, shareRows } from '../shared-rows.js';
import type { MatrixView } from '../weights.js';
import type { LeftContext } from './left-context.js';
import type { LayerNorm, TransducerNetwork } from './transducer-network.js';

const MAX_SLOTS = LEFT_CONTEXT_FRAMES + MAX_PASS_FRAMES;

/** One session's rows of a batch. */
export interface Run {
  readonly context: LeftContext;
  readonly firstRow: number;
  readonly frameCount: number;
  /** The first so many enter the context. The others are look-ahead. */
  readonly keptCount: number;
}

/** The rows that go through the layers together, and the layers' scratch memory. */
export class ConformerBatch {
  runs: readonly Run[] = [];
  count = 0;
  readonly frames: Rows;
  readonly narrow: Rows;
  readonly wide: Address;
  /** Queries, keys and values side by side, in `wide`. */
  readonly projections: Rows;
  /** A run's left context as floats, or the inputs of its convolution. */
  readonly past: Address;
  readonly mask: AttentionMask;
  readonly kvCache: Address;
  readonly attend: SharedRowTask;

  /** `wide` has room for rows of `leastWidth` too. */
  constructor(network: TransducerNetwork, memory: Scratch, leastWidth: number) {
    const { width, feedForwardWidth, kernelFrames } = network.config;
    this.frames = Rows.allocate(memory, MAX_PASS_FRAMES, width);
    this.narrow = Rows.allocate(memory, MAX_PASS_FRAMES, width);
    this.wide = Rows.allocate(memory, MAX_PASS_FRAMES, Math.max(leastWidth, feedForwardWidth, 3 * width)).address;
    this.projections = new Rows(memory.heap, this.wide, 3 * width);
    this.past = Rows.allocate(memory, Math.max(2 * LEFT_CONTEXT_FRAMES, MAX_PASS_FRAMES + kernelFrames), width).address;
    this.mask = new AttentionMask(network, MAX_SLOTS);
    this.kvCache = memory.allocate(kvCacheBytes(network, MAX_SLOTS));
    this.attend = shareRows(network.sharing, (first, count, [attention, queries, output, distances, slot]) => {
      const [from, to] = [new Rows(memory.heap, queries, 3 * width), new Rows(memory.heap, output, width)];
      const { kernels, workspace } = network;
      kernels.attendByDistance(
        workspace,
        attention,
        from.at(first),
        from.width,
        count,
        to.at(first),
        distances,
        slot + first,
      );
    });
  }
}

/** A norm, and a matrix on each side of what the branch does. */
interface Branch {
  readonly norm: LayerNorm;
  readonly first: MatrixView;
  readonly last: MatrixView;
}

export class ConformerLayer {
  private readonly feedForwards: readonly Branch[];
  private readonly attention: Branch;
  private readonly distances: Address;
  private readonly convolution: Branch;
  private readonly taps: Address;
  private readonly tapBiases: Address;
  private readonly norm: LayerNorm;

  constructor(
    private readonly network: TransducerNetwork,
    private readonly batch: ConformerBatch,
    private readonly index: number,
  ) {
    const name = `layers.${index}`;
    const branch = (part: string, first = 'expand', last = 'contract'): Branch => ({
      norm: network.layerNorm(`${name}.${part}`),
      first: network.matrix(`${name}.${part}.${first}`),
      last: network.matrix(`${name}.${part}.${last}`),
    });
    this.feedForwards = [branch('feed_forward1'), branch('feed_forward2')];
    this.attention = branch('attention', 'query_key_value', 'output');
    this.distances = network.arena.record(Distances, {
      keys: network.vector(`${name}.attention.distances.keys`),
      scales: network.vector(`${name}.attention.distances.scales`),
      biases: network.vector(`${name}.attention.distances.biases`),
      count: DISTANCE_COUNT,
      farthest: FARTHEST_DISTANCE,
    }).address;
    this.convolution = branch('convolution');
    this.taps = network.vector(`${name}.convolution.taps`);
    this.tapBiases = network.vector(`${name}.convolution.biases`);
    this.norm = network.layerNorm(name);
  }

  /** Takes the batch's frames through the layer, in place. */
  run(): void {
    const { frames, count } = this.batch;
    this.feedForward(this.feedForwards[0]);
    this.mixFrames(this.attention, (run) => this.attend(run));
    this.mixFrames(this.convolution, (run) => this.convolve(run));
    this.feedForward(this.feedForwards[1]);
    this.network.normalize(this.norm, frames, count, frames);
  }

  private feedForward({ norm, first, last }: Branch): void {
    const { network } = this;
    const { frames, narrow, wide, count } = this.batch;
    network.normalize(norm, frames, count, narrow);
    network.multiply(first, narrow.address, count, wide, 'silu');
    network.multiply(last, wide, count, narrow.address);
    network.kernels.add(frames.address, narrow.address, count * frames.width);
  }

  /** `mix` takes a run's rows from `wide` to `narrow`. */
  private mixFrames({ norm, first, last }: Branch, mix: (run: Run) => void): void {
    const { network } = this;
    const { frames, narrow, wide, count, runs } = this.batch;
    network.normalize(norm, frames, count, narrow);
    network.multiply(first, narrow.address, count, wide);
    for (const run of runs) mix(run);
    network.multiply(last, narrow.address, count, wide);
    network.kernels.add(frames.address, wide, count * frames.width);
  }

  private attend({ context, firstRow, frameCount, keptCount }: Run): void {
    const { batch, index } = this;
    const { kernels, workspace, heads, arena } = this.network;
    const { width } = batch.frames;
    const [own, past] = [batch.projections.from(firstRow), new Rows(arena.heap, batch.past, 2 * width)];
    const pastCount = context.frameCount;
    for (let row = 0; row < pastCount; row++) {
      kernels.widenHeads(context.headsAt(index, row - pastCount), heads.size, 2 * heads.count, past.at(row));
    }
    batch.mask.showAll(pastCount + frameCount);
    const attention = batch.mask.of(batch.kvCache);
    kernels.writeKvCache(workspace, attention, 0, past.address, past.width, pastCount);
    kernels.writeKvCache(workspace, attention, pastCount, own.at(0, width), own.width, frameCount);
    batch.attend(frameCount, attention, own.address, batch.narrow.at(firstRow), this.distances, pastCount);
    for (let row = Math.max(0, keptCount - LEFT_CONTEXT_FRAMES); row < keptCount; row++) {
      kernels.narrowHeads(own.at(row, width), heads.size, 2 * heads.count, context.headsAt(index, row));
    }
  }

  private convolve({ context, firstRow, frameCount, keptCount }: Run): void {
    const { network, batch } = this;
    const { kernels, arena } = network;
    const { width, kernelFrames } = network.config;
    const reach = kernelFrames >> 1;
    const [gated, inputs] = [new Rows(arena.heap, batch.wide, 2 * width), new Rows(arena.heap, batch.past, width)];
    const [tail, output] = [context.tails[this.index], batch.narrow.from(firstRow)];
    if (context.frameCount > 0) inputs.copyFrom(tail.address, 0, reach);
    else inputs.clear(0, reach);
    for (let row = 0; row < frameCount; row++) kernels.glu(gated.at(firstRow + row), width, inputs.at(reach + row));
    inputs.clear(reach + frameCount, reach);
    tail.copyFrom(inputs.at(keptCount), 0, reach);
    kernels.filter(inputs.address, width, frameCount, this.taps, kernelFrames, output.address);
    network.addToEach(output, frameCount, this.tapBiases);
    kernels.silu(output.address, frameCount * width);
  }
}

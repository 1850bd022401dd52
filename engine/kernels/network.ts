import type { Address, Heap } from '../memory/heap.js';
import { Layout } from '../memory/layout.js';
import { BINARY } from './generated/network.js';
import { instantiate } from './instantiate.js';

/**
 * A tile holds the weights of this many outputs as i16, by [pair of inputs][output][input of the pair].
 * A matrix has two weights in each: one of the first four outputs in the low byte, one of the last four in the high.
 */
export const TILE_OUTPUTS = 8;
/** Is added to the weight in a low byte, which has no sign. */
export const LOW_BYTE_OFFSET = 128;
/** Rows that share one read of a matrix. */
export const BLOCK_ROWS = 32;
/** Queries that share one read of the keys and values. */
export const BLOCK_QUERIES = 4;
/** The longer a row, the coarser it must be rounded for a product's sums to fit 32 bits. */
export const MAX_INPUTS = 8192;
export const MAX_KEYS = 4096;
/**
 * Room for the longest row of i16, and an odd bit more so that the rows of a block fall into different cache sets.
 * It is the same for every model, since a constant offset spares the product's inner step three registers.
 */
export const QUANTIZED_ROW_BYTES = 2 * MAX_INPUTS + 576;

/** A row with this amplitude fits bytes, which native code multiplies faster. */
export const BYTE_AMPLITUDE = 127;
/** Without VNNI, x64 is faster still if it may add up the products of this many inputs in 16 bits: see `runPeakOf`. */
export const RUN_INPUTS = 32;
/** A row with this amplitude allows that. What is left of 128 is for the rounding of each input. */
export const COARSE_AMPLITUDE = 128 - RUN_INPUTS / 8;
/** The most that a quantised query, key or value reaches... */
export const MAX_HEAD_AMPLITUDE = 7700;
/** ...at which a sum of values fits 32 bits if their weights add up to this. */
export const MAX_TOTAL_WEIGHT = 270_000;

export const NORM_EPSILON = 1e-5;

/** Output r is `scales[r] * (weights[r] · x - zeros[r] * sum(x)) + biases[r]`. */
export const Matrix = new Layout({
  /** The weights, a byte each, tile after tile. */
  tiles: 'address',
  /** These three hold an f32 for each output. */
  scales: 'address',
  zeros: 'address',
  biases: 'address',
  /** Both are multiples of `TILE_OUTPUTS`. */
  inputs: 'i32',
  outputs: 'i32',
  /** What the largest input of a row is rounded to. */
  amplitude: 'i32',
});

/** One worker's room for the steps inside a kernel. */
export const Workspace = new Layout({
  /** `BLOCK_ROWS` rows of i16, `QUANTIZED_ROW_BYTES` apart. */
  rows: 'address',
  /** A `RowScale` for each. */
  rowScales: 'address',
  /** `MAX_KEYS` f32 for each of `BLOCK_QUERIES`. */
  scores: 'address',
});

export const RowScale = new Layout({
  /** What one step of the quantised row is worth. */
  step: 'f32',
  /** The sum of the quantised row. */
  sum: 'i32',
});

/** A network's attention heads, and how they lie in a KV cache. */
export const Heads = new Layout({
  count: 'i32',
  /** In channels: a multiple of 4, and at least 8. */
  size: 'i32',
  /** The first so many channels of a head turn with the position (RoPE). A multiple of 4. */
  rotarySize: 'i32',
  /** What the largest channel of a query, key or value is rounded to. */
  amplitude: 'i32',
  /** A head's values are the outputs of this many tiles. */
  valueTiles: 'i32',
  /** A KV cache has four arrays for each head, the keys first. These are the others' offsets, in bytes per slot... */
  values: 'i32',
  keyScales: 'i32',
  valueScales: 'i32',
  /** ...and this is the size of all four. */
  bytesPerSlot: 'i32',
});

/** The keys and values (i16) that a batch of queries attends to. */
export const Attention = new Layout({
  /** The network's `Heads`. */
  heads: 'address',
  cache: 'address',
  /** The cache's slots: a multiple of `TILE_OUTPUTS`. */
  capacity: 'i32',
  /** The slots from this one up are hidden. Also a multiple of `TILE_OUTPUTS`. */
  slotCount: 'i32',
  /** For each query and slot an i32: -1 if the query sees it, otherwise 0. */
  mask: 'address',
  /** 0 if all queries see the same. */
  maskRowBytes: 'i32',
});

/** What relative-position attention adds to a score, by head and then by the distance from query to key, the greatest first. */
export const Distances = new Layout({
  /** They lie as in a KV cache. A query's product with one is worth `scales[d] * product + biases[d]`. */
  keys: 'address',
  scales: 'address',
  biases: 'address',
  /** A multiple of `TILE_OUTPUTS`. */
  count: 'i32',
  /** That of the first. */
  farthest: 'i32',
});

/** A depthwise convolution of 3 by 3 with a stride of 2, over rows that lie by [band][channel]. */
export const Plane = new Layout({
  /** By [row][band][channel], and then a bias for each channel. */
  taps: 'address',
  /** Of the output. The input has twice as many, and zeros before its first. */
  bands: 'i32',
  channels: 'i32',
  /** Whether the input has a single channel, which stands for all. The output is then rectified. */
  spreads: 'i32',
});

/** Documented where they are defined, in `assembly/network/`. Strides are in f32, and widths are multiples of 8. */
export interface NetworkKernels {
  multiply(workspace: Address, matrix: Address, input: Address, stride: number, rows: number, output: Address): void;
  multiplyPart(
    workspace: Address,
    matrix: Address,
    input: Address,
    stride: number,
    rows: number,
    output: Address,
    firstOutput: number,
    outputCount: number,
  ): void;
  readWeights(matrix: Address, index: number, output: Address): void;
  writeKvCache(workspace: Address, attention: Address, slot: number, keys: Address, stride: number, rows: number): void;
  attend(workspace: Address, attention: Address, queries: Address, stride: number, rows: number, output: Address): void;
  attendByDistance(
    workspace: Address,
    attention: Address,
    queries: Address,
    stride: number,
    rows: number,
    output: Address,
    distances: Address,
    slot: number,
  ): void;
  narrowHeads(input: Address, size: number, count: number, output: Address): void;
  widenHeads(input: Address, size: number, count: number, output: Address): void;
  rotate(heads: Address, input: Address, stride: number, rows: number, rope: Address): void;
  normalize(input: Address, width: number, rows: number, weights: Address, output: Address, stride: number): void;
  add(target: Address, addends: Address, count: number): void;
  scaleAndShift(values: Address, gain: number, offsets: Address, count: number, output: Address): void;
  filter(input: Address, width: number, rows: number, taps: Address, tapCount: number, output: Address): void;
  convolve(plane: Address, input: Address, rows: number, output: Address): void;
  sumOfSquares(values: Address, count: number): number;
  gelu(values: Address, count: number): void;
  gate(values: Address, gates: Address, count: number): void;
  silu(values: Address, count: number): void;
  glu(values: Address, count: number, output: Address): void;
  rectify(values: Address, count: number): void;
  stepLstm(gates: Address, width: number, cells: Address, outputs: Address): void;
  relateToBest(scores: Address, count: number, floor: number, output: Address): void;
  findBest(values: Address, count: number, index: Address): void;
  logSumExp(values: Address, count: number): number;
  findAbove(values: Address, count: number, threshold: number, indices: Address): number;
}

export function loadNetworkKernels(heap: Heap): NetworkKernels {
  return instantiate(BINARY, heap);
}

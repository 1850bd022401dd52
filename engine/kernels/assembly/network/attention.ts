/** Attention as two integer matrix products: the cache holds keys and values as tiles of i16. */
import { greaterLanes, selectLanes } from '../relaxed';
import {
  Attention,
  BLOCK_QUERIES,
  Distances,
  Heads,
  MAX_KEYS,
  MAX_TOTAL_WEIGHT,
  QUANTIZED_ROW_BYTES,
  RowScale,
  TILE_OUTPUTS,
  Workspace,
} from './generated/layouts';
import { exp2, laneMax, laneSum } from './lanes';
import { narrow, peakOf } from './quantize';
import { dot } from './tiles';

const SCORE_ROW_BYTES = MAX_KEYS * 4;
/** The bytes of a tile that belong to one pair of inputs. */
const PAIR_BYTES = TILE_OUTPUTS * 4;
const KEYS = 0;
/** A query's products with the distances lie in the second half of its row of scores. */
const DISTANCE_SUMS = SCORE_ROW_BYTES / 2;

// @inline
function headsOf(attention: Attention): Heads {
  return Heads.at(attention.heads);
}

// @inline
function cacheArray(attention: Attention, head: i32, array: i32): usize {
  return attention.cache + (head * headsOf(attention).bytesPerSlot + array) * attention.capacity;
}

/** Returns what one step is worth. A head need be no multiple of 8 long, so its last 8 may overlap the others. */
function quantizeHead(input: usize, size: i32, amplitude: f32, output: usize): f32 {
  const last = size - 8;
  const peak = max(peakOf(input, size & ~7), peakOf(input + last * 4, 8));
  narrow(input, size & ~7, amplitude / peak, output);
  narrow(input + last * 4, 8, amplitude / peak, output + last * 2);
  return peak / amplitude;
}

/** Applies RoPE to every head of each row. A row of `rope` is `rotarySize` cosines and as many signed sines. */
export function rotate(headsAddress: usize, input: usize, stride: i32, rows: i32, rope: usize): void {
  const heads = Heads.at(headsAddress);
  const rotaryBytes = (<usize>heads.rotarySize) << 2;
  const headBytes = (<usize>heads.size) << 2;
  const rowBytes = headBytes * heads.count;
  for (; rows > 0; rows--, input += stride << 2, rope += 2 * rotaryBytes) {
    for (let channel: usize = 0; channel < rotaryBytes; channel += 16) {
      const cosines = v128.load(rope + channel);
      const sines = v128.load(rope + channel + rotaryBytes);
      for (let at = input + channel, end = at + rowBytes; at < end; at += headBytes) {
        const pairs = v128.load(at);
        const swapped = v128.shuffle<f32>(pairs, pairs, 1, 0, 3, 2);
        v128.store(at, f32x4.add(f32x4.mul(pairs, cosines), f32x4.mul(swapped, sines)));
      }
    }
  }
}

/** Puts rows into the KV cache from `slot` on. Each row is the keys of all heads, and then their values. */
export function writeKvCache(
  workspaceAddress: usize,
  attentionAddress: usize,
  slot: i32,
  keys: usize,
  stride: i32,
  rows: i32,
): void {
  const quantized = Workspace.at(workspaceAddress).rows;
  const attention = Attention.at(attentionAddress);
  const heads = headsOf(attention);
  const count = heads.count;
  const size = heads.size;
  const amplitude = <f32>heads.amplitude;
  const root = sqrt(<f32>size);
  for (; rows > 0; rows--, slot++, keys += stride << 2) {
    for (let head = 0; head < count; head++) {
      const key = keys + head * size * 4;
      const keyStep = quantizeHead(key, size, amplitude, quantized);
      store<f32>(cacheArray(attention, head, heads.keyScales) + (slot << 2), keyStep / root);
      storeKey(quantized, size, cacheArray(attention, head, KEYS), slot);
      const valueStep = quantizeHead(key + count * size * 4, size, amplitude, quantized);
      store<f32>(cacheArray(attention, head, heads.valueScales) + (slot << 2), valueStep);
      storeValue(quantized, heads.valueTiles, cacheArray(attention, head, heads.values), slot, attention.capacity);
    }
  }
}

/** Among the keys, a slot is an output and a channel an input. */
// @inline
function storeKey(key: usize, size: i32, tiles: usize, slot: i32): void {
  const place = slot & (TILE_OUTPUTS - 1);
  let at = tiles + (slot - place) * size * 2 + (place << 2);
  for (const end = key + size * 2; key < end; key += 4, at += PAIR_BYTES) store<u32>(at, load<u32>(key));
}

/** Among the values, a slot is an input and a channel an output. */
// @inline
function storeValue(value: usize, tileCount: i32, tiles: usize, slot: i32, capacity: i32): void {
  let at = tiles + (slot >> 1) * PAIR_BYTES + ((slot & 1) << 1);
  for (let tile = 0; tile < tileCount; tile++, at += capacity * TILE_OUTPUTS * 2) {
    for (let place = 0; place < TILE_OUTPUTS; place++, value += 2) store<u16>(at + (place << 2), load<u16>(value));
  }
}

/** Writes a row for each query: for each head, the mix of the values that the mask lets it see. */
export function attend(
  workspaceAddress: usize,
  attentionAddress: usize,
  queries: usize,
  stride: i32,
  rows: i32,
  output: usize,
): void {
  attendByDistance(workspaceAddress, attentionAddress, queries, stride, rows, output, 0, 0);
}

/** The same with relative positions, for queries that are those of the slots from `slot` on. */
export function attendByDistance(
  workspaceAddress: usize,
  attentionAddress: usize,
  queries: usize,
  stride: i32,
  rows: i32,
  output: usize,
  distances: usize,
  slot: i32,
): void {
  const workspace = Workspace.at(workspaceAddress);
  const attention = Attention.at(attentionAddress);
  const headCount = headsOf(attention).count;
  const headBytes = headsOf(attention).size << 2;
  const amplitude = <f32>headsOf(attention).amplitude;
  for (let head = 0; head < headCount; head++, queries += headBytes, output += headBytes) {
    for (let first = 0; first < rows; first += BLOCK_QUERIES) {
      const count = min(BLOCK_QUERIES, rows - first);
      scoreKeys(workspace, attention, head, queries + ((first * stride) << 2), stride, count, amplitude);
      for (let row = 0; row < count; row++) scaleScores(workspace, attention, head, row);
      if (distances) addDistances(workspace, attention, Distances.at(distances), head, slot + first, count);
      for (let row = 0; row < count; row++) {
        weighValues(workspace, attention, head, row, attention.mask + (first + row) * attention.maskRowBytes);
      }
      mixValues(workspace, attention, head, count, output + first * headCount * headBytes);
    }
  }
}

function scoreKeys(
  workspace: Workspace,
  attention: Attention,
  head: i32,
  queries: usize,
  stride: i32,
  count: i32,
  amplitude: f32,
): void {
  const size = headsOf(attention).size;
  for (let row = 0; row < count; row++, queries += stride << 2) {
    const quantized = workspace.rows + row * QUANTIZED_ROW_BYTES;
    RowScale.at(workspace.rowScales, row).step = quantizeHead(queries, size, amplitude, quantized);
  }
  const keys = cacheArray(attention, head, KEYS);
  const tileCount = attention.slotCount / TILE_OUTPUTS;
  dot<i16>(workspace.rows, count, size, keys, tileCount, TILE_OUTPUTS * size * 2, workspace.scores, SCORE_ROW_BYTES);
}

/** From a query's sums to its scores, in steps of the query. */
function scaleScores(workspace: Workspace, attention: Attention, head: i32, row: i32): void {
  let scores = workspace.scores + row * SCORE_ROW_BYTES;
  let keyScales = cacheArray(attention, head, headsOf(attention).keyScales);
  for (const end = scores + (attention.slotCount << 2); scores < end; scores += 16, keyScales += 16) {
    v128.store(scores, f32x4.mul(f32x4.convert_i32x4_s(v128.load(scores)), v128.load(keyScales)));
  }
}

function addDistances(
  workspace: Workspace,
  attention: Attention,
  distances: Distances,
  head: i32,
  slot: i32,
  count: i32,
): void {
  const size = headsOf(attention).size;
  // The index of the distance from the first query back to the first slot. The other queries lie farther from it.
  const nearest = head * distances.count + distances.farthest - slot;
  const firstIndex = (nearest - count + 1) & -TILE_OUTPUTS;
  const tileCount = (nearest + attention.slotCount - firstIndex + TILE_OUTPUTS - 1) / TILE_OUTPUTS;
  const keys = distances.keys + firstIndex * size * 2;
  const allSums = workspace.scores + DISTANCE_SUMS;
  dot<i16>(workspace.rows, count, size, keys, tileCount, TILE_OUTPUTS * size * 2, allSums, SCORE_ROW_BYTES);
  for (let row = 0; row < count; row++) {
    const index = nearest - row;
    const scores = workspace.scores + row * SCORE_ROW_BYTES;
    const sums = scores + DISTANCE_SUMS + ((index - firstIndex) << 2);
    const scales = distances.scales + (index << 2);
    const biases = distances.biases + (index << 2);
    const steps = f32x4.splat(1 / RowScale.at(workspace.rowScales, row).step);
    for (let at: usize = 0, end = (<usize>attention.slotCount) << 2; at < end; at += 16) {
      const product = f32x4.mul(f32x4.convert_i32x4_s(v128.load(sums + at)), v128.load(scales + at));
      const added = f32x4.add(product, f32x4.mul(v128.load(biases + at), steps));
      v128.store(scores + at, f32x4.add(v128.load(scores + at), added));
    }
  }
}

/** The softmax of a query's scores, as a quantised row. Masked slots may hold anything, even NaN. */
function weighValues(workspace: Workspace, attention: Attention, head: i32, row: i32, mask: usize): void {
  const scale = RowScale.at(workspace.rowScales, row);
  const scores = workspace.scores + row * SCORE_ROW_BYTES;
  const valueScales = cacheArray(attention, head, headsOf(attention).valueScales);
  const end = (<usize>attention.slotCount) << 2;

  const lowest = f32x4.splat(-1e30);
  let best = lowest;
  let at: usize = 0;
  do {
    const seen = selectLanes(v128.load(scores + at), lowest, v128.load(mask + at));
    v128.store(scores + at, seen);
    best = f32x4.pmax(best, seen);
    at += 16;
  } while (at < end);

  best = f32x4.splat(laneMax(best));
  const step = f32x4.splat(scale.step * <f32>Math.LOG2E);
  let shares = f32x4.splat(0);
  let weights = shares;
  let peaks = shares;
  at = 0;
  do {
    const share = exp2(f32x4.mul(f32x4.sub(v128.load(scores + at), best), step));
    const weight = f32x4.mul(share, v128.and(v128.load(valueScales + at), v128.load(mask + at)));
    v128.store(scores + at, weight);
    shares = f32x4.add(shares, share);
    weights = f32x4.add(weights, weight);
    peaks = greaterLanes(peaks, weight);
    at += 16;
  } while (at < end);

  const factor = min(<f32>i16.MAX_VALUE / laneMax(peaks), <f32>MAX_TOTAL_WEIGHT / laneSum(weights));
  narrow(scores, attention.slotCount, factor, workspace.rows + row * QUANTIZED_ROW_BYTES);
  scale.step = 1 / (factor * laneSum(shares));
}

function mixValues(workspace: Workspace, attention: Attention, head: i32, count: i32, output: usize): void {
  const heads = headsOf(attention);
  const headBytes = heads.size << 2;
  const rowBytes = heads.count * headBytes;
  const values = cacheArray(attention, head, heads.values);
  const tileBytes = TILE_OUTPUTS * attention.capacity * 2;
  dot<i16>(
    workspace.rows,
    count,
    attention.slotCount,
    values,
    heads.valueTiles,
    tileBytes,
    workspace.scores,
    SCORE_ROW_BYTES,
  );
  for (let row = 0; row < count; row++, output += rowBytes) {
    const step = f32x4.splat(RowScale.at(workspace.rowScales, row).step);
    const sums = workspace.scores + row * SCORE_ROW_BYTES;
    for (let at = 0; at < headBytes; at += 16) {
      v128.store(output + at, f32x4.mul(f32x4.convert_i32x4_s(v128.load(sums + at)), step));
    }
  }
}

/**
 * The integer matrix product, which is most of the network's time. Its sums are exact, and so alike in any batch.
 *
 * The loops are unrolled to spend few instructions on counting. They may end after any step, as that keeps V8 from
 * loading the operands of all steps at once and running out of registers.
 */
import { accumulate } from '../products';
import { QUANTIZED_ROW_BYTES, TILE_OUTPUTS } from './generated/layouts';

const TILE_SUM_BYTES = TILE_OUTPUTS * 4;

/**
 * Up to four rows by one tile. `rowCount` is a constant wherever this is inlined, so its tests vanish.
 * Eight sums, two vectors of weights and four of inputs are all that x64 has registers for.
 */
// @inline
function dotTile<Weight>(rowCount: i32, rows: usize, tile: usize, inputs: i32, sums: usize, sumRowBytes: usize): void {
  let low0 = i32x4.splat(0);
  let high0 = low0;
  let low1 = low0;
  let high1 = low0;
  let low2 = low0;
  let high2 = low0;
  let low3 = low0;
  let high3 = low0;
  const end = rows + (inputs << 1);
  do {
    // @unroll
    for (let step = 0; step < 8; step++) {
      const low = v128.load(tile, step * 16 * sizeof<Weight>());
      const high = sizeof<Weight>() == 1 ? i16x8.shr_s(low, 8) : v128.load(tile, step * 32 + 16);
      let pair = v128.load32_splat(rows);
      low0 = accumulate(low0, low, pair);
      high0 = accumulate(high0, high, pair);
      if (rowCount > 1) {
        pair = v128.load32_splat(rows, QUANTIZED_ROW_BYTES);
        low1 = accumulate(low1, low, pair);
        high1 = accumulate(high1, high, pair);
      }
      if (rowCount > 2) {
        pair = v128.load32_splat(rows, 2 * QUANTIZED_ROW_BYTES);
        low2 = accumulate(low2, low, pair);
        high2 = accumulate(high2, high, pair);
      }
      if (rowCount > 3) {
        pair = v128.load32_splat(rows, 3 * QUANTIZED_ROW_BYTES);
        low3 = accumulate(low3, low, pair);
        high3 = accumulate(high3, high, pair);
      }
      rows += 4;
      if (rows >= end) break;
    }
    tile += 8 * 16 * sizeof<Weight>();
  } while (rows < end);
  storeSums(sums, low0, high0);
  if (rowCount > 1) storeSums(sums + sumRowBytes, low1, high1);
  if (rowCount > 2) storeSums(sums + 2 * sumRowBytes, low2, high2);
  if (rowCount > 3) storeSums(sums + 3 * sumRowBytes, low3, high3);
}

// @inline
function storeSums(sums: usize, low: v128, high: v128): void {
  v128.store(sums, low);
  v128.store(sums, high, 16);
}

/** One or two rows by two tiles, whose sums lie `sumGap` bytes apart. */
// @inline
function dotTwoTiles<Weight>(
  rowCount: i32,
  rows: usize,
  near: usize,
  far: usize,
  inputs: i32,
  sums: usize,
  sumGap: usize,
  sumRowBytes: usize,
): void {
  let nearLow0 = i32x4.splat(0);
  let nearHigh0 = nearLow0;
  let farLow0 = nearLow0;
  let farHigh0 = nearLow0;
  let nearLow1 = nearLow0;
  let nearHigh1 = nearLow0;
  let farLow1 = nearLow0;
  let farHigh1 = nearLow0;
  const end = rows + (inputs << 1);
  do {
    // @unroll
    for (let step = 0; step < 8; step++) {
      const nearLow = v128.load(near, step * 16 * sizeof<Weight>());
      const nearHigh = sizeof<Weight>() == 1 ? i16x8.shr_s(nearLow, 8) : v128.load(near, step * 32 + 16);
      const farLow = v128.load(far, step * 16 * sizeof<Weight>());
      const farHigh = sizeof<Weight>() == 1 ? i16x8.shr_s(farLow, 8) : v128.load(far, step * 32 + 16);
      let pair = v128.load32_splat(rows);
      nearLow0 = accumulate(nearLow0, nearLow, pair);
      nearHigh0 = accumulate(nearHigh0, nearHigh, pair);
      farLow0 = accumulate(farLow0, farLow, pair);
      farHigh0 = accumulate(farHigh0, farHigh, pair);
      if (rowCount > 1) {
        pair = v128.load32_splat(rows, QUANTIZED_ROW_BYTES);
        nearLow1 = accumulate(nearLow1, nearLow, pair);
        nearHigh1 = accumulate(nearHigh1, nearHigh, pair);
        farLow1 = accumulate(farLow1, farLow, pair);
        farHigh1 = accumulate(farHigh1, farHigh, pair);
      }
      rows += 4;
      if (rows >= end) break;
    }
    near += 8 * 16 * sizeof<Weight>();
    far += 8 * 16 * sizeof<Weight>();
  } while (rows < end);
  storeSums(sums, nearLow0, nearHigh0);
  storeSums(sums + sumGap, farLow0, farHigh0);
  if (rowCount > 1) {
    storeSums(sums + sumRowBytes, nearLow1, nearHigh1);
    storeSums(sums + sumRowBytes + sumGap, farLow1, farHigh1);
  }
}

/**
 * The dot products (i32) of quantised rows with the outputs of `tileCount` tiles that lie `tileBytes` apart.
 * Weights of i8 are multiplied as they are packed, two to an i16, and `rescale` takes their sums apart.
 */
export function dot<Weight>(
  rows: usize,
  rowCount: i32,
  inputs: i32,
  tile: usize,
  tileCount: i32,
  tileBytes: usize,
  sums: usize,
  sumRowBytes: usize,
): void {
  const end = tile + tileCount * tileBytes;
  if (rowCount <= 2) {
    // So few rows wait for memory, which delivers faster to two distant readers than to one.
    const half = tileCount >> 1;
    const sumGap = half * TILE_SUM_BYTES;
    const tileGap = half * tileBytes;
    for (const middle = tile + tileGap; tile < middle; tile += tileBytes, sums += TILE_SUM_BYTES) {
      if (rowCount == 2) dotTwoTiles<Weight>(2, rows, tile, tile + tileGap, inputs, sums, sumGap, sumRowBytes);
      else dotTwoTiles<Weight>(1, rows, tile, tile + tileGap, inputs, sums, sumGap, sumRowBytes);
    }
    tile += tileGap;
    sums += sumGap;
  }
  for (; tile < end; tile += tileBytes, sums += TILE_SUM_BYTES) {
    let left = rowCount;
    let group = rows;
    let groupSums = sums;
    for (; left >= 4; left -= 4, group += 4 * QUANTIZED_ROW_BYTES, groupSums += 4 * sumRowBytes) {
      dotTile<Weight>(4, group, tile, inputs, groupSums, sumRowBytes);
    }
    if (left == 3) dotTile<Weight>(3, group, tile, inputs, groupSums, sumRowBytes);
    else if (left == 2) dotTile<Weight>(2, group, tile, inputs, groupSums, sumRowBytes);
    else if (left == 1) dotTile<Weight>(1, group, tile, inputs, groupSums, sumRowBytes);
  }
}

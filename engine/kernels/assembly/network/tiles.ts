import { QUANTIZED_ROW_BYTES, TILE_OUTPUTS } from './generated/layouts';
import { laneMax, roundToIntegers } from './lanes';

/** Multiplies `count` f32 by `factor` and rounds them to i16. */
// @inline
export function narrow(input: usize, count: i32, factor: f32, output: usize): void {
  const factors = f32x4.splat(factor);
  for (const end = input + (count << 2); input < end; input += 16, output += 8) {
    const integers = roundToIntegers(f32x4.mul(v128.load(input), factors));
    v128.store64_lane(output, i16x8.narrow_i32x4_s(integers, integers), 0);
  }
}

/** Rounds `count` f32 to i16 of at most `amplitude`, and returns what one step is worth. */
export function quantize(input: usize, count: i32, amplitude: f32, output: usize): f32 {
  let peaks = f32x4.splat(1e-20);
  for (let at = input, end = input + (count << 2); at < end; at += 16) {
    peaks = f32x4.pmax(peaks, f32x4.abs(v128.load(at)));
  }
  const peak = laneMax(peaks);
  narrow(input, count, amplitude / peak, output);
  return peak / amplitude;
}

// @inline
function accumulate(sums: v128, weights: v128, pair: v128): v128 {
  return i32x4.add(sums, i32x4.dot_i16x8_s(weights, pair));
}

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
    const low = sizeof<Weight>() == 1 ? v128.load8x8_s(tile) : v128.load(tile);
    const high = sizeof<Weight>() == 1 ? v128.load8x8_s(tile, 8) : v128.load(tile, 16);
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
    tile += 2 * TILE_OUTPUTS * sizeof<Weight>();
    rows += 4;
  } while (rows < end);
  storeSums(sums, low0, high0);
  if (rowCount > 1) storeSums(sums + sumRowBytes, low1, high1);
  if (rowCount > 2) storeSums(sums + 2 * sumRowBytes, low2, high2);
  if (rowCount > 3) storeSums(sums + 3 * sumRowBytes, low3, high3);
}

// @inline
function storeSums(sums: usize, low: v128, high: v128): void {
  v128.store(sums, f32x4.convert_i32x4_s(low));
  v128.store(sums, f32x4.convert_i32x4_s(high), 16);
}

/** The dot products (f32) of quantised rows with the outputs of one tile. Integer sums make them exact in any batch. */
export function dot<Weight>(rows: usize, rowCount: i32, tile: usize, inputs: i32, sums: usize, rowBytes: usize): void {
  for (; rowCount >= 4; rowCount -= 4, rows += 4 * QUANTIZED_ROW_BYTES, sums += 4 * rowBytes) {
    dotTile<Weight>(4, rows, tile, inputs, sums, rowBytes);
  }
  if (rowCount == 3) dotTile<Weight>(3, rows, tile, inputs, sums, rowBytes);
  else if (rowCount == 2) dotTile<Weight>(2, rows, tile, inputs, sums, rowBytes);
  else if (rowCount == 1) dotTile<Weight>(1, rows, tile, inputs, sums, rowBytes);
}

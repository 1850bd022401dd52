import { NORM_EPSILON } from './generated/layouts';
import { laneSum } from './lanes';

/** Here and in the sums below, `count` is a multiple of 8, so that half as many additions wait for each other. */
function sum(values: usize, count: i32): f32 {
  let sums = f32x4.splat(0);
  for (const end = values + (count << 2); values < end; values += 32) {
    sums = f32x4.add(sums, f32x4.add(v128.load(values), v128.load(values, 16)));
  }
  return laneSum(sums);
}

export function sumOfSquares(values: usize, count: i32): f32 {
  return squaredDistance(values, count, f32x4.splat(0));
}

function squaredDistance(values: usize, count: i32, centre: v128): f32 {
  let sums = f32x4.splat(0);
  for (const end = values + (count << 2); values < end; values += 32) {
    const low = f32x4.sub(v128.load(values), centre);
    const high = f32x4.sub(v128.load(values, 16), centre);
    sums = f32x4.add(sums, f32x4.add(f32x4.mul(low, low), f32x4.mul(high, high)));
  }
  return laneSum(sums);
}

/** Layer norm without a bias, into rows that are `stride` apart. */
export function normalize(input: usize, width: i32, rows: i32, weights: usize, output: usize, stride: i32): void {
  const rowBytes = (<usize>width) << 2;
  for (; rows > 0; rows--, input += rowBytes, output += stride << 2) {
    const mean = f32x4.splat(sum(input, width) / <f32>width);
    const gain = f32x4.splat(<f32>1 / sqrt(squaredDistance(input, width, mean) / <f32>width + NORM_EPSILON));
    for (let at: usize = 0; at < rowBytes; at += 16) {
      const standard = f32x4.mul(f32x4.sub(v128.load(input + at), mean), gain);
      v128.store(output + at, f32x4.mul(standard, v128.load(weights + at)));
    }
  }
}

export function add(target: usize, addends: usize, count: i32): void {
  for (const end = target + (count << 2); target < end; target += 16, addends += 16) {
    v128.store(target, f32x4.add(v128.load(target), v128.load(addends)));
  }
}

export function scaleAndShift(values: usize, gain: f32, offsets: usize, count: i32, output: usize): void {
  const gains = f32x4.splat(gain);
  for (let at: usize = 0, end = (<usize>count) << 2; at < end; at += 16) {
    v128.store(output + at, f32x4.add(f32x4.mul(v128.load(values + at), gains), v128.load(offsets + at)));
  }
}

/** Convolves each channel on its own: output row t weighs the input rows from t on by the rows of `taps`. */
export function filter(input: usize, width: i32, rows: i32, taps: usize, tapCount: i32, output: usize): void {
  const rowBytes = (<usize>width) << 2;
  const span = rowBytes * tapCount;
  for (; rows > 0; rows--) {
    for (let column = taps, end = taps + rowBytes; column < end; column += 16, input += 16, output += 16) {
      let sums = f32x4.splat(0);
      for (let at: usize = 0; at < span; at += rowBytes) {
        sums = f32x4.add(sums, f32x4.mul(v128.load(input + at), v128.load(column + at)));
      }
      v128.store(output, sums);
    }
  }
}

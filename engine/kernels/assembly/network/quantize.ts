/** From f32 to the i16 that the products take. Counts are multiples of 8. */
import { RUN_INPUTS } from './generated/layouts';
import { laneMax, magnitudes, roundToIntegers } from './lanes';

const LEAST_PEAK: f32 = 1e-20;

/** The largest magnitude, and never 0. */
// @inline
export function peakOf(input: usize, count: i32): f32 {
  const end = input + (count << 2);
  let peaks = f32x4.splat(LEAST_PEAK);
  do {
    // Positive floats are in the order of their bits.
    peaks = i32x4.max_s(peaks, i32x4.max_s(magnitudes(v128.load(input)), magnitudes(v128.load(input, 16))));
    input += 32;
  } while (input < end);
  return laneMax(peaks);
}

/**
 * The same, counting also the sum of each pair: an input and the fourth after it. Rounded to this peak, a pair of bytes
 * times any weights fits 16 bits, so that x64 can multiply bytes exactly even without VNNI.
 */
// @inline
export function pairPeakOf(input: usize, count: i32): f32 {
  const end = input + (count << 2);
  let peaks = f32x4.splat(LEAST_PEAK);
  do {
    const low = v128.load(input);
    const high = v128.load(input, 16);
    const greatest = i32x4.max_s(i32x4.max_s(magnitudes(low), magnitudes(high)), magnitudes(f32x4.add(low, high)));
    peaks = i32x4.max_s(peaks, greatest);
    input += 32;
  } while (input < end);
  return laneMax(peaks);
}

/**
 * The same for the pairs at one place in a whole run of inputs, whose products x64 then adds up in 16 bits. Neither the
 * sum of its positive inputs nor that of its negative ones is more than this.
 */
// @inline
export function runPeakOf(input: usize, count: i32): f32 {
  const end = input + (count << 2);
  let peaks = f32x4.splat(2 * LEAST_PEAK);
  do {
    let lows = f32x4.splat(0);
    let highs = lows;
    let lowSizes = lows;
    let highSizes = lows;
    for (const runEnd = input + (RUN_INPUTS << 2); input < runEnd; input += 32) {
      lows = f32x4.add(lows, v128.load(input));
      highs = f32x4.add(highs, v128.load(input, 16));
      lowSizes = f32x4.add(lowSizes, magnitudes(v128.load(input)));
      highSizes = f32x4.add(highSizes, magnitudes(v128.load(input, 16)));
    }
    peaks = i32x4.max_s(peaks, f32x4.add(f32x4.add(lowSizes, highSizes), magnitudes(f32x4.add(lows, highs))));
  } while (input < end);
  return laneMax(peaks) / 2;
}

/** Multiplies by `factor` and rounds. The lanes (i32) that it returns add up to the sum of the results. */
// @inline
export function narrow(input: usize, count: i32, factor: f32, output: usize): v128 {
  const factors = f32x4.splat(factor);
  const end = input + (count << 2);
  let sums = i32x4.splat(0);
  do {
    const low = roundToIntegers(f32x4.mul(v128.load(input), factors));
    const high = roundToIntegers(f32x4.mul(v128.load(input, 16), factors));
    v128.store(output, i16x8.narrow_i32x4_s(low, high));
    sums = i32x4.add(sums, i32x4.add(low, high));
    input += 32;
    output += 16;
  } while (input < end);
  return sums;
}

/** Adding 1.5 * 2^23 leaves a float's nearest integer in its low bits, far faster than a conversion does. */
const ROUNDER: f32 = 12582912;

// @inline
export function laneSum(values: v128): f32 {
  const pairs = f32x4.add(values, v128.shuffle<f32>(values, values, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

// @inline
export function laneMax(values: v128): f32 {
  const pairs = f32x4.pmax(values, v128.shuffle<f32>(values, values, 2, 3, 0, 1));
  return f32x4.extract_lane(f32x4.pmax(pairs, v128.shuffle<f32>(pairs, pairs, 1, 0, 3, 2)), 0);
}

// @inline
export function roundToIntegers(values: v128): v128 {
  return i32x4.sub(f32x4.add(values, f32x4.splat(ROUNDER)), f32x4.splat(ROUNDER));
}

/** One step of Horner's rule. */
// @inline
export function horner(sum: v128, x: v128, coefficient: f32): v128 {
  return f32x4.add(f32x4.mul(sum, x), f32x4.splat(coefficient));
}

/** Good to 4 parts in a million, for x up to 80. It stops falling at x = -60, well short of the slow denormals. */
// @inline
export function exp(x: v128): v128 {
  const power = f32x4.mul(f32x4.pmax(x, f32x4.splat(-60)), f32x4.splat(<f32>Math.LOG2E));
  const rounded = f32x4.add(power, f32x4.splat(ROUNDER));
  const fraction = f32x4.sub(power, f32x4.sub(rounded, f32x4.splat(ROUNDER)));
  let result = horner(f32x4.splat(0.0095701), fraction, 0.05591786);
  result = horner(result, fraction, 0.24024745);
  result = horner(result, fraction, 0.6931218);
  result = horner(result, fraction, 0.99999926);
  return i32x4.add(result, i32x4.shl(rounded, 23));
}

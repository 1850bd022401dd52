/**
 * V8 builds a vector constant anew, in three instructions, on each turn of a loop that may end before it gets there.
 * So the loops that use these functions test at their end, and need a count above 0.
 */
import { greaterLanes } from '../relaxed';

/** Adding 1.5 * 2^23 leaves a float's nearest integer in its low bits, far faster than a conversion does. */
const ROUNDER: f32 = 12582912;

// @inline
export function laneSum(values: v128): f32 {
  const pairs = f32x4.add(values, v128.shuffle<f32>(values, values, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

// @inline
export function integerLaneSum(values: v128): i32 {
  const pairs = i32x4.add(values, v128.shuffle<i32>(values, values, 2, 3, 0, 1));
  return i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1);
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

/** Unlike that of `f32x4.abs`, this mask stays in a register. */
// @inline
export function magnitudes(values: v128): v128 {
  return v128.and(values, i32x4.splat(i32.MAX_VALUE));
}

/** A negative float is a negative integer too. */
// @inline
export function rectified(values: v128): v128 {
  return i32x4.max_s(values, i32x4.splat(0));
}

/** One step of Horner's rule. */
// @inline
export function horner(sum: v128, x: v128, coefficient: f32): v128 {
  return f32x4.add(f32x4.mul(sum, x), f32x4.splat(coefficient));
}

/** 2^x within 0.008%, for x up to 120. It stops falling at x = -86, well short of the slow denormals. */
// @inline
export function exp2(x: v128): v128 {
  const power = greaterLanes(x, f32x4.splat(-86));
  const rounded = f32x4.add(power, f32x4.splat(ROUNDER));
  const fraction = f32x4.sub(power, f32x4.sub(rounded, f32x4.splat(ROUNDER)));
  let result = horner(f32x4.splat(0.05516951), fraction, 0.24261199);
  result = horner(result, fraction, 0.69326167);
  result = horner(result, fraction, 0.99992807);
  return i32x4.add(result, i32x4.shl(rounded, 23));
}

// @inline
export function exp(x: v128): v128 {
  return exp2(f32x4.mul(x, f32x4.splat(<f32>Math.LOG2E)));
}

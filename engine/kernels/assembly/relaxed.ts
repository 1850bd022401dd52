/**
 * Steps that are one instruction with relaxed SIMD, and several without. Each is held to inputs for which
 * the standard allows only one result, so both builds of a module give the same bits on every processor.
 */

/** Each lane of `mask` must be all ones or all zeros. */
// @inline
export function selectLanes(whereSet: v128, whereClear: v128, mask: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return i32x4.relaxed_laneselect(whereSet, whereClear, mask);
  return v128.bitselect(whereSet, whereClear, mask);
}

/** Neither may be NaN, and they may not be zeros of different signs. */
// @inline
export function greaterLanes(a: v128, b: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return f32x4.relaxed_max(a, b);
  return f32x4.pmax(a, b);
}

/** Towards zero. Each f32 must fit an i32. */
// @inline
export function truncateLanes(values: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return i32x4.relaxed_trunc_f32x4_s(values);
  return i32x4.trunc_sat_f32x4_s(values);
}

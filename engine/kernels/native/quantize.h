/** From f32 to the integers that the products take. Counts are multiples of 8. */
#pragma once
#include "lanes.h"

/** The least peak of a row, which keeps it from being 0. */
#define LEAST_PEAK 1e-20f

/** Raises each lane of `peaks` to the magnitudes that pass through it. Positive floats are in the order of their bits.
 */
INLINE f32x8 raisePeaks(f32x8 peaks, const float *input, int count) {
  for (int at = 0; at < count; at += LANES) {
    peaks = (f32x8)greaterIntegers((i32x8)peaks, (i32x8)magnitudes(load(input + at)));
  }
  return peaks;
}

/** The same for those magnitudes and for the sum of each pair of inputs: see `pairPeakOf`. */
INLINE f32x8 raisePairPeaks(f32x8 peaks, const float *input, int count) {
  for (int at = 0; at < count; at += LANES) {
    f32x8 values = load(input + at);
    i32x8 greatest = greaterIntegers((i32x8)magnitudes(values), (i32x8)magnitudes(values + swapHalves(values)));
    peaks = (f32x8)greaterIntegers((i32x8)peaks, greatest);
  }
  return peaks;
}

/** See its twin. */
INLINE float runPeakOf(const float *input, int count) {
  f32x8 peaks = splat(2 * LEAST_PEAK);
  for (int first = 0; first < count; first += RUN_INPUTS) {
    f32x8 sums = {0}, sizes = {0};
#pragma GCC unroll 4
    for (int at = first; at < first + RUN_INPUTS; at += LANES) {
      sums += load(input + at);
      sizes += magnitudes(load(input + at));
    }
    f32x8 doubled = (sizes + swapHalves(sizes)) + magnitudes(sums + swapHalves(sums));
    peaks = (f32x8)greaterIntegers((i32x8)peaks, (i32x8)doubled);
  }
  return laneMax(peaks) / 2;
}

/** Multiplies by `factor`, and rounds to i8 or i16. The lanes that it returns add up to the sum of the results. */
INLINE i32x8 narrow(const float *input, int count, float factor, bool isBytes, uint8_t *output) {
  i32x8 sums = {0};
  for (int at = 0; at < count; at += LANES) {
    i32x8 rounded = roundToIntegers(load(input + at) * factor);
    if (isBytes) storeI8(output + at, rounded);
    else storeI16(output + 2 * at, rounded);
    sums += rounded;
  }
  return sums;
}

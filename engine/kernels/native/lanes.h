/**
 * Eight floats at a time. Every sum is taken in the order of its twin in `../assembly/`, which has four lanes,
 * and the build forbids fused multiply-add: so the bits are the same.
 */
#pragma once
#include "call.h"

typedef float f32x4 __attribute__((vector_size(16)));
typedef float f32x8 __attribute__((vector_size(32)));
typedef int32_t i32x4 __attribute__((vector_size(16)));
typedef int32_t i32x8 __attribute__((vector_size(32)));
typedef uint32_t u32x8 __attribute__((vector_size(32)));
typedef f32x8 UnalignedLanes __attribute__((aligned(4)));
typedef f32x4 UnalignedHalf __attribute__((aligned(4)));

#ifdef __aarch64__
#include "arm64/lanes.h"
#else
#include "x64/lanes.h"
#endif

#define LANES 8
/** Adding 1.5 * 2^23 leaves a float's nearest integer in its low bits. */
#define ROUNDER 12582912.0f
#define LOG2E 1.44269504f

INLINE f32x8 load(const void *from) { return *(const UnalignedLanes *)from; }
INLINE void store(void *to, f32x8 values) { *(UnalignedLanes *)to = values; }
INLINE f32x8 splat(float x) { return (f32x8){x, x, x, x, x, x, x, x}; }
INLINE f32x8 toFloats(i32x8 values) { return __builtin_convertvector(values, f32x8); }
INLINE f32x8 magnitudes(f32x8 values) { return (f32x8)((i32x8)values & INT32_MAX); }

/** A negative float is a negative integer too. */
INLINE f32x8 rectified(f32x8 values) { return (f32x8)greaterIntegers((i32x8)values, (i32x8){0}); }

INLINE i32x8 roundToIntegers(f32x8 values) { return (i32x8)((u32x8)(values + ROUNDER) - (u32x8)splat(ROUNDER)); }

/** From eight lanes to the twins' four. */
INLINE f32x4 fold(f32x8 values) { return lowHalf(values) + highHalf(values); }
INLINE float laneSum(f32x4 values) { return (values[0] + values[2]) + (values[1] + values[3]); }

INLINE int32_t integerLaneSum(i32x8 values) {
  i32x4 half = (i32x4)lowHalf((f32x8)values) + (i32x4)highHalf((f32x8)values);
  return (half[0] + half[2]) + (half[1] + half[3]);
}

INLINE f32x8 exp2Lanes(f32x8 x) {
  f32x8 power = greater(x, splat(-86));
  f32x8 rounded = power + ROUNDER;
  f32x8 fraction = power - (rounded - ROUNDER);
  f32x8 result = ((0.05516951f * fraction + 0.24261199f) * fraction + 0.69326167f) * fraction + 0.99992807f;
  return (f32x8)((u32x8)result + ((u32x8)rounded << 23));
}

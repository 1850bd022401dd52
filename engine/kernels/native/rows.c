#include "kernels.h"
#include "lanes.h"

#define NORM_ROWS 8

INLINE float meanOf(const float *values, int count) {
  f32x4 sums = {0};
  for (int at = 0; at < count; at += LANES) sums += fold(load(values + at));
  return laneSum(sums) / (float)count;
}

INLINE float varianceOf(const float *values, int count, float mean) {
  f32x4 sums = {0};
  for (int at = 0; at < count; at += LANES) {
    f32x8 distance = load(values + at) - mean;
    sums += fold(distance * distance);
  }
  return laneSum(sums) / (float)count;
}

void normalize(Call *call, Address inputAddress, int width, int rows, Address weightsAddress, Address outputAddress,
               int stride) {
  requireRange(call, width, LANES, INT32_MAX, LANES, "the width");
  const float *input = rowsAt(call, inputAddress, rows, width, width, "the input");
  const float *weights = cellsAt(call, weightsAddress, width, "the weights");
  float *output = rowsAt(call, outputAddress, rows, stride, width, "the output");
  if (call->fault) return;

  // Each sum waits for its own last step, so the processor can overlap them only if several rows take each in turn.
  for (int first = 0, count; first < rows; first += count, input += count * width) {
    float means[NORM_ROWS], gains[NORM_ROWS];
    count = rows - first < NORM_ROWS ? rows - first : NORM_ROWS;
    for (int row = 0; row < count; row++) means[row] = meanOf(input + row * width, width);
    for (int row = 0; row < count; row++) {
      gains[row] = 1 / __builtin_sqrtf(varianceOf(input + row * width, width, means[row]) + NORM_EPSILON);
    }
    for (int row = 0; row < count; row++) {
      const float *from = input + row * width;
      float *to = output + (size_t)(first + row) * stride, mean = means[row], gain = gains[row];
      for (int at = 0; at < width; at += LANES) store(to + at, (load(from + at) - mean) * gain * load(weights + at));
    }
  }
}

void add(Call *call, Address targetAddress, Address addendsAddress, int count) {
  require(call, count % LANES == 0, "the count");
  float *target = cellsAt(call, targetAddress, count, "the target");
  const float *addends = cellsAt(call, addendsAddress, count, "the addends");
  if (call->fault) return;

  for (int at = 0; at < count; at += LANES) store(target + at, load(target + at) + load(addends + at));
}

void filter(Call *call, Address inputAddress, int width, int rows, Address tapsAddress, int tapCount,
            Address outputAddress) {
  requireRange(call, width, LANES, INT32_MAX, LANES, "the width");
  require(call, tapCount > 0, "the number of taps");
  const float *input = rowsAt(call, inputAddress, (int64_t)rows + tapCount - 1, width, width, "the input");
  const float *taps = rowsAt(call, tapsAddress, tapCount, width, width, "the taps");
  float *output = rowsAt(call, outputAddress, rows, width, width, "the output");
  if (call->fault) return;

  for (int row = 0; row < rows; row++, input += width, output += width) {
    for (int column = 0; column < width; column += LANES) {
      f32x8 sums = {0};
      for (int at = column; at < tapCount * width; at += width) sums += load(input + at) * load(taps + at);
      store(output + column, sums);
    }
  }
}

void findBest(Call *call, Address valuesAddress, int count, Address indexAddress) {
  requireRange(call, count, LANES, INT32_MAX, LANES, "the count");
  const float *values = cellsAt(call, valuesAddress, count, "the values");
  int32_t *index = cellsAt(call, indexAddress, 1, "the index");
  if (call->fault) return;

  f32x8 bests = load(values);
  for (int at = LANES; at < count; at += LANES) bests = greater(bests, load(values + at));
  float best = laneMax(bests);
  int first = 0;
  while (first < count && values[first] != best) first++;
  *index = first < count ? first : 0;
}

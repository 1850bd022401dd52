#include "kernels.h"
#include "lanes.h"

void gelu(Call *call, Address valuesAddress, int count) {
  require(call, count % LANES == 0, "the count");
  float *values = cellsAt(call, valuesAddress, count, "the values");
  if (call->fault) return;

  for (int at = 0; at < count; at += LANES) {
    f32x8 x = load(values + at), size = magnitudes(x);
    f32x8 power = ((0.001358267f * size + 0.010425423f) * size + 0.025531505f) * size + 1.021897149f;
#pragma GCC unroll 5
    for (int squaring = 0; squaring < 5; squaring++) power *= power;
    store(values + at, rectified(x) - size / power);
  }
}

INLINE f32x8 timesSigmoid(f32x8 values, f32x8 x) { return values / (exp2Lanes(lesser(-x, splat(60)) * LOG2E) + 1); }

void gate(Call *call, Address valuesAddress, Address gatesAddress, int count) {
  require(call, count % LANES == 0, "the count");
  float *values = cellsAt(call, valuesAddress, count, "the values");
  const float *gates = cellsAt(call, gatesAddress, count, "the gates");
  if (call->fault) return;

  for (int at = 0; at < count; at += LANES) {
    f32x8 x = load(gates + at);
    store(values + at, timesSigmoid(load(values + at) * x, x));
  }
}

void silu(Call *call, Address valuesAddress, int count) {
  require(call, count % LANES == 0, "the count");
  float *values = cellsAt(call, valuesAddress, count, "the values");
  if (call->fault) return;

  for (int at = 0; at < count; at += LANES) store(values + at, timesSigmoid(load(values + at), load(values + at)));
}

void glu(Call *call, Address valuesAddress, int count, Address outputAddress) {
  require(call, count % LANES == 0, "the count");
  const float *values = rowsAt(call, valuesAddress, 2, count, count, "the values");
  float *output = cellsAt(call, outputAddress, count, "the output");
  if (call->fault) return;

  for (int at = 0; at < count; at += LANES)
    store(output + at, timesSigmoid(load(values + at), load(values + count + at)));
}

void rectify(Call *call, Address valuesAddress, int count) {
  require(call, count % LANES == 0, "the count");
  float *values = cellsAt(call, valuesAddress, count, "the values");
  if (call->fault) return;

  for (int at = 0; at < count; at += LANES) store(values + at, rectified(load(values + at)));
}

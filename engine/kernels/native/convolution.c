#include "kernels.h"
#include "lanes.h"

#define PLANE_TAPS 9

/** The taps stay in registers for all bands. `spreads` is a constant where this is inlined. */
INLINE void convolveRow(Plane plane, bool spreads, const float *allTaps, const float *input, float *output) {
  ptrdiff_t bandCells = spreads ? 1 : plane.channels, rowCells = 2 * plane.bands * bandCells;
  for (int at = 0; at < plane.channels; at += LANES) {
    f32x8 taps[PLANE_TAPS + 1];
#pragma GCC unroll 10
    for (int tap = 0; tap <= PLANE_TAPS; tap++) taps[tap] = load(allTaps + tap * plane.channels + at);
    for (int band = 0; band < plane.bands; band++) {
      f32x8 sums = taps[PLANE_TAPS];
#pragma GCC unroll 9
      for (int tap = 0; tap < PLANE_TAPS; tap++) {
        if (band == 0 && tap % 3 == 0) continue;
        const float *from = input + tap / 3 * rowCells + (2 * band - 1 + tap % 3) * bandCells;
        sums += (spreads ? splat(*from) : load(from + at)) * taps[tap];
      }
      store(output + band * plane.channels + at, spreads ? rectified(sums) : sums);
    }
  }
}

void convolve(Call *call, Address planeAddress, Address inputAddress, int rows, Address outputAddress) {
  Plane plane;
  readRecord(call, planeAddress, &plane, sizeof plane, "the plane");
  requireRange(call, plane.bands, 1, MAX_INPUTS, 1, "the number of bands");
  requireRange(call, plane.channels, LANES, MAX_INPUTS, LANES, "the number of channels");
  if (call->fault) return;
  size_t outputCells = (size_t)plane.bands * plane.channels;
  size_t inputCells = 2 * (plane.spreads ? (size_t)plane.bands : outputCells);
  const float *taps = cellsAt(call, plane.taps, (PLANE_TAPS + 1) * plane.channels, "the taps");
  const float *input = rowsAt(call, inputAddress, 2 * (int64_t)rows + 1, inputCells, inputCells, "the input");
  float *output = rowsAt(call, outputAddress, rows, outputCells, outputCells, "the output");
  if (call->fault) return;

  for (int row = 0; row < rows; row++, input += 2 * inputCells, output += outputCells) {
    if (plane.spreads) convolveRow(plane, true, taps, input, output);
    else convolveRow(plane, false, taps, input, output);
  }
}

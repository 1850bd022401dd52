/** NEON with the dot product of bytes. */
#include <arm_neon.h>

#include "instruction-sets.h"

#define GROUP_ROWS 4

/** Some rows by one tile. A register has two outputs, each with two partial sums. */
INLINE void groupByTile(const Product *product, int first, int rowCount, int tile) {
  const uint8_t *rows = product->rows + first * QUANTIZED_ROW_BYTES;
  const int8_t *block = (const int8_t *)product->tiles + tile * product->tileBytes;
  int32x4_t sums[GROUP_ROWS][4] = {0};
  for (size_t at = 0; at < product->tileBytes; at += BLOCK_BYTES, rows += BLOCK_INPUTS) {
    __builtin_prefetch(block + at + PREFETCH_BYTES);
#pragma GCC unroll 4
    for (int row = 0; row < rowCount; row++) {
      int8x16_t inputs = vreinterpretq_s8_s64(vdupq_n_s64(loadI64(rows + row * QUANTIZED_ROW_BYTES)));
#pragma GCC unroll 4
      for (int part = 0; part < 4; part++) {
        sums[row][part] = vdotq_s32(sums[row][part], vld1q_s8(block + at + 16 * part), inputs);
      }
    }
  }
#pragma GCC unroll 4
  for (int row = 0; row < rowCount; row++) {
    vst1q_s32(sumsOf(product, first + row, tile), vpaddq_s32(sums[row][0], sums[row][1]));
    vst1q_s32(sumsOf(product, first + row, tile) + 4, vpaddq_s32(sums[row][2], sums[row][3]));
  }
}

static void bytesByWeights(const Product *given) {
  const Product product = *given;
  for (int tile = 0; tile < product.tileCount; tile++) {
    int first = 0;
    for (; first + GROUP_ROWS <= product.rowCount; first += GROUP_ROWS) groupByTile(&product, first, GROUP_ROWS, tile);
    if (product.rowCount - first == 3) groupByTile(&product, first, 3, tile);
    else if (product.rowCount - first == 2) groupByTile(&product, first, 2, tile);
    else if (product.rowCount - first == 1) groupByTile(&product, first, 1, tile);
  }
}

const Products DOTPROD = {"dotprod", neonByWeights, bytesByWeights, neonByCache};

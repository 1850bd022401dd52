/** 32 registers of 128 bits. Counts of rows are constants where they are inlined, so the loops over them vanish. */
#include <arm_neon.h>

#include "instruction-sets.h"

#define GROUP_ROWS 4
#define HALF_TILE (TILE_OUTPUTS / 2)

/** Some rows by half a tile. A register has one output's four partial sums. */
INLINE void groupByHalfTile(const Product *product, int first, int rowCount, int tile, int half) {
  const uint8_t *rows = product->rows + first * QUANTIZED_ROW_BYTES;
  const int8_t *block = (const int8_t *)product->tiles + tile * product->tileBytes + half * BLOCK_BYTES / 2;
  int32x4_t sums[GROUP_ROWS][HALF_TILE] = {0};
  for (size_t at = 0; at < product->tileBytes; at += BLOCK_BYTES, rows += 2 * BLOCK_INPUTS) {
    __builtin_prefetch(block + at + PREFETCH_BYTES);
#pragma GCC unroll 4
    for (int output = 0; output < HALF_TILE; output++) {
      int16x8_t weights = vmovl_s8(vld1_s8(block + at + output * BLOCK_INPUTS));
#pragma GCC unroll 4
      for (int row = 0; row < rowCount; row++) {
        int16x8_t inputs = vld1q_s16((const int16_t *)(rows + row * QUANTIZED_ROW_BYTES));
        sums[row][output] = vmlal_s16(sums[row][output], vget_low_s16(weights), vget_low_s16(inputs));
        sums[row][output] = vmlal_high_s16(sums[row][output], weights, inputs);
      }
    }
  }
#pragma GCC unroll 4
  for (int row = 0; row < rowCount; row++) {
    int32x4_t totals = vpaddq_s32(vpaddq_s32(sums[row][0], sums[row][1]), vpaddq_s32(sums[row][2], sums[row][3]));
    vst1q_s32(sumsOf(product, first + row, tile) + half * HALF_TILE, totals);
  }
}

INLINE void groupByTile(const Product *product, int first, int rowCount, int tile) {
  for (int half = 0; half < 2; half++) groupByHalfTile(product, first, rowCount, tile, half);
}

void neonByWeights(const Product *given) {
  const Product product = *given;
  for (int tile = 0; tile < product.tileCount; tile++) {
    int first = 0;
    for (; first + GROUP_ROWS <= product.rowCount; first += GROUP_ROWS) groupByTile(&product, first, GROUP_ROWS, tile);
    if (product.rowCount - first == 3) groupByTile(&product, first, 3, tile);
    else if (product.rowCount - first == 2) groupByTile(&product, first, 2, tile);
    else if (product.rowCount - first == 1) groupByTile(&product, first, 1, tile);
  }
}

/** All rows by each tile of a cache. A register has two outputs, each with a partial sum for either input of a pair. */
INLINE void rowsByCache(const Product *product, int rowCount) {
  for (int tile = 0; tile < product->tileCount; tile++) {
    const int16_t *weights = (const int16_t *)(product->tiles + tile * product->tileBytes);
    int32x4_t sums[BLOCK_QUERIES][4] = {0};
    for (int pair = 0; pair < product->inputs / 2; pair++, weights += 2 * TILE_OUTPUTS) {
      int16x8_t low = vld1q_s16(weights), high = vld1q_s16(weights + TILE_OUTPUTS);
#pragma GCC unroll 4
      for (int row = 0; row < rowCount; row++) {
        const int32_t *pairs = (const int32_t *)(product->rows + row * QUANTIZED_ROW_BYTES);
        int16x8_t inputs = vreinterpretq_s16_s32(vld1q_dup_s32(pairs + pair));
        sums[row][0] = vmlal_s16(sums[row][0], vget_low_s16(low), vget_low_s16(inputs));
        sums[row][1] = vmlal_high_s16(sums[row][1], low, inputs);
        sums[row][2] = vmlal_s16(sums[row][2], vget_low_s16(high), vget_low_s16(inputs));
        sums[row][3] = vmlal_high_s16(sums[row][3], high, inputs);
      }
    }
#pragma GCC unroll 4
    for (int row = 0; row < rowCount; row++) {
      vst1q_s32(sumsOf(product, row, tile), vpaddq_s32(sums[row][0], sums[row][1]));
      vst1q_s32(sumsOf(product, row, tile) + HALF_TILE, vpaddq_s32(sums[row][2], sums[row][3]));
    }
  }
}

void neonByCache(const Product *given) {
  const Product product = *given;
  if (product.rowCount == 4) rowsByCache(&product, 4);
  else if (product.rowCount == 3) rowsByCache(&product, 3);
  else if (product.rowCount == 2) rowsByCache(&product, 2);
  else rowsByCache(&product, 1);
}

const Products NEON = {"neon", neonByWeights, NULL, neonByCache};

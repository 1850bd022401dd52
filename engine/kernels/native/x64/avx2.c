/** 16 registers of 256 bits. Counts of rows and tiles are constants where they are inlined, so the loops over them
 * vanish. */
#include <immintrin.h>

#include "instruction-sets.h"

#define GROUP_ROWS 4
/** A run's sums need registers of their own. */
#define COARSE_GROUP_ROWS 3
#define RUN_BLOCKS (RUN_INPUTS / BLOCK_INPUTS)

INLINE __m256i loadVector(const uint8_t *from) { return _mm256_loadu_si256((const __m256i *)from); }

/** The empty statement keeps the compiler from regrouping the sums, for which it has too few registers. */
INLINE __m256i accumulate(__m256i sums, __m256i a, __m256i b) {
  sums = _mm256_add_epi32(sums, _mm256_madd_epi16(a, b));
  __asm__("" : "+x"(sums));
  return sums;
}

/** Adds a block of weights times eight inputs (i16) of each row. */
INLINE void addBlock(__m256i sums[GROUP_ROWS][2], __m256i left, __m256i right, const uint8_t *rows, int rowCount) {
#pragma GCC unroll 2
  for (int half = 0; half < 2; half++) {
    __m256i a = half ? _mm256_srli_epi16(left, 8) : _mm256_and_si256(left, _mm256_set1_epi16(0xff));
    __m256i b = half ? _mm256_srli_epi16(right, 8) : _mm256_and_si256(right, _mm256_set1_epi16(0xff));
#pragma GCC unroll 4
    for (int row = 0; row < rowCount; row++) {
      __m256i inputs = _mm256_set1_epi64x(loadI64(rows + row * QUANTIZED_ROW_BYTES + 8 * half));
      sums[row][0] = accumulate(sums[row][0], a, inputs);
      sums[row][1] = accumulate(sums[row][1], b, inputs);
    }
  }
}

/** The same for inputs of i8. They were rounded so that no pair's products overflow an i16. */
INLINE void addByteBlock(__m256i sums[GROUP_ROWS][2], __m256i left, __m256i right, const uint8_t *rows, int rowCount) {
#pragma GCC unroll 4
  for (int row = 0; row < rowCount; row++) {
    __m256i inputs = _mm256_set1_epi64x(loadI64(rows + row * QUANTIZED_ROW_BYTES));
    sums[row][0] = accumulate(sums[row][0], _mm256_maddubs_epi16(left, inputs), _mm256_set1_epi16(1));
    sums[row][1] = accumulate(sums[row][1], _mm256_maddubs_epi16(right, inputs), _mm256_set1_epi16(1));
  }
}

/** A register has four outputs, each with two partial sums. */
INLINE void storeSums(const Product *product, int first, int rowCount, int tile, __m256i sums[][2]) {
#pragma GCC unroll 4
  for (int row = 0; row < rowCount; row++) {
    __m256i total = _mm256_permute4x64_epi64(_mm256_hadd_epi32(sums[row][0], sums[row][1]), 0xd8);
    _mm256_storeu_si256((__m256i *)sumsOf(product, first + row, tile), total);
  }
}

/** Some rows by one tile. */
INLINE void groupByTile(const Product *product, int first, int rowCount, int tile, bool isBytes) {
  const uint8_t *rows = product->rows + first * QUANTIZED_ROW_BYTES;
  const uint8_t *block = product->tiles + tile * product->tileBytes, *end = block + product->tileBytes;
  __m256i sums[GROUP_ROWS][2] = {0};
  do {
    __builtin_prefetch(block + PREFETCH_BYTES);
    if (isBytes) addByteBlock(sums, loadVector(block), loadVector(block + 32), rows, rowCount);
    else addBlock(sums, loadVector(block), loadVector(block + 32), rows, rowCount);
    rows += (isBytes ? 1 : 2) * BLOCK_INPUTS;
  } while ((block += BLOCK_BYTES) < end);
  storeSums(product, first, rowCount, tile, sums);
}

/** Adds a run of blocks times coarse inputs. It widens their products only once, which spares a quarter of the steps.
 */
INLINE void addRun(__m256i sums[][2], const uint8_t *blocks, const uint8_t *rows, int rowCount) {
  __m256i shorts[COARSE_GROUP_ROWS][2];
#pragma GCC unroll 4
  for (int block = 0; block < RUN_BLOCKS; block++) {
    __m256i weights[2] = {loadVector(blocks + block * BLOCK_BYTES), loadVector(blocks + block * BLOCK_BYTES + 32)};
#pragma GCC unroll 3
    for (int row = 0; row < rowCount; row++) {
      __m256i inputs = _mm256_set1_epi64x(loadI64(rows + row * QUANTIZED_ROW_BYTES + block * BLOCK_INPUTS));
#pragma GCC unroll 2
      for (int half = 0; half < 2; half++) {
        __m256i total = _mm256_maddubs_epi16(weights[half], inputs);
        if (block > 0) total = _mm256_add_epi16(shorts[row][half], total);
        __asm__("" : "+x"(total));
        shorts[row][half] = total;
      }
    }
  }
#pragma GCC unroll 3
  for (int row = 0; row < rowCount; row++) {
    sums[row][0] = accumulate(sums[row][0], shorts[row][0], _mm256_set1_epi16(1));
    sums[row][1] = accumulate(sums[row][1], shorts[row][1], _mm256_set1_epi16(1));
  }
}

/** While it works, it asks for a part of the next tile: from `ahead` on, and `stepAhead` bytes more with each run. */
INLINE void coarseGroupByTile(const Product *product, int first, int rowCount, int tile, const uint8_t *ahead,
                              size_t stepAhead) {
  const uint8_t *rows = product->rows + first * QUANTIZED_ROW_BYTES;
  const uint8_t *blocks = product->tiles + tile * product->tileBytes, *end = blocks + product->tileBytes;
  __m256i sums[COARSE_GROUP_ROWS][2] = {0};
  do {
    __builtin_prefetch(ahead, 0, 2);
    addRun(sums, blocks, rows, rowCount);
    ahead += stepAhead;
    rows += RUN_INPUTS;
  } while ((blocks += RUN_BLOCKS * BLOCK_BYTES) < end);
  storeSums(product, first, rowCount, tile, sums);
}

/** The groups share the fetching of the next tile evenly, so that a dozen rows hide the wait for memory. */
static void coarseRowsByWeights(const Product *given) {
  const Product product = *given;
  int groupCount = (product.rowCount + COARSE_GROUP_ROWS - 1) / COARSE_GROUP_ROWS;
  size_t stepAhead = (RUN_BLOCKS * BLOCK_BYTES + groupCount - 1) / groupCount;
  for (int tile = 0; tile < product.tileCount; tile++) {
    const uint8_t *ahead = product.tiles + (tile + 1) * product.tileBytes;
    for (int first = 0; first < product.rowCount; first += COARSE_GROUP_ROWS) {
      if (product.rowCount - first == 1) coarseGroupByTile(&product, first, 1, tile, ahead, stepAhead);
      else if (product.rowCount - first == 2) coarseGroupByTile(&product, first, 2, tile, ahead, stepAhead);
      else coarseGroupByTile(&product, first, COARSE_GROUP_ROWS, tile, ahead, stepAhead);
      ahead += stepAhead * (product.inputs / RUN_INPUTS);
    }
  }
}

INLINE void rowsByWeights(const Product *given, bool isBytes) {
  const Product product = *given;
  for (int tile = 0; tile < product.tileCount; tile++) {
    int first = 0;
    for (; first + GROUP_ROWS <= product.rowCount; first += GROUP_ROWS) {
      groupByTile(&product, first, GROUP_ROWS, tile, isBytes);
    }
    if (product.rowCount - first == 3) groupByTile(&product, first, 3, tile, isBytes);
    else if (product.rowCount - first == 2) groupByTile(&product, first, 2, tile, isBytes);
    else if (product.rowCount - first == 1) groupByTile(&product, first, 1, tile, isBytes);
  }
}

static void byWeights(const Product *product) { rowsByWeights(product, false); }
static void bytesByWeights(const Product *product) {
  if (product->isCoarse) coarseRowsByWeights(product);
  else rowsByWeights(product, true);
}

/** All rows by one or two tiles of a cache. A register has one tile's weights for a pair of inputs. */
INLINE void rowsByCacheTiles(const Product *product, int rowCount, int first, int tileCount) {
  const uint8_t *tiles = product->tiles + first * product->tileBytes;
  __m256i sums[BLOCK_QUERIES][2] = {0};
  for (size_t pair = 0; pair < (size_t)product->inputs / 2; pair++) {
    __m256i weights[2] = {loadVector(tiles + 32 * pair)};
    if (tileCount == 2) weights[1] = loadVector(tiles + product->tileBytes + 32 * pair);
#pragma GCC unroll 4
    for (int row = 0; row < rowCount; row++) {
      __m256i inputs = _mm256_set1_epi32(((const int32_t *)(product->rows + row * QUANTIZED_ROW_BYTES))[pair]);
      sums[row][0] = accumulate(sums[row][0], weights[0], inputs);
      if (tileCount == 2) sums[row][1] = accumulate(sums[row][1], weights[1], inputs);
    }
  }
#pragma GCC unroll 4
  for (int row = 0; row < rowCount; row++) {
    _mm256_storeu_si256((__m256i *)sumsOf(product, row, first), sums[row][0]);
    if (tileCount == 2) _mm256_storeu_si256((__m256i *)sumsOf(product, row, first + 1), sums[row][1]);
  }
}

INLINE void rowsByCache(const Product *product, int rowCount) {
  int tile = 0;
  for (; tile + 2 <= product->tileCount; tile += 2) rowsByCacheTiles(product, rowCount, tile, 2);
  if (tile < product->tileCount) rowsByCacheTiles(product, rowCount, tile, 1);
}

static void byCache(const Product *given) {
  const Product product = *given;
  if (product.rowCount == 4) rowsByCache(&product, 4);
  else if (product.rowCount == 3) rowsByCache(&product, 3);
  else if (product.rowCount == 2) rowsByCache(&product, 2);
  else rowsByCache(&product, 1);
}

const Products AVX2 = {"avx2", byWeights, bytesByWeights, byCache};

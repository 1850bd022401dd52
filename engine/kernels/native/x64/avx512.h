/**
 * 32 registers of 512 bits, with VNNI or without, as the including file is compiled.
 * Counts of rows and tiles are constants where they are inlined, so the loops over them vanish.
 */
#pragma once
#include <immintrin.h>

#include "instruction-sets.h"

#define GROUP_ROWS 8

/** Adds products of i16, two to a lane. The empty statement keeps each sum in its register. */
INLINE __m512i accumulate(__m512i sums, __m512i a, __m512i b) {
#ifdef __AVX512VNNI__
  sums = _mm512_dpwssd_epi32(sums, a, b);
#else
  sums = _mm512_add_epi32(sums, _mm512_madd_epi16(a, b));
#endif
  __asm__("" : "+v"(sums));
  return sums;
}

/** Adds products of bytes, four to a lane. The inputs were rounded so that no pair's products overflow an i16. */
INLINE __m512i accumulateBytes(__m512i sums, __m512i weights, __m512i inputs) {
#ifdef __AVX512VNNI__
  sums = _mm512_dpbusd_epi32(sums, weights, inputs);
  __asm__("" : "+v"(sums));
  return sums;
#else
  return accumulate(sums, _mm512_maddubs_epi16(weights, inputs), _mm512_set1_epi16(1));
#endif
}

/** Adds a block of weights times a row's eight inputs for it. */
INLINE __m512i accumulateBlock(__m512i sums, __m512i block, const uint8_t *inputs, bool isBytes) {
  __m512i first = _mm512_set1_epi64(loadI64(inputs));
  if (isBytes) return accumulateBytes(sums, block, first);
  sums = accumulate(sums, _mm512_and_si512(block, _mm512_set1_epi16(0xff)), first);
  return accumulate(sums, _mm512_srli_epi16(block, 8), _mm512_set1_epi64(loadI64(inputs + 8)));
}

/** Stores the sums of two tiles, or of the first alone if it is the last. */
INLINE void storeTiles(const Product *product, int row, int tile, __m512i sums) {
  _mm512_mask_storeu_epi32(sumsOf(product, row, tile), tile + 1 < product->tileCount ? 0xffff : 0xff, sums);
}

/** Where a tile is. One past the last stands for the last, and its sums are dropped. */
INLINE const uint8_t *tileAt(const Product *product, int tile) {
  return product->tiles + (tile < product->tileCount ? tile : product->tileCount - 1) * product->tileBytes;
}

/** Some rows by two tiles. A register has one tile's outputs, each with two partial sums. */
INLINE void groupByTiles(const Product *product, int first, int rowCount, int tile, bool isBytes) {
  const uint8_t *rows = product->rows + first * QUANTIZED_ROW_BYTES;
  const uint8_t *left = tileAt(product, tile), *right = tileAt(product, tile + 1);
  const uint8_t *ahead = left + product->tileBytes + PREFETCH_BYTES;
  __m512i sums[GROUP_ROWS][2] = {0};
  for (size_t at = 0; at < product->tileBytes; at += BLOCK_BYTES, rows += (isBytes ? 1 : 2) * BLOCK_INPUTS) {
    __builtin_prefetch(ahead + 2 * at);
    __builtin_prefetch(ahead + 2 * at + BLOCK_BYTES);
    __m512i a = _mm512_loadu_si512(left + at), b = _mm512_loadu_si512(right + at);
#pragma GCC unroll 8
    for (int row = 0; row < rowCount; row++) {
      sums[row][0] = accumulateBlock(sums[row][0], a, rows + row * QUANTIZED_ROW_BYTES, isBytes);
      sums[row][1] = accumulateBlock(sums[row][1], b, rows + row * QUANTIZED_ROW_BYTES, isBytes);
    }
  }
  __m512i evens = _mm512_setr_epi32(0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30);
  __m512i odds = _mm512_add_epi32(evens, _mm512_set1_epi32(1));
#pragma GCC unroll 8
  for (int row = 0; row < rowCount; row++) {
    __m512i even = _mm512_permutex2var_epi32(sums[row][0], evens, sums[row][1]);
    __m512i odd = _mm512_permutex2var_epi32(sums[row][0], odds, sums[row][1]);
    storeTiles(product, first + row, tile, _mm512_add_epi32(even, odd));
  }
}

INLINE void rowsByWeights(const Product *given, bool isBytes) {
  const Product product = *given;
  for (int tile = 0; tile < product.tileCount; tile += 2) {
    int first = 0;
    for (; first + GROUP_ROWS <= product.rowCount; first += GROUP_ROWS) {
      groupByTiles(&product, first, GROUP_ROWS, tile, isBytes);
    }
#pragma GCC unroll 8
    for (int rest = 1; rest < GROUP_ROWS; rest++) {
      if (product.rowCount - first == rest) groupByTiles(&product, first, rest, tile, isBytes);
    }
  }
}

static void byWeights(const Product *product) { rowsByWeights(product, false); }
static void bytesByWeights(const Product *product) { rowsByWeights(product, true); }

/** All rows by up to six tiles of a cache. A register has two tiles' weights for a pair of inputs. */
INLINE void rowsByCacheTiles(const Product *product, int rowCount, int first, int registers) {
  const uint8_t *tiles[6];
  __m512i sums[BLOCK_QUERIES][3] = {0};
#pragma GCC unroll 6
  for (int tile = 0; tile < 2 * registers; tile++) tiles[tile] = tileAt(product, first + tile);
  for (size_t pair = 0; pair < (size_t)product->inputs / 2; pair++) {
#pragma GCC unroll 3
    for (int column = 0; column < registers; column++) {
      __m256i low = _mm256_loadu_si256((const __m256i *)tiles[2 * column] + pair);
      __m256i high = _mm256_loadu_si256((const __m256i *)tiles[2 * column + 1] + pair);
      __m512i weights = _mm512_inserti64x4(_mm512_castsi256_si512(low), high, 1);
#pragma GCC unroll 4
      for (int row = 0; row < rowCount; row++) {
        __m512i inputs = _mm512_set1_epi32(((const int32_t *)(product->rows + row * QUANTIZED_ROW_BYTES))[pair]);
        sums[row][column] = accumulate(sums[row][column], weights, inputs);
      }
    }
  }
#pragma GCC unroll 4
  for (int row = 0; row < rowCount; row++) {
#pragma GCC unroll 3
    for (int column = 0; column < registers; column++) storeTiles(product, row, first + 2 * column, sums[row][column]);
  }
}

INLINE void rowsByCache(const Product *product, int rowCount) {
  int tile = 0;
  for (; product->tileCount - tile > 4; tile += 6) rowsByCacheTiles(product, rowCount, tile, 3);
  if (product->tileCount - tile > 2) rowsByCacheTiles(product, rowCount, tile, 2);
  else if (product->tileCount > tile) rowsByCacheTiles(product, rowCount, tile, 1);
}

static void byCache(const Product *given) {
  const Product product = *given;
  if (product.rowCount == 4) rowsByCache(&product, 4);
  else if (product.rowCount == 3) rowsByCache(&product, 3);
  else if (product.rowCount == 2) rowsByCache(&product, 2);
  else rowsByCache(&product, 1);
}

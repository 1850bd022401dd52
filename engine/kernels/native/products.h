/** The integer products: most of the time, and all that differs between the instruction sets of one architecture. */
#pragma once
#include "call.h"

/** Packed weights come in blocks of a tile's outputs by this many inputs, output after output. */
#define BLOCK_INPUTS 8
#define BLOCK_BYTES (TILE_OUTPUTS * BLOCK_INPUTS)

/** A few rows wait for memory, so weights are asked for this far ahead. A prefetch cannot fault. */
#define PREFETCH_BYTES 4096

/** Quantised rows by the outputs of some tiles. Sums wrap around, so their order cannot matter. */
typedef struct {
  /** They are `QUANTIZED_ROW_BYTES` apart. */
  const uint8_t *rows;
  int rowCount;
  int inputs;
  /** Whether they are bytes with the `COARSE_AMPLITUDE`. */
  bool isCoarse;
  const uint8_t *tiles;
  int tileCount;
  size_t tileBytes;
  int32_t *sums;
  /** In sums. */
  size_t sumStride;
} Product;

INLINE int32_t *sumsOf(const Product *product, int row, int tile) {
  return product->sums + row * product->sumStride + tile * TILE_OUTPUTS;
}

INLINE int64_t loadI64(const uint8_t *from) {
  int64_t value;
  __builtin_memcpy(&value, from, sizeof value);
  return value;
}

struct Products {
  const char *name;
  /** Rows of i16 by packed weights, each `WEIGHT_OFFSET` too large. */
  void (*byWeights)(const Product *);
  /** The same for rows of i8, where the processor is quicker with them. Otherwise NULL. */
  void (*bytesByWeights)(const Product *);
  /** At most `BLOCK_QUERIES` rows of i16 by the tiles of a KV cache. */
  void (*byCache)(const Product *);
};

#define MAX_INSTRUCTION_SETS 3

/** Lists those that this processor and system can run, the slowest first, and returns how many there are. */
int findInstructionSets(const Products *found[MAX_INSTRUCTION_SETS]);

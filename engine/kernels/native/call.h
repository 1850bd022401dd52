/** One call of a kernel. Native code has no sandbox, so the shared memory is reached through these checks alone. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "generated/layouts.h"
#include "red-zones.h"

#define INLINE static inline __attribute__((always_inline))

/** No array has 2^31 bytes, so a kernel may count within one in `int`. */
#define MAX_CELLS (INT32_MAX / 4)

/** A byte offset into the shared memory. */
typedef uint32_t Address;

typedef struct Products Products;

typedef struct {
  uint8_t *memory;
  int64_t memoryBytes;
  const Products *products;
  /** Names the first thing that failed a check. A kernel makes all checks first, and writes nothing after a fault. */
  const char *fault;
} Call;

INLINE bool require(Call *call, bool holds, const char *what) {
  if (!holds && !call->fault) call->fault = what;
  return holds;
}

INLINE bool requireRange(Call *call, int64_t value, int64_t least, int64_t most, int step, const char *what) {
  return require(call, value >= least && value <= most && value % step == 0, what);
}

/** Points to `count` 32-bit cells, or is NULL after a fault. */
INLINE void *cellsAt(Call *call, Address address, int64_t count, const char *what) {
  bool fits = address >= RESERVED_BYTES && address % 4 == 0 && count >= 0 && count <= MAX_CELLS &&
              count <= (call->memoryBytes - address) / 4;
  if (fits) fenceCells(call->memory, call->memoryBytes, address, 4 * count);
  return require(call, fits, what) ? call->memory + address : NULL;
}

/** The same for rows that are `stride` cells apart. Each number is below 2^31, so nothing here can overflow. */
INLINE void *rowsAt(Call *call, Address address, int64_t rows, int64_t stride, int64_t width, const char *what) {
  if (!require(call, rows >= 0 && stride >= 0 && width >= 0, what)) return NULL;
  return cellsAt(call, address, rows == 0 ? 0 : (rows - 1) * stride + width, what);
}

/** Copies a record, so that no other thread can change it between its check and its use. After a fault it is zeros. */
INLINE void readRecord(Call *call, Address address, void *record, size_t bytes, const char *what) {
  const volatile uint32_t *cells = cellsAt(call, address, (int64_t)bytes / 4, what);
  for (size_t cell = 0; cell < bytes / 4; cell++) ((uint32_t *)record)[cell] = cells ? cells[cell] : 0;
}

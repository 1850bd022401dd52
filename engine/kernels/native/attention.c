#include "kernels.h"
#include "products.h"
#include "quantize.h"

/** The i16 of a tile that belong to one pair of inputs. */
#define PAIR_CELLS (2 * TILE_OUTPUTS)

/** An `Attention` and its `Heads` that have passed their checks. */
typedef struct {
  Attention attention;
  Heads heads;
  uint8_t *cache;
  /** Of a quantised query, key or value. */
  float amplitude;
} Cache;

/** One head's part of it. */
typedef struct {
  int16_t *keys, *values;
  float *keyScales, *valueScales;
} Head;

static Heads openHeads(Call *call, Address address) {
  Heads heads;
  readRecord(call, address, &heads, sizeof heads, "the heads");
  requireRange(call, heads.size, LANES, MAX_KEYS, 4, "the size of a head");
  requireRange(call, heads.count, 1, MAX_INPUTS, 1, "the number of heads");
  requireRange(call, heads.rotarySize, 0, heads.size, 4, "the rotary size");
  if (call->fault) return (Heads){0};
  bool isInOrder = heads.valueTiles == (heads.size + TILE_OUTPUTS - 1) / TILE_OUTPUTS &&
                   heads.values == 2 * heads.size &&
                   heads.keyScales == heads.values + 2 * TILE_OUTPUTS * heads.valueTiles &&
                   heads.valueScales == heads.keyScales + 4 && heads.bytesPerSlot == heads.valueScales + 4;
  return require(call, isInOrder, "the layout of a head") ? heads : (Heads){0};
}

static Cache openCache(Call *call, Address address) {
  Attention attention;
  readRecord(call, address, &attention, sizeof attention, "the attention record");
  Heads heads = openHeads(call, attention.heads);
  requireRange(call, attention.capacity, TILE_OUTPUTS, MAX_KEYS, TILE_OUTPUTS, "the KV cache's capacity");
  int64_t bytes = (int64_t)heads.count * heads.bytesPerSlot * attention.capacity;
  uint8_t *cache = cellsAt(call, attention.cache, bytes / 4, "the KV cache");
  return (Cache){attention, heads, cache, (float)heads.amplitude};
}

INLINE Head headOf(const Cache *cache, int head) {
  size_t capacity = (size_t)cache->attention.capacity;
  uint8_t *first = cache->cache + head * capacity * cache->heads.bytesPerSlot;
  return (Head){
      .keys = (int16_t *)first,
      .values = (int16_t *)(first + cache->heads.values * capacity),
      .keyScales = (float *)(first + cache->heads.keyScales * capacity),
      .valueScales = (float *)(first + cache->heads.valueScales * capacity),
  };
}

/** A head need be no multiple of 8 long, so its last 8 may overlap the others. */
INLINE float peakOfHead(const float *input, int size) {
  return laneMax(raisePeaks(raisePeaks(splat(LEAST_PEAK), input, size - LANES), input + size - LANES, LANES));
}

/** Returns what one step is worth. */
INLINE float quantizeHead(const float *input, int size, float amplitude, uint8_t *output) {
  int last = size - LANES;
  float peak = peakOfHead(input, size);
  narrow(input, last, amplitude / peak, false, output);
  narrow(input + last, LANES, amplitude / peak, false, output + 2 * last);
  return peak / amplitude;
}

void rotate(Call *call, Address headsAddress, Address inputAddress, int stride, int rows, Address ropeAddress) {
  Heads heads = openHeads(call, headsAddress);
  int width = heads.count * heads.size;
  float *input = rowsAt(call, inputAddress, rows, stride, width, "the input");
  const float *rope = rowsAt(call, ropeAddress, rows, 2 * heads.rotarySize, 2 * heads.rotarySize, "the rotations");
  if (call->fault) return;

  for (int row = 0; row < rows; row++, rope += 2 * heads.rotarySize) {
    for (int channel = 0; channel < heads.rotarySize; channel += 4) {
      f32x4 cosines = *(const UnalignedHalf *)(rope + channel);
      f32x4 sines = *(const UnalignedHalf *)(rope + channel + heads.rotarySize);
      for (int at = channel; at < width; at += heads.size) {
        UnalignedHalf *pairs = (UnalignedHalf *)(input + (size_t)row * stride + at);
        f32x4 x = *pairs;
        *pairs = x * cosines + (f32x4){x[1], x[0], x[3], x[2]} * sines;
      }
    }
  }
}

/** Among the keys, a slot is an output and a channel an input. */
INLINE void storeKey(const int32_t *pairs, int size, int16_t *tiles, int slot) {
  int place = slot % TILE_OUTPUTS;
  int32_t *column = (int32_t *)(tiles + (size_t)(slot - place) * size) + place;
  for (int pair = 0; pair < size / 2; pair++) column[pair * TILE_OUTPUTS] = pairs[pair];
}

/** Among the values, a slot is an input and a channel an output. Two slots share each cell. */
INLINE void storeValue(const float *value, int size, float factor, int16_t *tiles, int slot, int capacity) {
  int shift = slot % 2 * 16;
  int16_t *cells = tiles + slot / 2 * PAIR_CELLS;
  for (int at = 0; at < size; at += LANES, cells += (size_t)capacity * TILE_OUTPUTS) {
    f32x8 channels = at + LANES <= size ? load(value + at) : swapHalves(load(value + size - LANES));
    u32x8 rounded = ((u32x8)roundToIntegers(channels * factor) & 0xffff) << shift;
    store(cells, (f32x8)(((u32x8)load(cells) & ~(0xffffu << shift)) | rounded));
  }
}

void writeKvCache(Call *call, Address workspaceAddress, Address attentionAddress, int slot, Address keysAddress,
                  int stride, int rows) {
  Workspace workspace;
  readRecord(call, workspaceAddress, &workspace, sizeof workspace, "the workspace");
  Cache cache = openCache(call, attentionAddress);
  int size = cache.heads.size, width = cache.heads.count * size;
  uint8_t *key = cellsAt(call, workspace.rows, QUANTIZED_ROW_BYTES / 4, "the workspace's rows");
  const float *keys = rowsAt(call, keysAddress, rows, stride, 2 * width, "the keys and values");
  require(call, (int64_t)slot + rows <= cache.attention.capacity, "the slot");
  if (call->fault) return;

  float root = __builtin_sqrtf((float)size);
  for (int index = 0; index < cache.heads.count; index++) {
    Head head = headOf(&cache, index);
    for (int row = 0; row < rows; row++) {
      const float *input = keys + (size_t)row * stride + index * size;
      head.keyScales[slot + row] = quantizeHead(input, size, cache.amplitude, key) / root;
      float peak = peakOfHead(input + width, size);
      head.valueScales[slot + row] = peak / cache.amplitude;
      storeKey((const int32_t *)key, size, head.keys, slot + row);
      storeValue(input + width, size, cache.amplitude / peak, head.values, slot + row, cache.attention.capacity);
    }
  }
}

/** From each query's sums to its scores, in steps of the query. */
INLINE void scaleScores(const Product *scoring, Head head) {
  for (int row = 0; row < scoring->rowCount; row++) {
    float *scores = (float *)sumsOf(scoring, row, 0);
    for (int at = 0; at < scoring->tileCount * TILE_OUTPUTS; at += LANES) {
      store(scores + at, toFloats((i32x8)load(scores + at)) * load(head.keyScales + at));
    }
  }
}

/** `Distances` that have passed their checks. */
typedef struct {
  const int16_t *keys;
  const float *scales, *biases;
  int count, farthest;
} DistanceTable;

/** They must reach from the last query back to the first slot, and from the first query on to the last slot. */
static DistanceTable openDistances(Call *call, Address address, const Cache *cache, int slot, int rows) {
  Distances distances;
  readRecord(call, address, &distances, sizeof distances, "the distances");
  int slotCount = cache->attention.slotCount;
  requireRange(call, distances.count, TILE_OUTPUTS, MAX_KEYS, TILE_OUTPUTS, "the number of distances");
  requireRange(call, distances.farthest, (int64_t)slot + rows - 1, (int64_t)distances.count + slot - slotCount, 1,
               "the farthest distance");
  require(call, slotCount <= MAX_KEYS / 2 - 2 * TILE_OUTPUTS, "the number of slots");
  int64_t cells = (int64_t)cache->heads.count * distances.count;
  return (DistanceTable){
      .keys = cellsAt(call, distances.keys, cells * cache->heads.size / 2, "the distances' keys"),
      .scales = cellsAt(call, distances.scales, cells, "the distances' scales"),
      .biases = cellsAt(call, distances.biases, cells, "the distances' biases"),
      .count = distances.count,
      .farthest = distances.farthest,
  };
}

/** The products with the distances lie in the second half of each row of scores. */
INLINE void addDistances(Call *call, const Product *scoring, DistanceTable table, int head, int slot,
                         const float *steps) {
  int slotCount = scoring->tileCount * TILE_OUTPUTS, nearest = head * table.count + table.farthest - slot;
  int firstIndex = (nearest - scoring->rowCount + 1) & -TILE_OUTPUTS;
  Product product = *scoring;
  product.tiles = (const uint8_t *)(table.keys + (size_t)firstIndex * scoring->inputs);
  product.tileCount = (nearest + slotCount - firstIndex + TILE_OUTPUTS - 1) / TILE_OUTPUTS;
  product.sums += MAX_KEYS / 2;
  call->products->byCache(&product);
  for (int row = 0; row < product.rowCount; row++) {
    int index = nearest - row;
    float *scores = (float *)sumsOf(scoring, row, 0), perStep = 1 / steps[row];
    const int32_t *sums = sumsOf(&product, row, 0) + index - firstIndex;
    for (int at = 0; at < slotCount; at += LANES) {
      f32x8 added = toFloats((i32x8)load(sums + at)) * load(table.scales + index + at) +
                    load(table.biases + index + at) * perStep;
      store(scores + at, load(scores + at) + added);
    }
  }
}

/** Hides the scores of the slots that a query does not see, and returns the best. */
INLINE float maskScores(float *scores, const int32_t *mask, int slotCount) {
  f32x8 lowest = splat(-1e30f), bests = lowest;
  for (int at = 0; at < slotCount; at += LANES) {
    f32x8 seen = selectLanes(load(scores + at), lowest, (i32x8)load(mask + at));
    store(scores + at, seen);
    bests = greater(bests, seen);
  }
  return laneMax(bests);
}

/** What turns a row of weights into integers, and what one step of those is worth. */
typedef struct {
  float factor, step;
} Rounding;

/** Turns scores into the weights of the values: their softmax times their scales. */
INLINE Rounding weighValues(float *scores, float best, float queryStep, Head head, const int32_t *mask, int slotCount) {
  float step = queryStep * LOG2E;
  f32x4 shares = {0}, weights = {0};
  f32x8 peaks = {0};
  for (int at = 0; at < slotCount; at += LANES) {
    f32x8 share = exp2Lanes((load(scores + at) - best) * step);
    f32x8 weight = share * (f32x8)((i32x8)load(head.valueScales + at) & (i32x8)load(mask + at));
    store(scores + at, weight);
    shares = shares + lowHalf(share) + highHalf(share);
    weights = weights + lowHalf(weight) + highHalf(weight);
    peaks = greater(peaks, weight);
  }
  float byPeak = INT16_MAX / laneMax(peaks), byTotal = MAX_TOTAL_WEIGHT / laneSum(weights);
  float factor = byPeak < byTotal ? byPeak : byTotal;
  return (Rounding){factor, 1 / (factor * laneSum(shares))};
}

/**
 * From each query's scores to its quantised weights, and from its step to theirs.
 * The rows take each stage in turn, so that one row's work hides the wait for another's result.
 */
INLINE void softmax(const Product *scoring, Head head, const int32_t *mask, size_t maskStride, uint8_t *rows,
                    float *steps) {
  float *scores = (float *)scoring->sums, bests[BLOCK_QUERIES];
  Rounding roundings[BLOCK_QUERIES];
  int count = scoring->rowCount, slotCount = scoring->tileCount * TILE_OUTPUTS;
  for (int row = 0; row < count; row++) {
    bests[row] = maskScores(scores + row * MAX_KEYS, mask + row * maskStride, slotCount);
  }
  for (int row = 0; row < count; row++) {
    roundings[row] =
        weighValues(scores + row * MAX_KEYS, bests[row], steps[row], head, mask + row * maskStride, slotCount);
  }
  for (int row = 0; row < count; row++) {
    narrow(scores + row * MAX_KEYS, slotCount, roundings[row].factor, false, rows + row * QUANTIZED_ROW_BYTES);
    steps[row] = roundings[row].step;
  }
}

INLINE void storeMix(const int32_t *sums, int size, float step, float *output) {
  for (int at = 0; at < size - LANES; at += LANES) store(output + at, toFloats((i32x8)load(sums + at)) * step);
  store(output + size - LANES, toFloats((i32x8)load(sums + size - LANES)) * step);
}

/** Attention with no `distancesAddress` knows no positions. */
static void attendToCache(Call *call, Address workspaceAddress, Address attentionAddress, Address queriesAddress,
                          int stride, int rows, Address outputAddress, const Address *distancesAddress, int slot) {
  Workspace workspace;
  readRecord(call, workspaceAddress, &workspace, sizeof workspace, "the workspace");
  Cache cache = openCache(call, attentionAddress);
  int size = cache.heads.size, width = cache.heads.count * size;
  int slotCount = cache.attention.slotCount, maskStride = cache.attention.maskRowBytes / 4;
  requireRange(call, slotCount, TILE_OUTPUTS, cache.attention.capacity, TILE_OUTPUTS, "the number of slots");
  uint8_t *quantized = cellsAt(call, workspace.rows, BLOCK_QUERIES * QUANTIZED_ROW_BYTES / 4, "the workspace's rows");
  int32_t *sums = cellsAt(call, workspace.scores, BLOCK_QUERIES * MAX_KEYS, "the workspace's scores");
  const int32_t *mask = rowsAt(call, cache.attention.mask, rows, maskStride, slotCount, "the attention mask");
  const float *queries = rowsAt(call, queriesAddress, rows, stride, width, "the queries");
  float *output = rowsAt(call, outputAddress, rows, width, width, "the output");
  DistanceTable distances =
      distancesAddress ? openDistances(call, *distancesAddress, &cache, slot, rows) : (DistanceTable){0};
  if (call->fault) return;

  Product scoring = {.rows = quantized, .sums = sums, .sumStride = MAX_KEYS}, mixing = scoring;
  scoring.inputs = size;
  scoring.tileCount = slotCount / TILE_OUTPUTS;
  scoring.tileBytes = (size_t)size * TILE_OUTPUTS * 2;
  mixing.inputs = slotCount;
  mixing.tileCount = cache.heads.valueTiles;
  mixing.tileBytes = (size_t)cache.attention.capacity * TILE_OUTPUTS * 2;
  for (int index = 0; index < cache.heads.count; index++) {
    Head head = headOf(&cache, index);
    scoring.tiles = (const uint8_t *)head.keys;
    mixing.tiles = (const uint8_t *)head.values;
    for (int first = 0, count; first < rows; first += count) {
      float steps[BLOCK_QUERIES];
      count = scoring.rowCount = mixing.rowCount = rows - first < BLOCK_QUERIES ? rows - first : BLOCK_QUERIES;
      for (int row = 0; row < count; row++) {
        const float *query = queries + (size_t)(first + row) * stride + index * size;
        steps[row] = quantizeHead(query, size, cache.amplitude, quantized + row * QUANTIZED_ROW_BYTES);
      }
      call->products->byCache(&scoring);
      scaleScores(&scoring, head);
      if (distancesAddress) addDistances(call, &scoring, distances, index, slot + first, steps);
      softmax(&scoring, head, mask + (size_t)first * maskStride, (size_t)maskStride, quantized, steps);
      call->products->byCache(&mixing);
      for (int row = 0; row < count; row++) {
        storeMix(sums + row * MAX_KEYS, size, steps[row], output + (size_t)(first + row) * width + index * size);
      }
    }
  }
}

void attend(Call *call, Address workspace, Address attention, Address queries, int stride, int rows, Address output) {
  attendToCache(call, workspace, attention, queries, stride, rows, output, NULL, 0);
}

void attendByDistance(Call *call, Address workspace, Address attention, Address queries, int stride, int rows,
                      Address output, Address distances, int slot) {
  attendToCache(call, workspace, attention, queries, stride, rows, output, &distances, slot);
}

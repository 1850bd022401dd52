#include "kernels.h"
#include "products.h"
#include "quantize.h"

/** A `Matrix` that has passed its checks. */
typedef struct {
  const uint8_t *tiles;
  const float *scales, *zeros, *biases;
  int inputs, outputs, amplitude;
} Weights;

static Weights openMatrix(Call *call, Address address) {
  Matrix matrix;
  readRecord(call, address, &matrix, sizeof matrix, "the matrix");
  requireRange(call, matrix.inputs, BLOCK_INPUTS, MAX_INPUTS, BLOCK_INPUTS, "the matrix's number of inputs");
  requireRange(call, matrix.outputs, TILE_OUTPUTS, INT32_MAX, TILE_OUTPUTS, "the matrix's number of outputs");
  requireRange(call, matrix.amplitude, 1, INT16_MAX, 1, "the matrix's amplitude");
  require(call, matrix.amplitude != COARSE_AMPLITUDE || matrix.inputs % RUN_INPUTS == 0, "the matrix's runs");
  return (Weights){
      .tiles = cellsAt(call, matrix.tiles, (int64_t)matrix.inputs * matrix.outputs / 4, "the matrix's weights"),
      .scales = cellsAt(call, matrix.scales, matrix.outputs, "the matrix's scales"),
      .zeros = cellsAt(call, matrix.zeros, matrix.outputs, "the matrix's zeros"),
      .biases = cellsAt(call, matrix.biases, matrix.outputs, "the matrix's biases"),
      .inputs = matrix.inputs,
      .outputs = matrix.outputs,
      .amplitude = matrix.amplitude,
  };
}

INLINE bool takesBytes(const Call *call, int amplitude) {
  return amplitude <= BYTE_AMPLITUDE && call->products->bytesByWeights;
}

INLINE float peakOfRow(const Weights *matrix, const float *input) {
  if (matrix->amplitude == COARSE_AMPLITUDE) return runPeakOf(input, matrix->inputs);
  return laneMax(matrix->amplitude <= BYTE_AMPLITUDE ? raisePairPeaks(splat(LEAST_PEAK), input, matrix->inputs)
                                                     : raisePeaks(splat(LEAST_PEAK), input, matrix->inputs));
}

INLINE RowScale quantizeRow(const Weights *matrix, const float *input, bool isBytes, uint8_t *output) {
  float amplitude = (float)matrix->amplitude, peak = peakOfRow(matrix, input);
  i32x8 sums = narrow(input, matrix->inputs, amplitude / peak, isBytes, output);
  return (RowScale){.step = peak / amplitude, .sum = integerLaneSum(sums)};
}

/** Turns a row of sums into outputs, in place. */
static void rescale(Weights matrix, RowScale row, float *output, int firstOutput, int outputCount) {
  for (int at = firstOutput; at < firstOutput + outputCount; at += LANES) {
    f32x8 products = toFloats((i32x8)load(output + at) - row.sum * WEIGHT_OFFSET);
    f32x8 centred = products - load(matrix.zeros + at) * (float)row.sum;
    store(output + at, centred * (load(matrix.scales + at) * row.step) + load(matrix.biases + at));
  }
}

void multiply(Call *call, Address workspaceAddress, Address matrixAddress, Address inputAddress, int stride, int rows,
              Address outputAddress) {
  int outputs = openMatrix(call, matrixAddress).outputs;
  multiplyPart(call, workspaceAddress, matrixAddress, inputAddress, stride, rows, outputAddress, 0, outputs);
}

void multiplyPart(Call *call, Address workspaceAddress, Address matrixAddress, Address inputAddress, int stride,
                  int rows, Address outputAddress, int firstOutput, int outputCount) {
  Workspace workspace;
  readRecord(call, workspaceAddress, &workspace, sizeof workspace, "the workspace");
  Weights matrix = openMatrix(call, matrixAddress);
  uint8_t *quantized = cellsAt(call, workspace.rows, BLOCK_ROWS * QUANTIZED_ROW_BYTES / 4, "the workspace's rows");
  const float *input = rowsAt(call, inputAddress, rows, stride, matrix.inputs, "the input");
  float *output = rowsAt(call, outputAddress, rows, matrix.outputs, matrix.outputs, "the output");
  requireRange(call, firstOutput, 0, matrix.outputs, TILE_OUTPUTS, "the first output");
  requireRange(call, outputCount, TILE_OUTPUTS, (int64_t)matrix.outputs - firstOutput, TILE_OUTPUTS,
               "the number of outputs");
  if (call->fault) return;

  bool isBytes = takesBytes(call, matrix.amplitude);
  Product product = {
      .rows = quantized,
      .inputs = matrix.inputs,
      .isCoarse = matrix.amplitude == COARSE_AMPLITUDE,
      .tiles = matrix.tiles + (size_t)firstOutput * matrix.inputs,
      .tileCount = outputCount / TILE_OUTPUTS,
      .tileBytes = (size_t)matrix.inputs * TILE_OUTPUTS,
      .sumStride = (size_t)matrix.outputs,
  };
  for (int first = 0; first < rows; first += product.rowCount) {
    RowScale scales[BLOCK_ROWS];
    product.rowCount = rows - first < BLOCK_ROWS ? rows - first : BLOCK_ROWS;
    product.sums = (int32_t *)output + firstOutput;
    for (int row = 0; row < product.rowCount; row++) {
      const float *from = input + (size_t)(first + row) * stride;
      uint8_t *to = quantized + row * QUANTIZED_ROW_BYTES;
      scales[row] = isBytes ? quantizeRow(&matrix, from, true, to) : quantizeRow(&matrix, from, false, to);
    }
    (isBytes ? call->products->bytesByWeights : call->products->byWeights)(&product);
    for (int row = 0; row < product.rowCount; row++, output += matrix.outputs) {
      rescale(matrix, scales[row], output, firstOutput, outputCount);
    }
  }
}

void readWeights(Call *call, Address matrixAddress, int index, Address outputAddress) {
  Weights matrix = openMatrix(call, matrixAddress);
  float *output = cellsAt(call, outputAddress, matrix.inputs, "the output");
  require(call, index < matrix.outputs, "the index");
  if (call->fault) return;

  int place = index % TILE_OUTPUTS;
  const uint8_t *weights = matrix.tiles + (size_t)(index - place) * matrix.inputs + place * BLOCK_INPUTS;
  float scale = matrix.scales[index], zero = matrix.zeros[index];
  for (int first = 0; first < matrix.inputs; first += BLOCK_INPUTS, weights += BLOCK_BYTES) {
    for (int input = 0; input < BLOCK_INPUTS; input++) {
      int8_t weight = (int8_t)(weights[placeOfInput(input)] - WEIGHT_OFFSET);
      output[first + input] = scale * ((float)weight - zero);
    }
  }
}

/** A block has the same weights in both orders, so a run of whole tiles stays a matrix. */
void packWeights(Call *call, Address tilesAddress, int bytes) {
  uint8_t *tiles = cellsAt(call, tilesAddress, bytes / 4, "the weights");
  require(call, bytes % BLOCK_BYTES == 0, "the size of the weights");
  if (call->fault) return;

  for (uint8_t *block = tiles; block < tiles + bytes; block += BLOCK_BYTES) {
    uint8_t stored[BLOCK_BYTES];
    __builtin_memcpy(stored, block, BLOCK_BYTES);
#pragma GCC unroll 8
    for (int output = 0; output < TILE_OUTPUTS; output++) {
#pragma GCC unroll 8
      for (int input = 0; input < BLOCK_INPUTS; input++) {
        bool isHigh = output >= TILE_OUTPUTS / 2;
        int weight = stored[input / 2 * 16 + output % 4 * 4 + input % 2 * 2 + isHigh] - (isHigh ? 0 : LOW_BYTE_OFFSET);
        block[output * BLOCK_INPUTS + placeOfInput(input)] = (uint8_t)(weight + WEIGHT_OFFSET);
      }
    }
  }
}

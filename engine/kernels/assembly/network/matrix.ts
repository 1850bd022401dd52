import {
  BLOCK_ROWS,
  BYTE_AMPLITUDE,
  COARSE_AMPLITUDE,
  LOW_BYTE_OFFSET,
  Matrix,
  QUANTIZED_ROW_BYTES,
  RowScale,
  TILE_OUTPUTS,
  Workspace,
} from './generated/layouts';
import { integerLaneSum } from './lanes';
import { narrow, pairPeakOf, peakOf, runPeakOf } from './quantize';
import { dot } from './tiles';

/** Applies a matrix to rows that are `stride` apart and may overlap, as those of a convolution do. */
export function multiply(
  workspaceAddress: usize,
  matrixAddress: usize,
  input: usize,
  stride: i32,
  rows: i32,
  output: usize,
): void {
  multiplyPart(workspaceAddress, matrixAddress, input, stride, rows, output, 0, Matrix.at(matrixAddress).outputs);
}

/** The same, but it writes only some whole tiles of each output row, and reads only their weights. */
export function multiplyPart(
  workspaceAddress: usize,
  matrixAddress: usize,
  input: usize,
  stride: i32,
  rows: i32,
  output: usize,
  firstOutput: i32,
  outputCount: i32,
): void {
  const workspace = Workspace.at(workspaceAddress);
  const matrix = Matrix.at(matrixAddress);
  const inputs = matrix.inputs;
  const tiles = matrix.tiles + firstOutput * inputs;
  const tileCount = outputCount / TILE_OUTPUTS;
  const outputRowBytes = (<usize>matrix.outputs) << 2;
  for (output += firstOutput << 2; rows > 0; rows -= BLOCK_ROWS) {
    const count = min(rows, BLOCK_ROWS);
    for (let row = 0; row < count; row++, input += stride << 2) {
      quantizeRow(matrix, input, workspace.rows + row * QUANTIZED_ROW_BYTES, RowScale.at(workspace.rowScales, row));
    }
    dot<i8>(workspace.rows, count, inputs, tiles, tileCount, inputs * TILE_OUTPUTS, output, outputRowBytes);
    for (let row = 0; row < count; row++, output += outputRowBytes) {
      rescale(matrix, RowScale.at(workspace.rowScales, row), output, firstOutput, outputCount);
    }
  }
}

/** The weights of one output as f32: the lookup of an embedding. */
export function readWeights(matrixAddress: usize, index: i32, output: usize): void {
  const matrix = Matrix.at(matrixAddress);
  const place = index % TILE_OUTPUTS;
  const weights = matrix.tiles + (index - place) * matrix.inputs + 4 * (place & 3);
  const scale = load<f32>(matrix.scales + (index << 2));
  const zero = load<f32>(matrix.zeros + (index << 2));
  for (let input = 0; input < matrix.inputs; input++) {
    const both: i32 = load<i16>(weights + (input & ~1) * TILE_OUTPUTS + 2 * (input & 1));
    const weight = place < 4 ? (both & 0xff) - LOW_BYTE_OFFSET : both >> 8;
    store<f32>(output + (input << 2), scale * (<f32>weight - zero));
  }
}

function quantizeRow(matrix: Matrix, input: usize, output: usize, scale: RowScale): void {
  const count = matrix.inputs;
  const amplitude = <f32>matrix.amplitude;
  let peak: f32;
  if (matrix.amplitude == COARSE_AMPLITUDE) peak = runPeakOf(input, count);
  else peak = matrix.amplitude <= BYTE_AMPLITUDE ? pairPeakOf(input, count) : peakOf(input, count);
  scale.step = peak / amplitude;
  scale.sum = integerLaneSum(narrow(input, count, amplitude / peak, output));
}

/** Turns a row of sums into outputs, in place. */
function rescale(matrix: Matrix, row: RowScale, output: usize, firstOutput: i32, outputCount: i32): void {
  const step = f32x4.splat(row.step);
  const sum = f32x4.splat(<f32>row.sum);
  const lowExcess = i32x4.splat(row.sum * LOW_BYTE_OFFSET);
  const end = output + (outputCount << 2);
  let scales = matrix.scales + (firstOutput << 2);
  let zeros = matrix.zeros + (firstOutput << 2);
  let biases = matrix.biases + (firstOutput << 2);
  do {
    const high = v128.load(output, 16);
    // The sum of the packed weights may have wrapped around, and wraps back here.
    const low = i32x4.sub(i32x4.sub(v128.load(output), i32x4.shl(high, 8)), lowExcess);
    // @unroll
    for (let half = 0; half < 2; half++) {
      const products = f32x4.convert_i32x4_s(half == 0 ? low : high);
      const centred = f32x4.sub(products, f32x4.mul(v128.load(zeros, 16 * half), sum));
      const scaled = f32x4.mul(centred, f32x4.mul(v128.load(scales, 16 * half), step));
      v128.store(output, f32x4.add(scaled, v128.load(biases, 16 * half)), 16 * half);
    }
    scales += 32;
    zeros += 32;
    biases += 32;
    output += 32;
  } while (output < end);
}

import {
  BLOCK_ROWS,
  MAX_INPUTS,
  Matrix,
  QUANTIZED_ROW_BYTES,
  RowScale,
  TILE_OUTPUTS,
  Workspace,
} from './generated/layouts';
import { laneSum } from './lanes';
import { dot, quantize } from './tiles';

/** The largest input at which the longest row of the largest weights cannot overflow. */
const AMPLITUDE = <f32>(i32.MAX_VALUE / (MAX_INPUTS * 128));

/** Applies a matrix to rows that are `stride` apart and may overlap, as those of a convolution do. */
export function multiply(
  workspaceAddress: usize,
  matrixAddress: usize,
  input: usize,
  stride: i32,
  rows: i32,
  output: usize,
): void {
  const workspace = Workspace.at(workspaceAddress);
  const matrix = Matrix.at(matrixAddress);
  const outputRowBytes = (<usize>matrix.outputs) << 2;
  for (; rows > 0; rows -= BLOCK_ROWS) {
    const count = min(rows, BLOCK_ROWS);
    for (let row = 0; row < count; row++, input += stride << 2) {
      const quantized = workspace.rows + row * QUANTIZED_ROW_BYTES;
      const scale = RowScale.at(workspace.rowScales, row);
      scale.step = quantize(input, matrix.inputs, AMPLITUDE, quantized);
      scale.sum = sumOfIntegers(quantized, matrix.inputs);
    }
    for (let first = 0; first < matrix.outputs; first += TILE_OUTPUTS) {
      const tile = matrix.tiles + first * matrix.inputs;
      dot<i8>(workspace.rows, count, tile, matrix.inputs, output + (first << 2), outputRowBytes);
    }
    for (let row = 0; row < count; row++, output += outputRowBytes) {
      rescale(matrix, RowScale.at(workspace.rowScales, row), output);
    }
  }
}

/** The weights of one output as f32: the lookup of an embedding. */
export function readWeights(matrixAddress: usize, index: i32, output: usize): void {
  const matrix = Matrix.at(matrixAddress);
  const place = index % TILE_OUTPUTS;
  const weights = matrix.tiles + (index - place) * matrix.inputs + 2 * place;
  const scale = load<f32>(matrix.scales + (index << 2));
  const zero = load<f32>(matrix.zeros + (index << 2));
  for (let input = 0; input < matrix.inputs; input++) {
    const weight = load<i8>(weights + (input & ~1) * TILE_OUTPUTS + (input & 1));
    store<f32>(output + (input << 2), scale * (<f32>weight - zero));
  }
}

function sumOfIntegers(row: usize, count: i32): f32 {
  const ones = i16x8.splat(1);
  let sums = i32x4.splat(0);
  for (const end = row + (count << 1); row < end; row += 16) {
    sums = i32x4.add(sums, i32x4.dot_i16x8_s(v128.load(row), ones));
  }
  return laneSum(f32x4.convert_i32x4_s(sums));
}

function rescale(matrix: Matrix, row: RowScale, output: usize): void {
  const step = f32x4.splat(row.step);
  const sum = f32x4.splat(row.sum);
  const scales = matrix.scales;
  const zeros = matrix.zeros;
  const biases = matrix.biases;
  for (let at: usize = 0, end = (<usize>matrix.outputs) << 2; at < end; at += 16) {
    const centred = f32x4.sub(v128.load(output + at), f32x4.mul(v128.load(zeros + at), sum));
    const scaled = f32x4.mul(centred, f32x4.mul(v128.load(scales + at), step));
    v128.store(output + at, f32x4.add(scaled, v128.load(biases + at)));
  }
}

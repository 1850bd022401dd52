import type { MatrixRow } from '../neural/network.js';

const LEAST_WEIGHT = -128;
const STEPS = 255;

/** Rounds each output's weights to bytes that span them exactly. `gain` scales the outputs, but not their biases. */
export function quantizeRows(weights: Float32Array, inputs: number, biases?: ArrayLike<number>, gain = 1): MatrixRow[] {
  return Array.from({ length: weights.length / inputs }, (_, row) => {
    const { scale, ...rounded } = quantizeRow(weights.subarray(row * inputs, (row + 1) * inputs));
    return { ...rounded, scale: gain * scale, bias: biases?.[row] ?? 0 };
  });
}

function quantizeRow(values: Float32Array): Omit<MatrixRow, 'bias'> {
  let [least, greatest] = [0, 0];
  for (let index = 0; index < values.length; index++) {
    if (values[index] < least) least = values[index];
    if (values[index] > greatest) greatest = values[index];
  }
  const factor = STEPS / (greatest - least || 1);
  const weights = new Int8Array(values.length);
  for (let index = 0; index < values.length; index++) {
    weights[index] = (((values[index] - least) * factor + 0.5) | 0) + LEAST_WEIGHT;
  }
  return { weights, scale: 1 / factor, zero: LEAST_WEIGHT - least * factor };
}

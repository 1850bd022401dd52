/** How finely the inputs of each product are rounded. It is the same on every back end, so the bits are too. */
import { BYTE_AMPLITUDE } from '../kernels/network.js';

export const MAX_SUM = 2 ** 31 - 1;

/**
 * The matrices whose inputs are rounded to 8 bits, which native code multiplies up to twice as fast. They are most of
 * the multiply-adds. The others' inputs have outliers, beside which 8 bits would lose too much.
 */
const TAKING_BYTES = [
  /^stem\.level$/,
  /encoder\.layers\./,
  /_head\.blocks\./,
  /^decoder\.layers\.\d+\.(cross_attention\.|attention\.output|expand)/,
  /^lstm\.(?!0\.input)/,
];

/** The largest at which a row times the largest weights cannot overflow. */
export function finestAmplitude(inputs: number): number {
  return Math.min(2 ** 15 - 1, Math.floor(MAX_SUM / (inputs * 128)));
}

export function amplitudeOf(matrixName: string, inputs: number): number {
  return TAKING_BYTES.some((pattern) => pattern.test(matrixName)) ? BYTE_AMPLITUDE : finestAmplitude(inputs);
}

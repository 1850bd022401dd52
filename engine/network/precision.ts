/** How finely the inputs of a product are rounded. It is the same on every back end, so the bits are too. */
import { BYTE_AMPLITUDE, COARSE_AMPLITUDE, MAX_HEAD_AMPLITUDE } from '../kernels/network.js';
import type { Precision } from '../model/bundle.js';

const MAX_SUM = 2 ** 31 - 1;

/** The largest at which a row times the largest weights cannot overflow. */
export function finestAmplitude(inputs: number): number {
  return Math.min(2 ** 15 - 1, Math.floor(MAX_SUM / (inputs * 128)));
}

export function amplitudeFor(precision: Precision, inputs: number): number {
  return { fine: finestAmplitude(inputs), bytes: BYTE_AMPLITUDE, coarse: COARSE_AMPLITUDE }[precision];
}

/** The products of a query and a key must not overflow, so a longer head is rounded more coarsely. */
export function headAmplitude(size: number): number {
  return Math.min(MAX_HEAD_AMPLITUDE, Math.floor(Math.sqrt(MAX_SUM / size)) - 1);
}

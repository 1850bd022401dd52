/** How finely the inputs of a product are rounded. It is the same on every back end, so the bits are too. */
export const MAX_SUM = 2 ** 31 - 1;

/** The largest at which a row times the largest weights cannot overflow. */
export function finestAmplitude(inputs: number): number {
  return Math.min(2 ** 15 - 1, Math.floor(MAX_SUM / (inputs * 128)));
}

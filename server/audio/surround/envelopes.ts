/** Statistics of an envelope: the powers of a sound's frames, which are all above 0. */

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** How many times its loud frames are above its quiet ones. Speech is deep, and noise, music and babble are not. */
export function depthOf(envelope: readonly number[]): number {
  const sorted = Float64Array.from(envelope).sort();
  return sorted[Math.floor(0.9 * sorted.length)] / sorted[Math.floor(0.15 * sorted.length)];
}

/** 1 for two that rise and fall together, and about 0 for those of unrelated sounds. */
export function likeness(first: readonly number[], second: readonly number[]): number {
  const [left, right] = [first, second].map((envelope) => {
    const amplitudes = envelope.map(Math.sqrt);
    const middle = mean(amplitudes);
    return amplitudes.map((amplitude) => amplitude - middle);
  });
  const product = (a: number[], b: number[]): number => a.reduce((sum, value, index) => sum + value * b[index], 0);
  return product(left, right) / Math.sqrt(product(left, left) * product(right, right)) || 0;
}

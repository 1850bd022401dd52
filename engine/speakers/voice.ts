/** The arithmetic of voice prints. `tuning.ts` describes its model. */
import { SPEAKER_TUNING } from './tuning.js';

/** The mean of some prints. Its `weight` is in seconds for a stretch of speech, and a precision for a speaker. */
export interface Mean {
  readonly print: Float32Array;
  readonly weight: number;
  /** For a speaker of whom the session was given a sample. Such a one keeps its number, whatever it says. */
  readonly isGiven?: boolean;
}

type Weighed = Pick<Mean, 'weight'>;

export function dot(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += a[index] * b[index];
  return sum;
}

export function pool(means: readonly Mean[]): Mean {
  const weight = means.reduce((sum, mean) => sum + mean.weight, 0);
  const print = new Float32Array(means[0].print.length);
  for (const mean of means) {
    const share = mean.weight / weight;
    for (let index = 0; index < print.length; index++) print[index] += share * mean.print[index];
  }
  return { print, weight };
}

/** How far a stretch of so many seconds lies from its speaker's mean. */
export function stretchVariance(seconds: number): number {
  return SPEAKER_TUNING.stretchVariance + SPEAKER_TUNING.noiseVariance / seconds;
}

/** What one stretch says of its speaker. */
export function voiceOf({ print, weight }: Mean): Mean {
  return { print, weight: 1 / stretchVariance(weight) };
}

/** How far from this mean its speaker may be the next time. */
export function uncertaintyOf(voice: Weighed): number {
  return SPEAKER_TUNING.driftVariance + 1 / voice.weight;
}

export function logDensity(squaredDistance: number, variance: number): number {
  return (-SPEAKER_TUNING.dimensions / 2) * (squaredDistance / variance + Math.log(variance));
}

export function squaredDistanceOf({ print: a }: Mean, { print: b }: Mean): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) {
    const difference = a[index] - b[index];
    sum += difference * difference;
  }
  return sum;
}

/** The logarithm of how much more is known of one voice than of the other. */
export function imbalanceOf(a: Weighed, b: Weighed): number {
  return Math.log(Math.min(SPEAKER_TUNING.maxWeightRatio, Math.max(a.weight / b.weight, b.weight / a.weight)));
}

/** The log-odds that two voices so far apart are one speaker's. */
export function likeness(a: Weighed, b: Weighed, squaredDistance: number): number {
  const { even, perImbalance } = SPEAKER_TUNING.leastVariance;
  const least = even + perImbalance * imbalanceOf(a, b);
  const variance = Math.max(least, uncertaintyOf(a)) + Math.max(least, uncertaintyOf(b));
  const apart = variance + 2 * SPEAKER_TUNING.speakerVariance;
  return logDensity(squaredDistance, variance) - logDensity(squaredDistance, apart);
}

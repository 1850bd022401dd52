import { SAMPLE_RATE } from './speech.js';

/** Numbers from 0 up to 1, the same on every run. */
export function seededRandom(seed: number) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return state / 2 ** 32;
  };
}

export function silence(seconds: number) {
  return new Float32Array(Math.round(seconds * SAMPLE_RATE));
}

/** White with a `darkness` of 0, and a rumble near 1. */
export function noise(seconds: number, amplitude: number, darkness = 0) {
  const random = seededRandom(7);
  let level = 0;
  return silence(seconds).map(() => {
    level = darkness * level + Math.sqrt(1 - darkness ** 2) * (2 * random() - 1);
    return amplitude * level;
  });
}

/** Enough to give a good recogniser some doubts. */
export function inNoise(samples: Float32Array) {
  const hiss = noise(samples.length / SAMPLE_RATE, 0.05);
  return samples.map((sample, index) => sample + hiss[index]);
}

export function tones(seconds: number, amplitude: number, frequenciesHz: number[]) {
  return silence(seconds).map((_, index) =>
    frequenciesHz.reduce((sum, hz) => sum + amplitude * Math.sin((2 * Math.PI * hz * index) / SAMPLE_RATE), 0),
  );
}

export function join(...parts: Float32Array[]) {
  const joined = new Float32Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}

export function excerpt(samples: Float32Array, startSeconds: number, endSeconds: number) {
  return samples.subarray(Math.round(startSeconds * SAMPLE_RATE), Math.round(endSeconds * SAMPLE_RATE));
}

/** Speech in no language that a model knows. */
export function backwards(samples: Float32Array) {
  return samples.toReversed();
}

import { type Recording, SAMPLE_RATE } from './speech-sets.js';

const FULL_SCALE = 32_767;
const QUIET_GAIN = 10 ** (-30 / 20);
const OFFSET = 0.1 * FULL_SCALE;
/** Not a whole number of any model's frames or blocks. */
const SILENCE_SECONDS = 5.005;

function change(samples: Int16Array, changed: (sample: number) => number): Int16Array {
  return samples.map((sample) => Math.max(-FULL_SCALE, Math.min(FULL_SCALE, Math.round(changed(sample)))));
}

/** What microphones and recorders do to speech, none of which should change its words. The results have 16 bits. */
export const ALTERATIONS: Record<string, (samples: Int16Array) => Int16Array> = {
  quiet: (samples) => change(samples, (sample) => sample * QUIET_GAIN),
  loud: (samples) => {
    const peak = samples.reduce((greatest, sample) => Math.max(greatest, Math.abs(sample)), 1);
    return change(samples, (sample) => (sample * FULL_SCALE) / peak);
  },
  offset: (samples) => change(samples, (sample) => sample + OFFSET),
  silence: (samples) => {
    const padded = new Int16Array(Math.round(SILENCE_SECONDS * SAMPLE_RATE) + samples.length);
    padded.set(samples, padded.length - samples.length);
    return padded;
  },
};

/** The recordings after the named alterations, in turn. */
export function alter(recordings: readonly Recording[], names: readonly string[] = []): Recording[] {
  return recordings.map((recording) => ({
    ...recording,
    samples: names.reduce((samples, name) => ALTERATIONS[name](samples), recording.samples),
  }));
}

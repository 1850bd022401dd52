import CRC32 from 'crc-32';
import { seededRandom } from './random.js';
import { loadRecording, type Recording, readEntries, type SpeechSet } from './speech-sets.js';

const FULL_SCALE = 32_767;
const NOISE_SNR_DB = 5;
const BABBLE_SNR_DB = 10;
/** Of pink noise: down to about 30 Hz, as slower swings would add power that nobody hears. */
const OCTAVES = 9;
export const TALKERS = 6;

export function meanPower(samples: Int16Array | Float64Array): number {
  let energy = 0;
  for (const sample of samples) energy += sample * sample;
  return energy / Math.max(1, samples.length);
}

/** Voss's method: a sum of white noises, each of which holds its values twice as long as the one before. */
export function pinkNoise(length: number, random: () => number): Float64Array {
  const noise = new Float64Array(length);
  for (let octave = 0; octave < OCTAVES; octave++) {
    const holdSamples = 2 ** octave;
    let held = 0;
    for (let index = 0; index < length; index++) {
      // Staggered, so that the octaves do not all jump at once.
      if (index === 0 || index % holdSamples === holdSamples >> 1) held = random() - 0.5;
      noise[index] += held;
    }
  }
  return noise;
}

/** `TALKERS` of the voices at once and equally loud, each in a loop from a random place. */
function babble(length: number, voices: readonly Recording[], random: () => number): Float64Array {
  if (voices.length < TALKERS) {
    throw new Error(`Babble needs ${TALKERS} other speakers in the folder's largest set, which has ${voices.length}.`);
  }
  const sum = new Float64Array(length);
  const unused = [...voices];
  for (let talker = 0; talker < TALKERS; talker++) {
    const [{ samples }] = unused.splice(Math.floor(random() * unused.length), 1);
    const start = Math.floor(random() * samples.length);
    const gain = 1 / Math.sqrt(meanPower(samples) || 1);
    for (let index = 0; index < length; index++) sum[index] += gain * samples[(start + index) % samples.length];
  }
  return sum;
}

/** Voices for babble: each speaker's recording with the longest text, from the set with the most text. */
export async function loadVoices(sets: readonly SpeechSet[]): Promise<Recording[]> {
  const lists = await Promise.all(sets.map(readEntries));
  const sizes = lists.map((entries) => entries.reduce((size, { text }) => size + text.length, 0));
  const largest = sizes.indexOf(Math.max(...sizes));
  const shortestFirst = lists[largest].toSorted((one, other) => one.text.length - other.text.length);
  const longestOfEach = new Map(shortestFirst.map((entry) => [entry.speaker, entry]));
  return Promise.all([...longestOfEach.values()].map((entry) => loadRecording(sets[largest], entry)));
}

/** The ratio is that of the mean powers over the whole recording. A sum that would clip is turned down. */
function mix(speech: Int16Array, noise: Float64Array, snrDb: number): Int16Array {
  const gain = Math.sqrt(meanPower(speech) / (meanPower(noise) || 1) / 10 ** (snrDb / 10));
  const sum = noise.map((sample, index) => speech[index] + gain * sample);
  const peak = sum.reduce((greatest, sample) => Math.max(greatest, Math.abs(sample)), FULL_SCALE);
  return Int16Array.from(sum, (sample) => Math.round((sample * FULL_SCALE) / peak));
}

type Alteration = (speech: Int16Array, random: () => number, otherVoices: readonly Recording[]) => Int16Array;

export const ALTERATIONS: Record<string, Alteration> = {
  noise: (speech, random) => mix(speech, pinkNoise(speech.length, random), NOISE_SNR_DB),
  babble: (speech, random, otherVoices) => mix(speech, babble(speech.length, otherVoices, random), BABBLE_SNR_DB),
};

/** The sound is seeded by the recording's id, so it is the same in any selection. Only babble needs `voices`. */
export function alter(recording: Recording, names: readonly string[], voices: readonly Recording[] = []): Recording {
  const random = seededRandom(CRC32.str(recording.id));
  const otherVoices = voices.filter(({ speaker }) => speaker !== recording.speaker);
  const samples = names.reduce((altered, name) => ALTERATIONS[name](altered, random, otherVoices), recording.samples);
  return { ...recording, samples };
}

import { expect, it } from 'vitest';
import { alter, meanPower, pinkNoise, TALKERS } from '../../bench/alterations.js';
import { seededRandom } from '../../bench/random.js';

const LENGTH = 16_000;
const phase = (hertz: number, index: number) => (2 * Math.PI * hertz * index) / LENGTH;

function tone(speaker: string, hertz: number, amplitude = 3000) {
  const samples = Int16Array.from({ length: LENGTH }, (_, index) => amplitude * Math.sin(phase(hertz, index)));
  return { id: `${speaker}-1`, speaker, text: '', samples };
}

function powerAt(samples: ArrayLike<number>, hertz: number) {
  let [real, imaginary] = [0, 0];
  for (let index = 0; index < LENGTH; index++) {
    real += samples[index] * Math.cos(phase(hertz, index));
    imaginary += samples[index] * Math.sin(phase(hertz, index));
  }
  return (2 * (real ** 2 + imaginary ** 2)) / LENGTH ** 2;
}

const speech = tone('ann', 440);
const pitches = Array.from({ length: TALKERS }, (_, talker) => 1000 + 100 * talker);
const voices = [tone('ann', 700), ...pitches.map((hertz) => tone(`v${hertz}`, hertz, 5 * (hertz - 900)))];
const added = (name: string, recording = speech) =>
  alter(recording, [name], voices).samples.map((sample, index) => sample - recording.samples[index]);

it.each([
  ['noise', 5],
  ['babble', 10],
])('adds %s at %i dB, the same for the same id', (name, snrDb) => {
  expect(10 * Math.log10(meanPower(speech.samples) / meanPower(added(name)))).toBeCloseTo(snrDb, 1);
  expect(added(name)).toEqual(added(name));
  expect(added(name, { ...speech, id: 'ann-2' })).not.toEqual(added(name));
});

it('makes noise with about the same power in each octave', () => {
  const noise = pinkNoise(LENGTH, seededRandom(7));
  const octavesDb = [125, 250, 500, 1000, 2000].map((lowest) => {
    const powers = Array.from({ length: 125 }, (_, step) => powerAt(noise, lowest * (1 + step / 125)));
    return 10 * Math.log10(lowest * powers.reduce((sum, power) => sum + power));
  });
  expect(Math.max(...octavesDb) - Math.min(...octavesDb)).toBeLessThan(2);
});

it('makes babble of other speakers alone, all equally loud', () => {
  const sound = added('babble');
  expect(powerAt(sound, 700) / meanPower(sound)).toBeLessThan(1e-4);
  for (const hertz of pitches) expect(powerAt(sound, hertz) / meanPower(sound)).toBeCloseTo(1 / TALKERS, 2);
  expect(() => alter(speech, ['babble'], voices.slice(0, -1))).toThrow('Babble needs 6 other speakers');
});

it('turns a sum down rather than clip it', () => {
  const { samples } = alter(tone('ann', 440, 32_000), ['noise']);
  expect(samples.filter((sample) => Math.abs(sample) >= 32_767)).toHaveLength(1);
});

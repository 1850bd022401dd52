import fc from 'fast-check';
import { expect, it } from 'vitest';
import { EchoRemover } from '../../../server/audio/echo/echo-remover.js';
import { excerpt, join, noise, seededRandom } from '../../support/sounds.js';
import { recording } from '../../support/speech.js';
import { higher } from '../../support/voices.js';
import { f32le } from '../support/bytes.js';
import { correlation, placed, summed } from './support.js';

const [reader, other] = ['austen-0880', 'go-forward'].map((id) => recording(id).samples);
/** The first speaks, then the second, and then both at once. */
const OWN = [summed(placed(reader, 0), placed(reader, 8.5)), summed(placed(other, 4.3), placed(other, 9))];
const energyOf = (samples: Float32Array) => samples.reduce((sum, sample) => sum + sample ** 2, 0);

function remove(planes: Float32Array[], sizes = [Infinity], flushes = false) {
  const remover = new EchoRemover(planes.length, 16_000);
  const steps: Float32Array[][] = [];
  for (let [start, count] = [0, 0]; start < planes[0].length; start += sizes[count++ % sizes.length]) {
    steps.push(remover.write(planes.map((samples) => samples.subarray(start, start + sizes[count % sizes.length]))));
    if (flushes) steps.push(remover.flush());
  }
  steps.push(remover.flush());
  return planes.map((_, channel) => join(...steps.map((step) => step[channel])));
}

const fingerprint = (planes: Float32Array[]) => f32le(join(...planes)).toString('base64');
const withEchoes = (echoOf: (samples: Float32Array) => Float32Array) =>
  OWN.map((samples, channel) => summed(samples, echoOf(OWN[1 - channel])));

function inRoom(samples: Float32Array) {
  const random = seededRandom(5);
  const delays = Array.from({ length: 30 }, () => 0.3 * random());
  const reflections = delays.map((delay) =>
    placed(samples, 0.02 + delay, 0.1 * (random() - 0.5) * 0.001 ** (2 * delay)),
  );
  return summed(placed(samples, 0.02, 0.1), ...reflections);
}

it.each<[string, (samples: Float32Array) => Float32Array]>([
  ['at once', (samples) => placed(samples, 0, 0.2)],
  ['inverted', (samples) => placed(samples, 0.04, -0.1)],
  ['loudly', (samples) => placed(samples, 0.25, 0.5)],
  ['late and faintly', (samples) => placed(samples, 0.8, 0.02)],
  ['through a room', inRoom],
])('drops what echoes %s in both directions, and keeps overlapping talk', (_, echoOf) => {
  const heard = withEchoes(echoOf);
  const cleaned = remove(heard);
  for (const [channel, [start, end]] of [
    [4, 8],
    [0, 4],
  ].entries()) {
    const [before, after] = [heard, cleaned].map((planes) => energyOf(excerpt(planes[channel], start, end)));
    expect(after / before).toBeLessThan(0.02);
    expect(correlation(excerpt(cleaned[channel], 8.5, 13), excerpt(OWN[channel], 8.5, 13))).toBeGreaterThan(0.95);
  }
});

it('keeps the quieter of two who talk on and on into both microphones', () => {
  const [loud, soft] = ['austen-0870', 'austen-0890'].map((id) => recording(id).samples);
  const own = [summed(placed(reader, 0), placed(loud, 6)), summed(placed(other, 3), placed(soft, 6.5, 0.5))];
  const [, cleaned] = remove(own.map((samples, channel) => summed(samples, placed(own[1 - channel], 0, 0.3))));
  expect(correlation(excerpt(cleaned, 6.5, 12), excerpt(own[1], 6.5, 12))).toBeGreaterThan(0.97);
});

it('follows an echo whose delay changes, among several channels', () => {
  const source = summed(placed(reader, 0), placed(reader, 4));
  const echo = summed(placed(reader, 0.05, 0.1), placed(reader, 4.2, 0.2));
  const cleaned = remove([placed(other, 1), echo, source]);
  expect(energyOf(cleaned[1]) / energyOf(echo)).toBeLessThan(0.02);
  expect(fingerprint([cleaned[0], cleaned[2]])).toBe(fingerprint([placed(other, 1), source]));
});

it.each([
  ['overlapping talk', OWN],
  ['the same words in another voice', [placed(other, 0), placed(higher(other), 0.04, 0.1)]],
  ['the same sound in both channels', [placed(other, 0), placed(other, 0)]],
  ['noise', [placed(reader, 0), placed(noise(4, 0.003), 0)]],
])('changes no sample of %s, also if it is flushed all the time', (_, planes) => {
  expect(fingerprint(remove(planes))).toBe(fingerprint(planes));
  expect(fingerprint(remove(planes, [3001, 100], true))).toBe(fingerprint(planes));
});

it('gives the same samples however the audio is cut', () => {
  const heard = withEchoes((samples) => placed(samples, 0.1, 0.1));
  const whole = fingerprint(remove(heard));
  const property = fc.property(fc.array(fc.integer({ min: 1, max: 5000 }), { minLength: 2 }), (sizes) => {
    expect(fingerprint(remove(heard, sizes))).toBe(whole);
  });
  fc.assert(property, { seed: 1, numRuns: 3, examples: [[[256]]] });
});

it('holds back no more than a frame of a speaker and of a silent listener', () => {
  const planes = [reader, new Float32Array(reader.length)];
  for (const { length } of new EchoRemover(2, 16_000).write(planes)) expect(reader.length - length).toBeLessThan(512);
});

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { recording } from '../../support/speech.js';
import { cut } from '../support/bytes.js';
import { correlation, decode, fingerprint, fixture, id3Tag, withFlippedByte } from './support.js';

const speech = recording('go-forward').samples;
/** These say where the recording starts, so the codec's delay can be taken off. */
const TIMED = ['mono-16k.mp3', 'left-44k.mp3', 'left.opus', 'vorbis.ogg', 'vorbis.webm', 'video.webm'];

describe.each(TIMED)('%s', (name) => {
  const bytes = fixture(name);

  it('gives the recording, in time with the original', async () => {
    const { samples, warnings } = await decode([bytes]);
    expect(warnings).toEqual([]);
    expect(Math.abs(samples.length - speech.length)).toBeLessThan(1000);
    expect(correlation(samples, speech)).toBeGreaterThan(0.9);
  });

  it('gives the same samples however it is cut, and most of them before the end', async () => {
    const whole = fingerprint(await decode([bytes]));
    const property = fc.asyncProperty(fc.array(fc.integer({ min: 1, max: 3000 }), { minLength: 1 }), async (sizes) => {
      const decoded = await decode(cut(bytes, sizes));
      expect(fingerprint(decoded)).toBe(whole);
      expect(decoded.countBeforeEnd).toBeGreaterThan(0.9 * speech.length);
    });
    await fc.assert(property, { seed: 3, numRuns: 3, examples: [[[1]]] });
  });

  it('gives what there is when it is cut off, and warns', async () => {
    const { samples, warnings } = await decode([bytes.subarray(0, Math.floor(0.7 * bytes.length))]);
    expect(warnings).toEqual(['truncated_audio']);
    expect(samples.length).toBeGreaterThan(0.3 * speech.length);
    expect(correlation(samples, speech)).toBeGreaterThan(0.9);
  });

  it('is recognised where raw audio was declared, with a warning', async () => {
    const { samples, warnings } = await decode([bytes], { encoding: 's16le' });
    expect(warnings).toEqual(['encoding_ignored']);
    expect(samples).toEqual((await decode([bytes])).samples);
  });
});

it('reads MP3 with no header, behind a tag, and from the middle of a frame', async () => {
  const bytes = fixture('bare-8k.mp3');
  const bare = await decode([bytes]);
  expect(bare.samples.length / speech.length).toBeCloseTo(1.05, 1);
  expect(fingerprint(await decode([id3Tag(5000), bytes]))).toBe(fingerprint(bare));
  expect((await decode([bytes.subarray(1001)])).samples.length).toBeGreaterThan(0.7 * speech.length);
});

it('reads FLAC in Ogg without loss', async () => {
  const { samples } = await decode([fixture('first-second.oga')]);
  expect(samples).toHaveLength(16_000);
  expect(correlation(samples, speech)).toBeCloseTo(1, 9);
});

it.each(['left.opus', 'video.webm'])('goes on when a recorder starts again: %s', async (name) => {
  const { length } = (await decode([fixture(name)])).samples;
  const { samples, warnings } = await decode([fixture(name), fixture(name)]);
  expect([samples.length, warnings]).toEqual([2 * length, []]);
});

it('keeps time across a damaged page of Ogg', async () => {
  const bytes = fixture('left.opus');
  const { samples, warnings } = await decode([withFlippedByte(bytes, 2000)]);
  expect(warnings).toEqual(['damaged_audio']);
  expect(Math.abs(samples.length - speech.length)).toBeLessThan(1000);
});

it.each(['left-44k.mp3', 'left.opus'])('takes one channel of %s if asked', async (name) => {
  const loudest = async (channel: number) => Math.max(...(await decode([fixture(name)], { channel })).samples);
  expect(await loudest(0)).toBeGreaterThan(10 * (await loudest(1)));
  await expect(loudest(2)).rejects.toThrow('channel is 2, but the audio has at most channels 0 to 1');
});

it.each([
  ['speex.ogg', 'Ogg with Speex'],
  ['silent-video.webm', 'video with no sound'],
])('refuses %s by name', async (name, cause) => {
  const refusal = { code: 'unsupported_audio', message: expect.stringContaining(cause) };
  await expect(decode([fixture(name)])).rejects.toMatchObject(refusal);
});

import { describe, expect, it } from 'vitest';
import { toMuLaw } from '../../../bench/telephone.js';
import { type AudioFormat, AudioInput } from '../../../server/audio/audio-input.js';
import { DcBlocker } from '../../../server/audio/dc-blocker.js';
import { decodeAudio } from '../../../server/audio/decode-audio.js';
import { recording, recordings } from '../../support/speech.js';
import { cut, f32le, s16le, wav } from '../support/bytes.js';
import { correlation, decode } from './support.js';

const speech = recording('austen-0870').samples;
const excerpt = speech.subarray(0, 48_000);
const mulaw = (samples: Float32Array) => Uint8Array.from(samples, toMuLaw);

describe('a wrong encoding', () => {
  it.each<[AudioFormat['encoding'], string, Uint8Array]>([
    ['s16le', 'f32le', f32le(excerpt)],
    ['s16le', 'big-endian', s16le(excerpt).swap16()],
    ['s16le', 'base64', Buffer.from(s16le(excerpt).toString('base64'))],
    ['s16le', 'mulaw', mulaw(excerpt)],
    ['f32le', 's16le', s16le(excerpt)],
    ['f32le', 'scale of integers', f32le(excerpt.map((sample) => sample * 32_767))],
    ['mulaw', 's16le', s16le(excerpt)],
  ])('declared as %s gets advice that names %s', async (encoding, name, bytes) => {
    const { warnings, advice } = await decode([bytes], { encoding });
    expect(advice[warnings.indexOf('suspect_encoding')]).toContain(name);
  });

  it.each([0.03, 1, 8])('is not suspected of speech at a gain of %d', async (gain) => {
    for (const { samples } of recordings) {
      const scaled = samples.subarray(0, 40_000).map((sample) => Math.max(-1, Math.min(1, gain * sample)));
      for (const [encoding, encode] of Object.entries({ s16le, f32le, mulaw })) {
        expect((await decode([encode(scaled)], { encoding } as AudioFormat)).warnings).toEqual([]);
      }
    }
  });
});

describe('the pace of raw audio', () => {
  /** Sends 100 ms of `bytesPerSecond` at a time, on a clock of its own. */
  async function adviceFor(bytes: Uint8Array, bytesPerSecond: number, sampleRate: number): Promise<string[]> {
    const advice: string[] = [];
    const input = new AudioInput({ encoding: 's16le', sampleRate }, 16_000, (_code, message) => advice.push(message));
    for (const [index, chunk] of cut(bytes, [bytesPerSecond / 10]).entries()) {
      input.noteArrival(chunk.length, 100 * index);
      for await (const _ of input.write(chunk));
    }
    input.close();
    return advice;
  }

  it('betrays a sample rate that is too low or too high', async () => {
    const at48k = s16le(await decodeAudio(wav(s16le(speech)), 48_000));
    expect(await adviceFor(at48k, 96_000, 16_000)).toEqual([expect.stringContaining('48000 Hz')]);
    expect(await adviceFor(s16le(speech), 32_000, 48_000)).toEqual([expect.stringContaining('16000 Hz')]);
  });

  it('is not held against live audio, or a recording that is sent at twice its pace', async () => {
    expect(await adviceFor(s16le(speech), 32_000, 16_000)).toEqual([]);
    expect(await adviceFor(Buffer.concat([s16le(speech), s16le(speech)]), 64_000, 16_000)).toEqual([]);
  });
});

it.each([[[1, -1]], [[1, -0.8]], [[1, 1, -1, -1]]])(
  'inverts channels that would cancel the others: %j',
  async (gains) => {
    const bytes = f32le(Array.from(speech).flatMap((sample) => gains.map((gain) => gain * sample)));
    const format = { encoding: 'f32le', channels: gains.length } as const;
    const { samples, warnings } = await decode([bytes], format);
    expect(warnings).toEqual(['channels_cancel']);
    expect(Math.abs(correlation(samples, speech))).toBeGreaterThan(0.99);
    expect(Math.max(...samples)).toBeGreaterThan(0.45 * Math.max(...speech));
    expect((await decode(cut(bytes, [1000, 77]), format)).samples).toEqual(samples);
  },
);

it('mixes two voices on channels of their own as they are', async () => {
  const other = speech.toReversed();
  const bytes = f32le(Array.from(speech).flatMap((sample, index) => [sample, other[index]]));
  const { samples, warnings } = await decode([bytes], { encoding: 'f32le', channels: 2 });
  expect(warnings).toEqual([]);
  expect(
    correlation(
      samples,
      speech.map((sample, index) => sample + other[index]),
    ),
  ).toBeGreaterThan(0.999);
});

it('takes out a constant offset, and leaves speech and digital silence', () => {
  const filtered = new DcBlocker(16_000).filter(speech.map((sample) => sample + 0.3));
  expect(correlation(filtered, speech)).toBeGreaterThan(0.98);
  expect(new Set(new DcBlocker(16_000).filter(new Float32Array(1000).fill(0.3)))).toEqual(new Set([0]));
});

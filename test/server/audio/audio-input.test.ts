import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { type AudioFormat, AudioInput } from '../../../server/audio/audio-input.js';
import { PacketJoiner, PageReader } from '../../../server/audio/compressed/ogg-pages.js';
import { decodeAudio } from '../../../server/audio/decode-audio.js';
import { Junk } from '../../../server/audio/junk.js';
import { recording } from '../../support/speech.js';
import { asStereo48k, cut, f32le, formatChunk, riff, riffChunk, s16le, wav } from '../support/bytes.js';
import { decode, fingerprint, fixture, id3Tag, withFlippedByte } from './support.js';

const speech = recording('go-forward');
const flac = readFileSync(speech.path);
const stereoFlac = readFileSync(new URL('stereo-24-bit.flac', import.meta.url));
const FLAC_FRAME_SAMPLES = flac.readUInt16BE(10);

function tone(hertz: number, sampleRate: number, seconds: number): Float32Array {
  return Float32Array.from(
    { length: sampleRate * seconds },
    (_, i) => 0.5 * Math.sin((2 * Math.PI * hertz * i) / sampleRate),
  );
}

describe('WAV', () => {
  const halves = [0, 0.5, -0.5, -1];
  it.each([
    ['8-bit', { bits: 8 }, Buffer.of(128, 192, 64, 0), halves],
    ['16-bit', {}, Int16Array.of(0, 2 ** 14, -(2 ** 14), -(2 ** 15)), halves],
    ['24-bit', { bits: 24 }, Buffer.of(1, 0, 0, 0, 0, 0x40, 0xff, 0xff, 0xff), [2 ** -23, 0.5, -(2 ** -23)]],
    ['32-bit', { bits: 32 }, Int32Array.of(0, 2 ** 30, -(2 ** 30), -(2 ** 31)), halves],
    ['float', { tag: 3, bits: 32 }, Float32Array.from(halves), halves],
    ['double', { tag: 3, bits: 64 }, Float64Array.from(halves), halves],
    ['extensible float', { tag: 3, bits: 32, extensible: true }, Float32Array.from(halves), halves],
    ['mu-law', { tag: 7, bits: 8 }, Buffer.of(0xff, 0x80, 0, 0xef), [0, 32_124, -32_124, 132].map((n) => n / 2 ** 15)],
    ['A-law', { tag: 6, bits: 8 }, Buffer.of(0xd5, 0x55, 0xaa, 0x2a), [8, -8, 32_256, -32_256].map((n) => n / 2 ** 15)],
    ['stereo', { channels: 2 }, Int16Array.of(2 ** 14, 0, -(2 ** 14), 2 ** 14), [0.25, 0]],
  ])('reads %s, a byte at a time', async (_name, format, data, samples) => {
    const bytes = wav(new Uint8Array(data.buffer, data.byteOffset, data.byteLength), format);
    expect(await decode(cut(bytes, [1]))).toMatchObject({ samples, warnings: [] });
  });

  it.each([
    ['at the low end, with the sign above', Int32Array.of(2 ** 22, -(2 ** 22), 2 ** 8)],
    ['at the low end, with zeros above', Int32Array.of(2 ** 22, 2 ** 24 - 2 ** 22, 2 ** 8)],
    ['at the high end', Int32Array.of(2 ** 30, -(2 ** 30), 2 ** 16)],
  ])('reads 24 bits in 4 bytes %s', async (_name, data) => {
    const format = formatChunk({ bits: 32 });
    format.writeUInt16LE(24, 22);
    const bytes = riff(format, riffChunk('data', new Uint8Array(data.buffer)));
    expect(await decode([bytes])).toMatchObject({ samples: [0.5, -0.5, 2 ** -15], warnings: [] });
  });

  const half = Buffer.of(0, 0x40);

  it('skips other chunks, of odd length too, before and after the audio', async () => {
    const other = riffChunk('LIST', Buffer.from('data fmt '));
    const bytes = riff(other, formatChunk(), other, riffChunk('data', half), other);
    expect(await decode(cut(bytes, [1]))).toMatchObject({ samples: [0.5], warnings: [] });
  });

  it.each([0, 0x7ffff000, 0xffffffff])('reads to the end when the length is given as %d', async (statedBytes) => {
    const bytes = riff(formatChunk(), riffChunk('data', half, statedBytes));
    expect(await decode([bytes, half])).toMatchObject({ samples: [0.5, 0.5], warnings: [] });
  });

  it.each([
    [20, []],
    [46, [0.5]],
    [47, [0.5]],
  ])('warns when it is cut off after %d bytes', async (length, samples) => {
    const bytes = wav(Buffer.concat([half, half])).subarray(0, length);
    expect(await decode([bytes])).toMatchObject({ samples, warnings: ['truncated_audio'] });
  });

  it.each([
    [wav(half, { channels: 0 }), 'invalid_audio', 'channels as 0'],
    [wav(half, { sampleRate: 1 }), 'invalid_audio', 'sampleRate as 1'],
    [riff(riffChunk('data', half)), 'invalid_audio', 'no fmt chunk'],
    [riff(riffChunk('fmt ', half)), 'invalid_audio', 'too short'],
  ])('refuses a header that it cannot use (%#)', async (bytes, code, cause) => {
    await expect(decode([bytes])).rejects.toMatchObject({ code, message: expect.stringContaining(cause) });
  });
});

describe('FLAC', () => {
  it('gives exactly the samples of the same recording as WAV', async () => {
    expect(fingerprint(await decode([flac]))).toBe(fingerprint(await decode([wav(s16le(speech.samples))])));
  });

  it('mixes down 24-bit stereo', async () => {
    const left = (index: number) => ((index * 7919) % 2 ** 24) - 2 ** 23;
    const samples = Array.from({ length: 5000 }, (_, index) => (left(index) + 300 * index) / 2 ** 24);
    expect(await decode(cut(stereoFlac, [1]), {}, 11_025)).toMatchObject({ samples, warnings: [] });
  });

  it('passes over ID3 tags at either end', async () => {
    const tagged = Buffer.concat([id3Tag(300), flac, Buffer.from('TAG'.padEnd(128))]);
    expect(fingerprint(await decode(cut(tagged, [5, 1000])))).toBe(fingerprint(await decode([flac])));
  });

  it('gives what there is of a file that is cut off, and warns', async () => {
    const { samples, warnings } = await decode([flac.subarray(0, 30_000)]);
    expect(warnings).toEqual(['truncated_audio']);
    expect(samples.length).toBeGreaterThan(speech.samples.length / 2);
    expect(samples).toEqual((await decode([flac])).samples.slice(0, samples.length));
  });

  it.each([15_000, flac.length - 4000, flac.indexOf('\xff\xf8\xc5', 15_000, 'latin1')])(
    'puts silence in place of frames damaged at byte %d',
    async (offset) => {
      const intact = await decode([flac]);
      const { samples, warnings } = await decode([withFlippedByte(flac, offset)]);
      const changed = samples.filter((sample, index) => sample !== intact.samples[index]);
      expect(warnings).toEqual(['damaged_audio']);
      expect(samples).toHaveLength(intact.samples.length);
      expect(new Set(changed)).toEqual(new Set([0]));
      expect(changed.length).toBeLessThanOrEqual(2 * FLAC_FRAME_SAMPLES);
    },
  );

  it('starts at 0 if its frames were copied from the middle of another, but not if its first is damaged', async () => {
    const [first, later] = [0, 15_000].map((offset) => flac.indexOf('\xff\xf8\xc5', offset, 'latin1'));
    const { samples, warnings } = await decode([flac.subarray(0, first), flac.subarray(later)]);
    expect(warnings).toEqual([]);
    expect(samples.length).toBeLessThan(speech.samples.length);
    expect(samples).toEqual((await decode([flac])).samples.slice(-samples.length));
    const damaged = await decode([withFlippedByte(flac, first + 100)]);
    expect([damaged.samples.length, damaged.warnings]).toEqual([speech.samples.length, ['damaged_audio']]);
  });

  it('gives up its last frame on a flush', async () => {
    expect(await decode([flac, 'flush'])).toMatchObject({ countBeforeEnd: speech.samples.length, warnings: [] });
  });

  it('refuses a file that is all frame headers', async () => {
    const start = flac.indexOf('\xff\xf8\xc5', 0, 'latin1');
    const headers = Buffer.alloc(100_000, flac.subarray(start, start + 7));
    await expect(decode([flac.subarray(0, start), headers])).rejects.toMatchObject({ code: 'invalid_audio' });
  });

  it('refuses a file without STREAMINFO', async () => {
    await expect(decode([withFlippedByte(flac, 4)])).rejects.toMatchObject({ code: 'invalid_audio' });
  });
});

describe('raw audio', () => {
  it('clips floats, and silences those that are not finite with one warning', async () => {
    const decoded = await decode([f32le([Number.NaN, Infinity, -Infinity, 7, -7, 0.25])], { encoding: 'f32le' });
    expect(decoded).toMatchObject({ samples: [0, 0, 0, 1, -1, 0.25], warnings: ['damaged_audio'] });
  });

  it('warns when it ends inside a sample', async () => {
    const decoded = await decode([Buffer.of(0, 0x40, 0)], { encoding: 's16le' });
    expect(decoded).toMatchObject({ samples: [0.5], warnings: ['truncated_audio'] });
  });
});

describe('other formats', () => {
  it.each([
    ['base64', Buffer.from(wav(Buffer.alloc(0)).toString('base64'))],
    ['HTML', Buffer.from('<!doctype html>')],
    ['without its header', Buffer.of(0x1f, 0x43, 0xb6, 0x75)],
    ['give its encoding', Buffer.of(0xff, 0xff)],
  ])('are refused with the words "%s"', async (name, head) => {
    const decoding = decode(cut(Buffer.concat([head, Buffer.alloc(20)]), [1]));
    await expect(decoding).rejects.toMatchObject({ code: 'unsupported_audio', message: expect.stringContaining(name) });
  });

  it.each([
    ['AAC', Buffer.of(0xff, 0xf1)],
    ['AAC', Buffer.concat([id3Tag(200), Buffer.of(0xff, 0xf1)])],
    ['AIFF', Buffer.from('FORM\0\0\0\0AIFF')],
    ['AMR', Buffer.from('#!AMR\n')],
    ['ADPCM', wav(Buffer.alloc(2), { tag: 17, bits: 4, channels: 2 })],
    ['MP4', fixture('aac.m4a')],
  ])('say that %s needs ffmpeg, where there is none', async (name, head) => {
    vi.stubEnv('PATH', '');
    const decoding = decode(cut(Buffer.concat([head, Buffer.alloc(20)]), [1])).finally(vi.unstubAllEnvs);
    const message = expect.stringMatching(new RegExp(`${name}.*ffmpeg.*PATH`));
    await expect(decoding).rejects.toMatchObject({ code: 'unsupported_audio', message });
  });

  it('include Opus packets with no container, which are refused within a quarter of a second of them', async () => {
    const pages = new PageReader();
    const joiner = new PacketJoiner();
    const packets: Uint8Array[] = [];
    pages.push(fixture('left.opus'));
    for (let page = pages.next(); page; page = pages.next()) {
      for (const packet of joiner.packetsOf(page, false)) packets.push(packet.slice());
    }
    const input = new AudioInput({}, 16_000, () => {});
    const writing = async () => {
      for (const packet of packets.slice(2, 15)) await input.write(packet).next();
    };
    await expect(writing()).rejects.toMatchObject({
      code: 'unsupported_audio',
      message: expect.stringContaining('Opus'),
    });
  });

  it('include any live stream that has shown no signature for a second', () => {
    const junk = new Junk();
    const bytes = flac.subarray(10_000, 13_000);
    junk.add(bytes, false);
    junk.notePiece(bytes, 0);
    junk.notePiece(bytes, 900);
    expect(() => junk.notePiece(bytes, 1100)).toThrow('Opus packets in Ogg');
  });

  it('include a few stray bytes, but not an empty stream', async () => {
    await expect(decode([Buffer.from('hi')])).rejects.toMatchObject({ code: 'unsupported_audio' });
    expect(await decode([Buffer.alloc(0)])).toMatchObject({ samples: [], warnings: [] });
  });
});

describe('resampling', () => {
  /** Away from `start` and the end, where the filter meets silence. */
  function worstError(samples: number[], hertz: number, start = 0): number {
    const errors = tone(hertz, 16_000, 1).map((exact, index) => Math.abs(samples[index] - exact));
    return Math.max(...errors.subarray(start + 800, -800));
  }

  it.each([1000, 8000, 11_025, 22_050, 44_100, 48_000, 192_000])(
    'keeps the length and the phase at %d Hz',
    async (sampleRate) => {
      const hertz = Math.min(440, sampleRate / 4);
      const { samples } = await decode([f32le(tone(hertz, sampleRate, 1))], { encoding: 'f32le', sampleRate });
      expect(samples).toHaveLength(16_000);
      expect(worstError(samples, hertz)).toBeLessThan(0.002);
    },
  );

  it('gives all of the audio on a flush, and keeps the time after it', async () => {
    const [first, second] = cut(f32le(tone(440, 48_000, 1)), [96_000]);
    const format = { encoding: 'f32le', sampleRate: 48_000 } as const;
    expect((await decode([first, 'flush'], format)).countBeforeEnd).toBe(8000);
    const { samples } = await decode([first, 'flush', 'flush', second], format);
    expect(samples).toHaveLength(16_000);
    expect(worstError(samples, 440, 8000)).toBeLessThan(0.002);
  });

  it('removes what lies above the new band', async () => {
    const { samples } = await decode([f32le(tone(12_000, 48_000, 1))], { encoding: 'f32le', sampleRate: 48_000 });
    expect(Math.max(...samples.slice(100, -100))).toBeLessThan(0.001);
  });
});

describe('however the bytes are cut', () => {
  const excerpt = speech.samples.subarray(8000, 14_000);
  it.each<[string, Uint8Array, AudioFormat]>([
    ['FLAC', flac, {}],
    ['damaged FLAC', withFlippedByte(flac, 15_000), {}],
    ['resampled FLAC', stereoFlac, {}],
    ['stereo WAV at 48 kHz', wav(s16le(asStereo48k(excerpt)), { channels: 2, sampleRate: 48_000 }), {}],
    ['floats at 44.1 kHz', f32le(excerpt), { encoding: 'f32le', sampleRate: 44_100 }],
    ['mu-law at 8 kHz', s16le(excerpt), { encoding: 'mulaw', sampleRate: 8000 }],
  ])('%s gives the same samples, bit for bit', async (_name, bytes, format) => {
    const whole = fingerprint(await decode([bytes], format));
    const sizes = fc.array(fc.oneof(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 1, max: 9000 })), {
      minLength: 1,
    });
    const property = fc.asyncProperty(sizes, async (pieceSizes) => {
      expect(fingerprint(await decode(cut(bytes, pieceSizes), format))).toBe(whole);
    });
    await fc.assert(property, { seed: 1, numRuns: 10, examples: [[[1]]] });
  });
});

it('decodeAudio gives a whole recording at the rate asked for, and refuses a part of one', async () => {
  expect(await decodeAudio(flac, 8000)).toHaveLength(Math.round(speech.samples.length / 2));
  await expect(decodeAudio(flac.subarray(0, 30_000), 8000)).rejects.toMatchObject({ code: 'invalid_audio' });
});

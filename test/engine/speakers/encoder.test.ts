import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { decodeAudio } from '../../../dist/server/index.js';
import { alone } from '../../../engine/kernels/work-sharing.js';
import { Arena } from '../../../engine/memory/arena.js';
import { Heap, RESERVED_BYTES } from '../../../engine/memory/heap.js';
import { openBundle } from '../../../engine/model/bundle.js';
import { SpeakerEncoder } from '../../../engine/speakers/encoder/speaker-encoder.js';
import { dot } from '../../../engine/speakers/voice.js';
import { s16le, wav } from '../../server/support/bytes.js';
import { builtInBundle } from '../../support/engine.js';
import { excerpt } from '../../support/sounds.js';
import { recording, SAMPLE_RATE } from '../../support/speech.js';

const MEGABYTE = 2 ** 20;
/** What `export-speakers` got from the float32 model. */
const REFERENCE: { start: number; end: number; print: number[] }[] = JSON.parse(
  readFileSync(new URL('../../fixtures/speakers/go-forward.json', import.meta.url), 'utf8'),
);

function encoderAt(sampleRate: number) {
  const [heap, bytes] = [Heap.create(16 * MEGABYTE), builtInBundle('speakers')];
  heap.u8.set(bytes, RESERVED_BYTES);
  const arena = new Arena(heap, { address: 8 * MEGABYTE, bytes: 8 * MEGABYTE });
  return new SpeakerEncoder(arena, openBundle(heap.bytes(RESERVED_BYTES, bytes.length)), sampleRate, alone());
}

const encoder = encoderAt(SAMPLE_RATE);
const toInt16 = (samples: Float32Array) => Int16Array.from(samples, (sample) => Math.round(32_767 * sample));
const cosine = (a: Float32Array, b: Float32Array) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
const units = REFERENCE.map(({ start, end }) => toInt16(excerpt(recording('go-forward').samples, start, end)));

it('gives the prints of the float32 model', () => {
  for (const [index, print] of encoder.printsOf(units).entries()) {
    expect(cosine(print, Float32Array.from(REFERENCE[index].print))).toBeGreaterThan(0.995);
  }
});

it('gives a unit the same print in any batch', () => {
  const many = Array.from({ length: 20 }, (_, index) => units[index % units.length]);
  expect(encoder.printsOf(many).slice(-5, -2)).toEqual(units.flatMap((unit) => encoder.printsOf([unit])));
});

it('gives digital silence a finite print', () => {
  expect(encoder.printsOf([new Int16Array(4000)])[0].every(Number.isFinite)).toBe(true);
});

it("gives telephone audio about the same print at a telephone model's rate", async () => {
  const narrow = await decodeAudio(readFileSync(recording('go-forward').path), 8000);
  const wide = await decodeAudio(wav(s16le(narrow), { sampleRate: 8000 }), SAMPLE_RATE);
  const [own] = encoderAt(8000).printsOf([toInt16(narrow.subarray(4000, 16_000))]);
  const [usual] = encoder.printsOf([toInt16(wide.subarray(8000, 32_000))]);
  expect(cosine(own, usual)).toBeGreaterThan(0.9);
});

import { expect, it } from 'vitest';
import { excerpt, noise, silence } from '../../support/sounds.js';
import { recording } from '../../support/speech.js';
import { interleaved } from '../../support/voices.js';
import { cut, formatChunk, riff, riffChunk, s16le } from '../support/bytes.js';
import { correlation, decode, fingerprint, placed, summed } from './support.js';

const [dialogue, aside] = ['go-forward', 'austen-0880'].map((id) => recording(id).samples);
const crowd = ['austen-0870', 'austen-0890', 'austen-0920'].map((id) =>
  placed(excerpt(recording(id).samples, 0.3, 5), 0, 0.5),
);
const quiet = placed(silence(1), 0);
const centre = placed(dialogue, 0.3);
const FILM = [crowd[0], crowd[1], centre, quiet, crowd[2], quiet];

function surroundWav(planes: Float32Array[], mask?: number) {
  const format = formatChunk({ channels: planes.length, extensible: mask !== undefined });
  if (mask) format.writeUInt32LE(mask, 28);
  return riff(format, riffChunk('data', s16le(interleaved(planes.map((samples) => excerpt(samples, 0, 7))))));
}

async function likenessTo(wanted: Float32Array, bytes: Uint8Array, start = 0, end = 7) {
  const { samples } = await decode([bytes]);
  expect(samples).toHaveLength(7 * 16_000);
  return correlation(excerpt(Float32Array.from(samples), start, end), excerpt(wanted, start, end));
}

it.each([
  ['5.1', FILM, 0x3f],
  ['5.1 with a plain header', FILM, undefined],
  ['5.0', FILM.toSpliced(3, 1), 0x37],
  ['7.1', [...FILM, placed(noise(7, 0.1), 0), quiet], 0x63f],
])('takes the centre of %s, also in its pauses', async (_, planes, mask) => {
  expect(await likenessTo(centre, surroundWav(planes, mask), 0, 4)).toBeGreaterThan(0.99);
});

it.each([
  ['right after the centre', centre, 2.6],
  ['right before the centre', placed(dialogue, 2.6), 0],
  ['with a silent centre', quiet, 0],
  ['with noise in the centre', placed(noise(7, 0.01), 0), 0],
])('keeps speech at the sides %s', async (_, middle, start) => {
  const side = placed(aside, start);
  const bytes = surroundWav([side, side, middle, quiet, quiet, quiet], 0x3f);
  expect(await likenessTo(side, bytes, start + 0.1, start + 2.8)).toBeGreaterThan(0.97);
});

it.each([
  ['six microphones, though labelled 5.1', FILM.with(3, placed(aside, 0)), 0x3f],
  ['channels that are labelled as no speakers', FILM, 0],
  ['quadraphony', FILM.slice(0, 4), 0x33],
  ['five microphones that hear one voice', [0, 1, 2, 3, 4].map((at) => placed(dialogue, 0.3 + at / 2000)), 0x37],
])('mixes %s', async (_, planes, mask) => {
  expect(await likenessTo(summed(...planes), surroundWav(planes, mask))).toBeGreaterThan(0.999);
});

it('gives the same samples however it is cut, all of them on a flush, and any channel if asked', async () => {
  const bytes = surroundWav(FILM, 0x3f);
  expect(fingerprint(await decode(cut(bytes, [7, 9001, 333])))).toBe(fingerprint(await decode([bytes])));
  expect((await decode([bytes, 'flush'])).countBeforeEnd).toBe(7 * 16_000);
  expect(correlation((await decode([bytes], { channel: 1 })).samples, FILM[1])).toBeGreaterThan(0.999);
  expect((await decode([bytes], { multichannel: true })).planes).toHaveLength(6);
});

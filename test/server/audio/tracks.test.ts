import { expect, it } from 'vitest';
import { BoxOutline } from '../../../server/audio/compressed/mp4-boxes.js';
import { cut } from '../support/bytes.js';
import { decode } from './support.js';

function element(id: string, ...parts: (Uint8Array | number)[]): Buffer {
  const body = Buffer.concat(parts.map((part) => (typeof part === 'number' ? Buffer.of(part) : part)));
  return Buffer.concat([Buffer.from(id, 'hex'), Buffer.of(0x40 | (body.length >> 8), body.length & 0xff), body]);
}

const [NOT_DEFAULT, DEFAULT] = [element('88', 0), element('88', 1)];
const [DISABLED, COMMENTARY] = [element('b9', 0), element('55af', 1)];

/** Track n has one sample, of n / 128. */
function matroska(tracks: Buffer[][]): Buffer {
  const audio = element('e1', element('b5', 0x46, 0x7a, 0, 0), element('6264', 8));
  const entries = tracks.map((fields, index) =>
    element('ae', element('d7', index + 1), element('86', Buffer.from('A_PCM/INT/LIT')), audio, ...fields),
  );
  const blocks = tracks.map((_, index) => element('a3', 0x81 + index, 0, 0, 0, 129 + index));
  const cluster = element('1f43b675', element('e7', 0), ...blocks);
  return Buffer.concat([element('1a45dfa3'), element('18538067', element('1654ae6b', ...entries), cluster)]);
}

it.each([
  [1, [[], []]],
  [1, [[NOT_DEFAULT], [NOT_DEFAULT]]],
  [2, [[NOT_DEFAULT], []]],
  [2, [[DEFAULT, DISABLED], [NOT_DEFAULT]]],
  [2, [[COMMENTARY], []]],
  [2, [[NOT_DEFAULT, element('86', Buffer.from('A_AAC'))], [DEFAULT]]],
  [3, [[NOT_DEFAULT], [NOT_DEFAULT], [DEFAULT], [DEFAULT]]],
])('takes track %i of Matroska (%#)', async (number, tracks) => {
  expect(await decode(cut(matroska(tracks), [1]))).toMatchObject({ samples: [number / 128], warnings: [] });
});

function box(type: string, ...parts: Uint8Array[]): Buffer {
  const bytes = Buffer.concat([Buffer.from(`....${type}`), ...parts]);
  bytes.writeUInt32BE(bytes.length);
  return bytes;
}

function track(kind: string, flags: number): Buffer {
  const handler = box('hdlr', Buffer.alloc(8), Buffer.from(kind), Buffer.alloc(13));
  return box('trak', box('tkhd', Buffer.of(0, 0, 0, flags), Buffer.alloc(80)), box('mdia', handler), Buffer.alloc(4));
}

it.each([
  [0, [track('soun', 2), track('soun', 2)]],
  [0, [track('vide', 3), track('soun', 3), track('soun', 3)]],
  [1, [track('soun', 2), track('vide', 3), track('soun', 3)]],
])('takes sound track %i of MP4 (%#)', (soundTrack, tracks) => {
  const outline = new BoxOutline();
  for (const byte of cut(Buffer.concat([box('moov', ...tracks), box('mdat')]), [1])) outline.push(byte);
  expect([outline.soundTrack, outline.isWhole]).toEqual([soundTrack, true]);
});

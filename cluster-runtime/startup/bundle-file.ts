/** Reads bundles from their files. */
import { open, stat } from 'node:fs/promises';
import zlib from 'node:zlib';
import CRC32 from 'crc-32';
import { HEADER, headerField, verifyHeader } from '../../engine/model/bundle.js';
import { naming } from './file-errors.js';

const PIECE_BYTES = 8 * 2 ** 20;
/** Most of a read's time goes to mapping fresh pages, which several threads can do at once. */
const PIECES_AHEAD = 3;
const MAX_MANIFEST_BYTES = 64 * 2 ** 20;

export async function isFile(path: string): Promise<boolean> {
  return (await stat(path).catch(() => undefined))?.isFile() ?? false;
}

/** Goes on from `crc`. Node's own is many times quicker, but absent before 20.15. */
export function crc32(bytes: Uint8Array, crc = 0): number {
  return zlib.crc32 ? zlib.crc32(bytes, crc) : CRC32.buf(bytes, crc) >>> 0;
}

/** Returns the part of `bytes` that the file had enough for. `onPiece` sees it in order, while the rest is being read. */
export async function readInto(
  bytes: Uint8Array,
  path: string,
  start: number,
  onPiece?: (piece: Uint8Array) => void,
): Promise<Uint8Array> {
  const reads: Promise<Uint8Array>[] = [];
  const read = (index: number): void => {
    const offset = index * PIECE_BYTES;
    if (offset >= bytes.length) return;
    reads[index] = readPiece(bytes.subarray(offset, offset + PIECE_BYTES), path, start + offset);
    // It is awaited in its turn.
    reads[index].catch(() => {});
  };
  for (let index = 0; index < PIECES_AHEAD; index++) read(index);
  let filled = 0;
  for (let index = 0; index < reads.length; index++) {
    const piece = await reads[index];
    read(index + PIECES_AHEAD);
    onPiece?.(piece);
    filled += piece.length;
  }
  return bytes.subarray(0, filled);
}

/** Each piece opens the file for itself, since Deno's reads of one handle share a position. */
async function readPiece(bytes: Uint8Array, path: string, start: number): Promise<Uint8Array> {
  const file = await naming(path, open(path));
  let filled = 0;
  try {
    for (let read = 1; read > 0 && filled < bytes.length; filled += read) {
      read = (await naming(path, file.read(bytes, filled, bytes.length - filled, start + filled))).bytesRead;
    }
  } finally {
    await file.close();
  }
  return bytes.subarray(0, filled);
}

/** What a bundle says of itself, unverified. Nothing if that cannot be read: loading it will then say why. */
export async function peekManifest<Manifest>(path: string): Promise<Partial<Manifest>> {
  try {
    const header = await readInto(new Uint8Array(HEADER.bytes), path, 0);
    verifyHeader(path, header);
    const offset = headerField(header, HEADER.manifestOffset);
    const bytes = new Uint8Array(Math.min(headerField(header, HEADER.totalBytes) - offset, MAX_MANIFEST_BYTES));
    const text = await readInto(bytes, path, offset - headerField(header, HEADER.borrowedBytes));
    return { ...JSON.parse(new TextDecoder().decode(text)) };
  } catch {
    return {};
  }
}

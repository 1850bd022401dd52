import type { ByteQueue } from './byte-queue.js';

const ID3_HEADER_BYTES = 10;
const ID3_V1_BYTES = 128;
const APE_HEADER_BYTES = 32;

/** The length of the ID3v2 tag that the queue begins with, or 0. */
export function id3TagBytes(queue: ByteQueue): number {
  if (queue.length < ID3_HEADER_BYTES || !queue.has('ID3')) return 0;
  const [version, , flags, ...size] = queue.bytes.subarray(3, ID3_HEADER_BYTES);
  if (version < 2 || version > 4 || size.some((byte) => byte > 0x7f)) return 0;
  const hasFooter = (flags & 0x10) !== 0;
  return size.reduce((high, byte) => (high << 7) | byte) + ID3_HEADER_BYTES * (hasFooter ? 2 : 1);
}

/** `anyTagBytes` needs this many bytes to tell. */
export const TAG_HEADER_BYTES = APE_HEADER_BYTES;

/** The length of the ID3 or APE tag that the queue begins with, or 0. */
export function anyTagBytes(queue: ByteQueue): number {
  if (queue.has('TAG')) return ID3_V1_BYTES;
  const isApe = queue.has('APETAGEX') && queue.length >= APE_HEADER_BYTES;
  return isApe ? APE_HEADER_BYTES + queue.view.getUint32(12, true) : id3TagBytes(queue);
}

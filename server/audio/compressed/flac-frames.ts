import type { ByteQueue } from '../byte-queue.js';
import { tooDamaged } from '../decoder.js';
import { crcTable, MAX_WASTED_BYTES } from './checksums.js';

const MAX_HEADER_BYTES = 16;
const NEXT_FILE = 'fLaC';
/** What may follow the last frame: a tag, or another file. */
const TRAILERS = ['TAG', 'APETAGEX', 'ID3', NEXT_FILE];

const HEADER_CRC = crcTable(8, 0x07);
const FRAME_CRC = crcTable(16, 0x8005);
const EXTRA_BYTES_BY_SIZE_CODE: Record<number, number> = { 6: 1, 7: 2 };
const EXTRA_BYTES_BY_RATE_CODE: Record<number, number> = { 12: 1, 13: 2, 14: 2 };

function updateFrameCrc(crc: number, byte: number): number {
  return ((crc << 8) & 0xffff) ^ FRAME_CRC[(crc >> 8) ^ byte];
}

/** A frame's number is coded as in UTF-8, where the leading ones of the first byte count the bytes. */
function leadingOnes(byte: number): number {
  return Math.clz32(~(byte << 24));
}

/** Where in the recording a frame begins. Frames of a fixed size count frames, and the others count samples. */
export function firstSampleOf(frame: Uint8Array, fixedFrameSamples: number): number {
  const ones = leadingOnes(frame[4]);
  const number = frame.subarray(5, 4 + ones).reduce((high, byte) => high * 64 + (byte & 63), frame[4] & (127 >> ones));
  return frame[1] & 1 ? number : number * fixedFrameSamples;
}

/** Whether a sync code stands at `offset`, and begins a header whose checksum is right. */
function startsFrame(bytes: Uint8Array, offset: number): boolean {
  if (bytes[offset] !== 0xff || (bytes[offset + 1] & 0xfe) !== 0xf8) return false;
  const codes = bytes[offset + 2];
  const numberBytes = Math.max(1, leadingOnes(bytes[offset + 4]));
  const extraBytes = (EXTRA_BYTES_BY_SIZE_CODE[codes >> 4] ?? 0) + (EXTRA_BYTES_BY_RATE_CODE[codes & 0x0f] ?? 0);
  const end = offset + 5 + numberBytes + extraBytes;
  return end <= bytes.length && bytes.subarray(offset, end).reduce((crc, byte) => HEADER_CRC[crc ^ byte], 0) === 0;
}

/**
 * Finds FLAC's frames, which do not give their length: one ends where its checksum comes out right and another
 * begins. The codec library's own splitter drops half a megabyte, and says nothing, after one wrong bit.
 */
export class FrameSplitter {
  wasLastFrameBroken = false;
  /** Whether any bytes have been passed over. */
  hasSkipped = false;
  private wastedBytes = 0;
  /** How much of the frame at the head of the queue `crc` covers. */
  private scannedBytes = 0;
  private crc = 0;

  constructor(
    private readonly queue: ByteQueue,
    private readonly maxFrameBytes: number,
  ) {}

  /** The next intact frame, passing over any damage, or undefined if more bytes are needed. */
  next(isEnd: boolean): Uint8Array | undefined {
    const unseenBytes = isEnd ? 0 : MAX_HEADER_BYTES;
    while (this.scannedBytes > 0 || this.skipToFrame(unseenBytes)) {
      const bytes = this.queue.bytes;
      while (this.scannedBytes < Math.min(bytes.length - unseenBytes, this.maxFrameBytes)) {
        this.crc = updateFrameCrc(this.crc, bytes[this.scannedBytes++]);
        if (this.crc === 0 && this.isBoundary(bytes, this.scannedBytes)) return this.takeFrame(this.scannedBytes);
      }
      if (!isEnd && this.scannedBytes < this.maxFrameBytes) break;
      this.giveUpFrame();
    }
    return undefined;
  }

  /** The bytes that wait, if they look like a whole frame even though no other follows yet. */
  takeIfWhole(): Uint8Array | undefined {
    const bytes = this.queue.bytes;
    const crc = bytes.subarray(this.scannedBytes).reduce(updateFrameCrc, this.crc);
    return crc === 0 && startsFrame(bytes, 0) ? this.takeFrame(bytes.length) : undefined;
  }

  get isAtNextFile(): boolean {
    return this.queue.has(NEXT_FILE);
  }

  private skipToFrame(unseenBytes: number): boolean {
    if (this.isAtNextFile) return false;
    const bytes = this.queue.bytes;
    const limit = bytes.length - unseenBytes;
    let offset = 0;
    while (offset < limit && !startsFrame(bytes, offset)) offset++;
    this.queue.skip(offset);
    this.hasSkipped ||= offset > 0;
    return offset < limit;
  }

  private isBoundary(bytes: Uint8Array, offset: number): boolean {
    if (offset === bytes.length || startsFrame(bytes, offset)) return true;
    return TRAILERS.some((trailer) => this.queue.has(trailer, offset));
  }

  private takeFrame(frameBytes: number): Uint8Array {
    this.scannedBytes = 0;
    this.crc = 0;
    this.wasLastFrameBroken = false;
    return this.queue.take(frameBytes);
  }

  /** Drops only its sync code, as good frames may lie within what was scanned. */
  private giveUpFrame(): void {
    this.wastedBytes += this.scannedBytes;
    this.takeFrame(2);
    this.wasLastFrameBroken = this.hasSkipped = true;
    if (this.wastedBytes > MAX_WASTED_BYTES) throw tooDamaged('FLAC');
  }
}

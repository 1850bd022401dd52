import { ByteQueue } from '../byte-queue.js';
import { tooDamaged } from '../decoder.js';
import { crcTable, MAX_WASTED_BYTES } from './checksums.js';

const CAPTURE = 'OggS\0';
const HEADER_BYTES = 27;
const CHECKSUM_OFFSET = 22;
const FULL_SEGMENT_BYTES = 255;
/** Only comments with a picture in them are longer, and nothing reads those. */
const MAX_PACKET_BYTES = 2 ** 19;
const PAGE_CRC = crcTable(32, 0x04c11db7);

export interface Page {
  /** Names the logical stream. */
  readonly serial: number;
  readonly sequence: number;
  readonly continuesPacket: boolean;
  readonly isFirst: boolean;
  readonly isLast: boolean;
  /** The codec's count of samples after the last packet that ends here; negative if none does. */
  readonly granule: number;
  readonly segmentSizes: Uint8Array;
  readonly body: Uint8Array;
}

function checksumOf(page: Uint8Array): number {
  let crc = 0;
  for (let offset = 0; offset < page.length; offset++) {
    const isOwnField = offset >= CHECKSUM_OFFSET && offset < CHECKSUM_OFFSET + 4;
    crc = (crc << 8) ^ PAGE_CRC[(crc >>> 24) ^ (isOwnField ? 0 : page[offset])];
  }
  return crc;
}

/** Finds the pages of an Ogg stream. A page is valid until the next `push`. */
export class PageReader {
  private readonly queue = new ByteQueue();
  private wastedBytes = 0;

  push(bytes: Uint8Array): void {
    this.queue.push(bytes);
  }

  /** The next intact page, passing over any damage, or undefined if more bytes are needed. */
  next(): Page | undefined {
    const { queue } = this;
    for (let found = this.peek(); found && found.bytes <= queue.length; found = this.peek()) {
      if (checksumOf(queue.bytes.subarray(0, found.bytes)) === queue.view.getInt32(CHECKSUM_OFFSET, true)) {
        queue.skip(found.bytes);
        return found.page;
      }
      queue.skip(CAPTURE.length);
      this.wastedBytes += found.bytes;
      if (this.wastedBytes > MAX_WASTED_BYTES) throw tooDamaged('Ogg');
    }
    return undefined;
  }

  /** As much as there is of a page that was cut off, and so cannot be checked. */
  rest(): Page | undefined {
    const page = this.peek()?.page;
    return page && { ...page, isLast: false, granule: -1 };
  }

  private peek(): { page: Page; bytes: number } | undefined {
    const { queue } = this;
    if (!queue.skipTo(CAPTURE) || queue.length < HEADER_BYTES) return undefined;
    const { bytes, view } = queue;
    const bodyOffset = HEADER_BYTES + bytes[HEADER_BYTES - 1];
    if (bytes.length < bodyOffset) return undefined;
    const segmentSizes = bytes.subarray(HEADER_BYTES, bodyOffset);
    const pageBytes = segmentSizes.reduce((sum, size) => sum + size, bodyOffset);
    const page = {
      serial: view.getUint32(14, true),
      sequence: view.getUint32(18, true),
      continuesPacket: (bytes[5] & 1) !== 0,
      isFirst: (bytes[5] & 2) !== 0,
      isLast: (bytes[5] & 4) !== 0,
      granule: Number(view.getBigInt64(6, true)),
      segmentSizes,
      body: bytes.subarray(bodyOffset, pageBytes),
    };
    return { page, bytes: pageBytes };
  }
}

/** Puts together the packets of one logical stream, which may run over many pages. */
export class PacketJoiner {
  private readonly packet = new ByteQueue();

  /** Each packet is valid until the next is taken. */
  *packetsOf({ continuesPacket, segmentSizes, body }: Page, followsLoss: boolean): Generator<Uint8Array> {
    const { packet } = this;
    if (followsLoss || !continuesPacket) packet.take();
    let isHeadless = continuesPacket && packet.length === 0;
    let offset = 0;
    for (const size of segmentSizes) {
      if (offset + size > body.length) return;
      if (!isHeadless && packet.length < MAX_PACKET_BYTES) packet.push(body.subarray(offset, offset + size));
      offset += size;
      if (size === FULL_SEGMENT_BYTES) continue;
      if (!isHeadless) yield packet.take();
      isHeadless = false;
    }
  }
}

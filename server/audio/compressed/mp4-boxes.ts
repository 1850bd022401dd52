import { ByteQueue } from '../byte-queue.js';

const HEADER_BYTES = 8;
const LONG_HEADER_BYTES = 16;
const SIZE_IS_LONG = 1;
/** The way from the index to a track's header (`tkhd`) and to its kind (`hdlr`). */
const ENTERED = ['moov', 'trak', 'mdia'];
/** From the start of a box's body. */
const OFFSETS = { trackFlags: 3, handlerType: 8, end: 12 };
const TRACK_ENABLED = 1;

/** Follows the outermost boxes of an MP4, and looks into the index only to choose a track. */
export class BoxOutline {
  /** Whether the index (`moov`) or the audio (`mdat`) came first. */
  first?: 'index' | 'audio';
  private readonly queue = new ByteQueue();
  private receivedBytes = 0;
  private indexEnd = Infinity;
  /** The end of the last box that bears on the audio. Whatever follows that may be cut, or be anything. */
  private neededEnd = 0;
  private awaitsAudio = true;
  private isFollowing = true;
  /** Where each box that has been entered ends. */
  private readonly openEnds: number[] = [];
  private isTrackEnabled = false;
  private soundCount = 0;
  private enabledSound?: number;

  /** The first sound track that a player would play, counted from 0. */
  get soundTrack(): number {
    return this.enabledSound ?? 0;
  }

  get hasIndex(): boolean {
    return this.receivedBytes >= this.indexEnd;
  }

  get isWhole(): boolean {
    return this.hasIndex && !this.awaitsAudio && this.receivedBytes >= this.neededEnd;
  }

  push(bytes: Uint8Array): void {
    const { queue } = this;
    this.receivedBytes += bytes.length;
    if (this.isFollowing) queue.push(bytes);
    while (this.isFollowing && queue.length >= HEADER_BYTES) {
      const size = queue.view.getUint32(0);
      const headerBytes = size === SIZE_IS_LONG ? LONG_HEADER_BYTES : HEADER_BYTES;
      if (queue.length < headerBytes) return;
      const boxBytes = size === SIZE_IS_LONG ? Number(queue.view.getBigUint64(HEADER_BYTES)) : size;
      if (!this.read(headerBytes, boxBytes)) return;
    }
  }

  /** False if more bytes are needed. */
  private read(headerBytes: number, boxBytes: number): boolean {
    const { queue, openEnds } = this;
    const depth = openEnds.length;
    const room = (openEnds.at(-1) ?? Infinity) - queue.position;
    const fits = boxBytes >= headerBytes && boxBytes <= room;
    if (depth === 0) this.noteOutermost(boxBytes);
    else if (fits && boxBytes >= headerBytes + OFFSETS.end) {
      if (queue.length < headerBytes + OFFSETS.end) return false;
      this.noteInIndex(headerBytes, depth);
    }
    const isEntered = fits && depth < ENTERED.length && queue.has(ENTERED[depth], 4);
    if (isEntered) openEnds.push(queue.position + boxBytes);
    queue.skip(isEntered ? headerBytes : fits || depth === 0 ? boxBytes : room);
    while (openEnds.length > 0 && queue.position + HEADER_BYTES > openEnds[openEnds.length - 1]) {
      queue.skip(Math.max(0, (openEnds.pop() ?? 0) - queue.position));
    }
    return true;
  }

  private noteInIndex(headerBytes: number, depth: number): void {
    const { queue } = this;
    if (queue.has('tkhd', 4)) this.isTrackEnabled = (queue.bytes[headerBytes + OFFSETS.trackFlags] & TRACK_ENABLED) > 0;
    if (depth < ENTERED.length || !queue.has('hdlr', 4) || !queue.has('soun', headerBytes + OFFSETS.handlerType))
      return;
    if (this.isTrackEnabled) this.enabledSound ??= this.soundCount;
    this.soundCount++;
  }

  private noteOutermost(boxBytes: number): void {
    const { queue } = this;
    const [isIndex, isAudio, isFragment] = ['moov', 'mdat', 'moof'].map((type) => queue.has(type, 4));
    const end = queue.position + boxBytes;
    if (isIndex) this.indexEnd = Math.min(this.indexEnd, end);
    if (isIndex || isAudio) this.first ??= isIndex ? 'index' : 'audio';
    if (isAudio || isFragment) this.awaitsAudio = isFragment;
    if (isIndex || isAudio || isFragment) this.neededEnd = end;
    // A size of 0 means "until the end".
    this.isFollowing = boxBytes >= HEADER_BYTES;
  }
}

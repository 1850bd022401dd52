import { ByteQueue } from '../byte-queue.js';

const HEADER_BYTES = 8;
const LONG_HEADER_BYTES = 16;
const SIZE_IS_LONG = 1;

/** Follows the outermost boxes of an MP4, without looking into them. */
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
      if (size === SIZE_IS_LONG && queue.length < LONG_HEADER_BYTES) return;
      this.pass(size === SIZE_IS_LONG ? Number(queue.view.getBigUint64(HEADER_BYTES)) : size);
    }
  }

  private pass(boxBytes: number): void {
    const { queue } = this;
    const [isIndex, isAudio, isFragment] = ['moov', 'mdat', 'moof'].map((type) => queue.has(type, 4));
    const end = queue.position + boxBytes;
    if (isIndex) this.indexEnd = Math.min(this.indexEnd, end);
    if (isIndex || isAudio) this.first ??= isIndex ? 'index' : 'audio';
    if (isAudio || isFragment) this.awaitsAudio = isFragment;
    if (isIndex || isAudio || isFragment) this.neededEnd = end;
    // A size of 0 means "until the end".
    this.isFollowing = boxBytes >= HEADER_BYTES;
    queue.skip(boxBytes);
  }
}

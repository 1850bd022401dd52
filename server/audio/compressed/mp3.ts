import { ByteQueue } from '../byte-queue.js';
import { MpegCodec } from '../codecs/mpeg.js';
import { CUT_OFF, type Decoder, type DecoderContext, type Pcm } from '../decoder.js';
import { anyTagBytes, TAG_HEADER_BYTES } from '../tags.js';
import {
  type Extent,
  type FrameHeader,
  findRun,
  isSameKind,
  readFrameHeader,
  readInfoFrame,
  usualExtent,
} from './mp3-frames.js';
import { Track } from './track.js';

/** Less than this after the last frame passes for a tag of some unknown kind. */
const MAX_TRAILER_BYTES = 2 ** 16;

/** Frames that one codec takes in a row. */
interface Mp3File {
  readonly first: FrameHeader;
  readonly extent: Extent;
  readonly track: Track;
  frames: number;
  bytes: number;
}

/** MPEG audio, from its first frame. Files may follow each other, with their tags in between. */
export class Mp3Decoder implements Decoder {
  private readonly queue = new ByteQueue();
  private file?: Mp3File;
  /** Passed over since the last frame. */
  private junkBytes = 0;
  private isLost = false;

  constructor(private readonly context: DecoderContext) {}

  async *decode(bytes: Uint8Array): AsyncGenerator<Pcm> {
    const { queue } = this;
    queue.push(bytes);
    for (let header = this.findFrame(); header && header.bytes <= queue.length; header = this.findFrame()) {
      yield* this.play(header, queue.take(header.bytes));
    }
    if (this.junkBytes > MAX_TRAILER_BYTES) this.file?.track.reportLoss();
  }

  end(): Pcm[] {
    const { file } = this;
    const isInsideFrame = !this.isLost && this.queue.has('\xff');
    if (!file || isInsideFrame || file.frames < file.extent.frames) this.context.warn('truncated_audio', CUT_OFF);
    return [];
  }

  /** Passes over tags and junk. Undefined if more bytes are needed. */
  private findFrame(): FrameHeader | undefined {
    const { queue, file } = this;
    while (!this.isLost) {
      const header = readFrameHeader(queue.bytes, 0);
      if (header && (!file || isSameKind(header, file.first))) return header;
      if (queue.length < TAG_HEADER_BYTES) return undefined;
      const tagBytes = anyTagBytes(queue);
      queue.skip(tagBytes);
      this.isLost = tagBytes === 0;
    }
    const { offset, isCertain } = findRun(queue.bytes);
    queue.skip(offset);
    this.junkBytes += offset;
    return isCertain ? readFrameHeader(queue.bytes, 0) : undefined;
  }

  private async *play(header: FrameHeader, frame: Uint8Array): AsyncGenerator<Pcm> {
    const { junkBytes } = this;
    this.junkBytes = 0;
    this.isLost = false;
    const statedExtent = readInfoFrame(frame, header);
    if (
      statedExtent ||
      !this.file ||
      !isSameKind(header, this.file.first) ||
      header.channels > this.file.first.channels
    ) {
      this.file = this.openFile(header, statedExtent ?? usualExtent(header));
      if (statedExtent) return;
    } else if (junkBytes > 0) {
      yield* this.makeUpFor(junkBytes, this.file, header);
    }
    const { extent, track } = this.file;
    const endSamples = extent.frames * header.samples - extent.paddingSamples;
    // More frames than stated are another file's, and have no padding to lose.
    const endSeconds = this.file.frames++ < extent.frames ? endSamples / header.sampleRate : Infinity;
    this.file.bytes += frame.length;
    yield* track.play(frame, endSeconds);
  }

  private openFile(first: FrameHeader, extent: Extent): Mp3File {
    const { sampleRate, channels, samples } = first;
    const track = new Track(new MpegCodec(sampleRate, channels, extent.delaySamples), this.context);
    if (extent.frames > 0) track.totalSeconds = (extent.frames * samples) / sampleRate;
    return { first, extent, track, frames: 0, bytes: 0 };
  }

  /** Frames have no numbers, so the bit rate has to tell how many the junk stands for. */
  private *makeUpFor(junkBytes: number, file: Mp3File, next: FrameHeader): Generator<Pcm> {
    const lostFrames = Math.round((junkBytes * (file.frames + 1)) / (file.bytes + next.bytes));
    file.frames += lostFrames;
    file.bytes += junkBytes;
    file.track.reportLoss();
    yield* file.track.fill(lostFrames * next.samples);
  }
}

import { ByteQueue } from '../byte-queue.js';
import { BLOCK_HEADER_BYTES, FLAC_HEAD_BYTES, FlacCodec, SIGNATURE_BYTES } from '../codecs/flac.js';
import { CUT_OFF, type Decoder, type DecoderContext, type Pcm } from '../decoder.js';
import { FrameSplitter } from './flac-frames.js';
import { Track } from './track.js';

interface FlacFile {
  readonly codec: FlacCodec;
  readonly track: Track;
  /** Set once the metadata has been passed. */
  frames?: FrameSplitter;
  /** A piece that was copied out of a longer file keeps that one's header, and the numbers of its frames. */
  isExcerpt?: boolean;
}

async function* play(file: FlacFile, frame: Uint8Array): AsyncGenerator<Pcm> {
  const { codec, track, frames } = file;
  const gapSamples = codec.gapBefore(frame);
  if (gapSamples > 0 && codec.nextSample === 0 && !frames?.hasSkipped) {
    file.isExcerpt = true;
    track.totalSeconds = undefined;
  } else if (gapSamples !== 0) {
    track.reportLoss();
    yield* track.fill(gapSamples);
  }
  yield* track.play(frame);
}

/** Native FLAC, in one file or several in a row. Damaged frames become silence, so that later words keep their times. */
export class FlacDecoder implements Decoder {
  private readonly queue = new ByteQueue();
  private file?: FlacFile;

  constructor(private readonly context: DecoderContext) {}

  decode(bytes: Uint8Array): AsyncGenerator<Pcm> {
    this.queue.push(bytes);
    return this.read(false);
  }

  async *flush(): AsyncGenerator<Pcm> {
    const frame = this.file?.frames?.takeIfWhole();
    if (frame && this.file) yield* play(this.file, frame);
  }

  async *end(): AsyncGenerator<Pcm> {
    yield* this.read(true);
    const { file } = this;
    const isShort = file && !file.isExcerpt && file.codec.nextSample < file.codec.totalSamples;
    if (isShort || !file?.frames || file.frames.wasLastFrameBroken) this.context.warn('truncated_audio', CUT_OFF);
  }

  private async *read(isEnd: boolean): AsyncGenerator<Pcm> {
    while (this.file || this.queue.length >= FLAC_HEAD_BYTES) {
      this.file ??= this.openFile();
      this.file.frames ??= this.passMetadata(this.file.codec);
      const { frames } = this.file;
      if (!frames) return;
      for (let frame = frames.next(isEnd); frame; frame = frames.next(isEnd)) yield* play(this.file, frame);
      if (!frames.isAtNextFile) return;
      this.file = undefined;
    }
  }

  private openFile(): FlacFile {
    const codec = new FlacCodec(this.queue.bytes);
    const track = new Track(codec, this.context);
    track.totalSeconds = codec.totalSamples / codec.sampleRate || undefined;
    this.queue.skip(SIGNATURE_BYTES);
    return { codec, track };
  }

  private passMetadata(codec: FlacCodec): FrameSplitter | undefined {
    while (this.queue.length >= BLOCK_HEADER_BYTES) {
      const header = this.queue.view.getInt32(0);
      this.queue.skip(BLOCK_HEADER_BYTES + (header & 0xffffff));
      const isLast = header < 0;
      if (isLast) return new FrameSplitter(this.queue, codec.maxFrameBytes);
    }
    return undefined;
  }
}

import { type Decoder, type DecoderContext, type FfmpegFormat, type Pcm, unsupported } from '../decoder.js';
import { Spool } from '../startup/spool.js';
import { checkFfmpeg, FfmpegDecoder } from './ffmpeg-decoder.js';

/** What may wait on disk: as much as an upload may have. */
const MAX_SPOOLED_BYTES = 2 ** 31;

/** For a format whose index may follow its audio. ffmpeg reads it from a temporary file, once all of it has come. */
export class SpooledDecoder implements Decoder {
  private ffmpeg?: FfmpegDecoder;
  private hasFfmpeg = false;
  private isClosed = false;

  /** The `spool` may hold the first bytes. */
  constructor(
    private readonly format: FfmpegFormat,
    private readonly context: DecoderContext,
    private readonly spool = new Spool(),
  ) {}

  async *decode(bytes: Uint8Array): AsyncGenerator<Pcm> {
    if (this.ffmpeg || this.isClosed) return;
    if (this.spool.length + bytes.length > MAX_SPOOLED_BYTES) {
      const what = `${this.format} of more than 2 GiB that has to be read whole`;
      throw unsupported(what, 'Move its index first, or send only the sound.');
    }
    this.spool.append(bytes);
    if (!this.hasFfmpeg) await checkFfmpeg(this.format);
    this.hasFfmpeg = true;
    yield* [];
  }

  async *end(isCutOff = false, soundTrack = 0): AsyncGenerator<Pcm> {
    if (this.ffmpeg || this.isClosed) return;
    this.ffmpeg = new FfmpegDecoder(this.format, this.context, soundTrack, this.spool.save());
    yield* this.ffmpeg.decode(new Uint8Array(0));
    yield* this.ffmpeg.end(isCutOff);
  }

  close(): void {
    this.isClosed = true;
    this.ffmpeg?.close();
    this.spool.close();
  }
}

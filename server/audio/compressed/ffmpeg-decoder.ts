import {
  CUT_OFF,
  DAMAGED,
  type Decoder,
  type DecoderContext,
  type FfmpegFormat,
  type Pcm,
  unsupported,
} from '../decoder.js';
import { Ffmpeg } from '../startup/ffmpeg.js';
import { argumentsFor, explain, missingFfmpeg } from './ffmpeg-formats.js';
import { WebmDecoder } from './webm.js';

/** What may wait on disk for its index. */
const MAX_SPOOLED_BYTES = 2 ** 30;
/** ffmpeg does not say when it has used up its input, so a flush waits until it has been quiet for this long. */
const FLUSH_QUIET_MS = { starting: 2000, running: 250 };
const STUCK_MS = 60_000;
/** Any bytes may decode to a frame or two. */
const CHANCE_SECONDS = 0.1;

/** Decodes through an ffmpeg process. A format whose index may come last `isSpooled`. */
export class FfmpegDecoder implements Decoder {
  private readonly output: WebmDecoder;
  private ffmpeg?: Ffmpeg;
  private byteCount = 0;
  private seconds = 0;
  private isClosed = false;

  constructor(
    private readonly format: FfmpegFormat,
    private readonly context: DecoderContext,
    private readonly isSpooled = false,
  ) {
    // ffmpeg's times count from the start of the recording's earliest track.
    this.output = new WebmDecoder(context, true);
  }

  async *decode(bytes: Uint8Array): AsyncGenerator<Pcm> {
    this.byteCount += bytes.length;
    if (this.isSpooled && this.byteCount > MAX_SPOOLED_BYTES) {
      const what = `${this.format} of more than 1 GiB that has to be read whole`;
      throw unsupported(what, 'Move its index first, or send only the sound.');
    }
    const input = new Uint8Array(bytes);
    this.ffmpeg ??= await this.start();
    const { ffmpeg } = this;
    if (this.isClosed) return ffmpeg.kill();
    ffmpeg.write(input);
    yield* this.drain(ffmpeg, () => !ffmpeg.isWriting);
  }

  async *flush(): AsyncGenerator<Pcm> {
    const { ffmpeg } = this;
    if (!ffmpeg) return;
    do yield* this.drain(ffmpeg, () => true);
    while (!ffmpeg.exit && (await ffmpeg.changesWithin(FLUSH_QUIET_MS[this.seconds > 0 ? 'running' : 'starting'])));
  }

  /** The caller may know that the recording `isCutOff`, which ffmpeg does not always notice. */
  async *end(isCutOff = false): AsyncGenerator<Pcm> {
    const { ffmpeg, context } = this;
    if (!ffmpeg) return;
    ffmpeg.endInput();
    yield* this.drain(ffmpeg, () => false, isCutOff);
    if (isCutOff || ffmpeg.log.includes('ended prematurely')) context.warn('truncated_audio', CUT_OFF);
    else if (ffmpeg.exit !== 'success' || /Error (while decoding|submitting packet)|Decoding error/.test(ffmpeg.log)) {
      if (this.seconds < CHANCE_SECONDS) throw explain(this.format, ffmpeg.log);
      context.warn('damaged_audio', DAMAGED);
    }
  }

  close(): void {
    this.isClosed = true;
    this.ffmpeg?.kill();
  }

  private start(): Promise<Ffmpeg> {
    return Ffmpeg.start(argumentsFor(this.format, this.isSpooled), this.context.wake).catch((cause: unknown) => {
      throw missingFfmpeg(this.format, cause);
    });
  }

  /** Gives ffmpeg's output until `isDone` or its exit. It takes no more input while its output is not taken. */
  private async *drain(ffmpeg: Ffmpeg, isDone: () => boolean, mayFail = false): AsyncGenerator<Pcm> {
    while (true) {
      for (let bytes = ffmpeg.read(); bytes; bytes = ffmpeg.read()) {
        for await (const piece of this.output.decode(bytes)) {
          this.seconds += piece.planes[0].length / piece.sampleRate;
          yield piece;
        }
      }
      if (ffmpeg.exit === 'killed') throw new Error(`ffmpeg was killed. ${ffmpeg.log}`);
      if (ffmpeg.exit === 'failure' && this.seconds === 0 && !mayFail) throw explain(this.format, ffmpeg.log);
      if (ffmpeg.exit || isDone()) return;
      if (!(await ffmpeg.changesWithin(STUCK_MS))) throw new Error('ffmpeg has stopped making progress.');
    }
  }
}

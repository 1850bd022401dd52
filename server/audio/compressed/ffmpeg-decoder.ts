import { CUT_OFF, DAMAGED, type Decoder, type DecoderContext, type FfmpegFormat, type Pcm } from '../decoder.js';
import { Ffmpeg } from '../startup/ffmpeg.js';
import type { SharedFile } from '../startup/spool.js';
import { argumentsFor, explain, lostFfmpeg, missingFfmpeg } from './ffmpeg-formats.js';
import { WebmDecoder } from './webm.js';

/** ffmpeg does not say when it has used up its input, so a flush waits until it has been quiet for this long. */
const FLUSH_QUIET_MS = { starting: 2000, running: 250 };
const STUCK_MS = 60_000;
/** Any bytes may decode to a frame or two. */
const CHANCE_SECONDS = 0.1;

/** Finds out now, and not after a long upload, that there is no ffmpeg. */
export async function checkFfmpeg(format: FfmpegFormat): Promise<void> {
  try {
    (await Ffmpeg.start(['-version'], () => {})).kill();
  } catch (cause) {
    throw missingFfmpeg(format, cause);
  }
}

/** Decodes one sound track, counted from 0, through an ffmpeg process. That reads the bytes given, or else a `file`. */
export class FfmpegDecoder implements Decoder {
  private readonly output: WebmDecoder;
  private ffmpeg?: Ffmpeg;
  private seconds = 0;
  private isClosed = false;

  constructor(
    private readonly format: FfmpegFormat,
    private readonly context: DecoderContext,
    private readonly soundTrack = 0,
    private readonly file?: SharedFile,
  ) {
    // ffmpeg's times count from the start of the recording's earliest track.
    this.output = new WebmDecoder(context, true);
  }

  async *decode(bytes: Uint8Array): AsyncGenerator<Pcm> {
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
    const { format, soundTrack, file, context } = this;
    return Ffmpeg.start(argumentsFor(format, soundTrack, file?.path), context.wake, file).catch((cause: unknown) => {
      throw missingFfmpeg(format, cause);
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
      if (ffmpeg.exit === 'killed') throw lostFfmpeg('was killed, perhaps for lack of memory');
      if (ffmpeg.exit === 'failure' && this.seconds === 0 && !mayFail) throw explain(this.format, ffmpeg.log);
      if (ffmpeg.exit || isDone()) return;
      if (!(await ffmpeg.changesWithin(STUCK_MS))) throw lostFfmpeg('has stopped making progress');
    }
  }
}

import { ByteQueue } from '../byte-queue.js';
import type { Decoder, DecoderContext, Pcm, PcmPieces } from '../decoder.js';
import { FfmpegDecoder } from './ffmpeg-decoder.js';
import { BoxOutline } from './mp4-boxes.js';

/** If neither the index nor the audio has begun by then, the index is taken to come last. */
const MAX_HELD_BYTES = 2 ** 20;
const NO_INDEX =
  'The MP4 is cut off before the end of its index (moov), without which none of it can be read. Send all of it.';

/** MP4, M4A and MOV. ffmpeg decodes them, as they arrive if the index comes first. */
export class Mp4Decoder implements Decoder {
  private readonly outline = new BoxOutline();
  private readonly held = new ByteQueue();
  private ffmpeg?: FfmpegDecoder;

  constructor(private readonly context: DecoderContext) {}

  decode(bytes: Uint8Array): PcmPieces {
    const { outline, held } = this;
    outline.push(bytes);
    held.push(bytes);
    if (!this.ffmpeg && !outline.first && held.length <= MAX_HELD_BYTES) return [];
    this.ffmpeg ??= new FfmpegDecoder('MP4', this.context, outline.first !== 'index');
    return this.ffmpeg.decode(held.take());
  }

  flush(): PcmPieces {
    return this.ffmpeg && this.outline.hasIndex ? this.ffmpeg.flush() : [];
  }

  async *end(): AsyncGenerator<Pcm> {
    const { ffmpeg, outline } = this;
    if (ffmpeg && outline.hasIndex) yield* ffmpeg.end(!outline.isWhole);
    else this.context.warn('truncated_audio', NO_INDEX);
  }

  close(): void {
    this.ffmpeg?.close();
  }
}

import type { Decoder, DecoderContext, Pcm, PcmPieces } from '../decoder.js';
import { Spool } from '../startup/spool.js';
import { FfmpegDecoder } from './ffmpeg-decoder.js';
import { BoxOutline } from './mp4-boxes.js';
import { SpooledDecoder } from './spooled-decoder.js';

const NO_INDEX =
  'The MP4 is cut off before the end of its index (moov), without which none of it can be read. Send all of it.';

/** MP4, M4A and MOV. The index says which track is wanted. If that comes first, ffmpeg decodes the rest as it arrives. */
export class Mp4Decoder implements Decoder {
  private readonly outline = new BoxOutline();
  private readonly spool = new Spool();
  private readonly spooled: SpooledDecoder;
  private streaming?: FfmpegDecoder;
  private isClosed = false;

  constructor(private readonly context: DecoderContext) {
    this.spooled = new SpooledDecoder('MP4', context, this.spool);
  }

  async *decode(bytes: Uint8Array): AsyncGenerator<Pcm> {
    const { outline, spool } = this;
    outline.push(bytes);
    if (this.streaming) return yield* this.streaming.decode(bytes);
    if (outline.first !== 'index' || !outline.hasIndex) return yield* this.spooled.decode(bytes);
    if (this.isClosed) return;
    spool.append(bytes);
    this.streaming = new FfmpegDecoder('MP4', this.context, outline.soundTrack);
    for (const held of spool.read()) yield* this.streaming.decode(held);
    spool.close();
  }

  flush(): PcmPieces {
    if (this.streaming) return this.streaming.flush();
    return this.outline.isWhole ? this.end() : [];
  }

  async *end(): AsyncGenerator<Pcm> {
    const { hasIndex, isWhole, soundTrack } = this.outline;
    if (this.streaming) yield* this.streaming.end(!isWhole);
    else if (hasIndex) yield* this.spooled.end(!isWhole, soundTrack);
    else this.context.warn('truncated_audio', NO_INDEX);
  }

  close(): void {
    this.isClosed = true;
    this.streaming?.close();
    this.spooled.close();
  }
}

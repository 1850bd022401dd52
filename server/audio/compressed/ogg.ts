import { hasText } from '../byte-queue.js';
import type { Codec } from '../codecs/codec.js';
import { FlacCodec } from '../codecs/flac.js';
import { OPUS_CLOCK_RATE, OpusCodec } from '../codecs/opus.js';
import { VorbisCodec } from '../codecs/vorbis.js';
import { CUT_OFF, type Decoder, type DecoderContext, damagedHeader, type Pcm, unsupported } from '../decoder.js';
import { PacketJoiner, type Page, PageReader } from './ogg-pages.js';
import { Track } from './track.js';

/** The mapping's mark, its version and a count come before FLAC's own header. */
const FLAC_PREFIX_BYTES = 9;
/** No page is longer, so by then there should have been a first one. */
const MAX_PAGE_BYTES = 65_307;
const REFUSED_CODECS = { Speex: 'Speex', '\x80theora': 'Theora video with no sound', CELT: 'CELT', 'PCM ': 'PCM' };

function openCodec(head: Uint8Array, wantedRate: number): Codec | undefined {
  if (hasText(head, 'OpusHead')) return new OpusCodec(head, wantedRate);
  if (hasText(head, '\x01vorbis')) return new VorbisCodec(head);
  return hasText(head, '\x7fFLAC') ? new FlacCodec(head.subarray(FLAC_PREFIX_BYTES)) : undefined;
}

/** The logical stream that is being decoded. */
interface Link {
  readonly serial: number;
  readonly track: Track;
  readonly clockRate: number;
  readonly packets: PacketJoiner;
  sequence: number;
  hasEnded: boolean;
}

/** Opus, Vorbis or FLAC in Ogg. Of streams side by side it takes the first with sound, and of a chain each in turn. */
export class OggDecoder implements Decoder {
  private readonly pages = new PageReader();
  private link?: Link;
  /** The first pages of streams that run side by side all come together. */
  private isAmongFirstPages = false;
  private refusedCodec?: string;
  private bytesBeforePage? = 0;

  constructor(private readonly context: DecoderContext) {}

  async *decode(bytes: Uint8Array): AsyncGenerator<Pcm> {
    this.pages.push(bytes);
    for (let page = this.pages.next(); page; page = this.pages.next()) {
      this.bytesBeforePage = undefined;
      if (page.isFirst) this.begin(page);
      else yield* this.play(page);
    }
    if (this.bytesBeforePage === undefined) return;
    this.bytesBeforePage += bytes.length;
    if (this.bytesBeforePage > MAX_PAGE_BYTES) throw damagedHeader('Ogg', 'no page is intact');
  }

  async *end(): AsyncGenerator<Pcm> {
    const rest = this.pages.rest();
    if (rest && !rest.isFirst && this.link) yield* this.play(rest);
    if (rest || !this.link?.hasEnded) this.context.warn('truncated_audio', CUT_OFF);
  }

  private begin({ serial, sequence, body }: Page): void {
    if (!this.isAmongFirstPages) {
      this.link = undefined;
      this.refusedCodec = undefined;
    }
    this.isAmongFirstPages = true;
    if (this.link) return;
    const codec = openCodec(body, this.context.sampleRate);
    if (!codec) {
      this.refusedCodec =
        Object.entries(REFUSED_CODECS).find(([mark]) => hasText(body, mark))?.[1] ?? this.refusedCodec;
      return;
    }
    const clockRate = codec instanceof OpusCodec ? OPUS_CLOCK_RATE : codec.sampleRate;
    const track = new Track(codec, this.context);
    this.link = { serial, track, clockRate, packets: new PacketJoiner(), sequence, hasEnded: false };
  }

  private async *play(page: Page): AsyncGenerator<Pcm> {
    const { link } = this;
    if (!link && this.isAmongFirstPages) throw unsupported(`Ogg with ${this.refusedCodec ?? 'an unknown codec'}`);
    if (!link) throw unsupported('a piece of Ogg without its header', 'Send the stream from its start.');
    this.isAmongFirstPages = false;
    if (page.serial !== link.serial) return;

    const { track } = link;
    const followsLoss = page.sequence !== link.sequence + 1;
    if (followsLoss) track.reportLoss();
    link.sequence = page.sequence;
    link.hasEnded = page.isLast;
    const clockSeconds = page.granule / link.clockRate;
    const endSeconds = page.isLast && page.granule > 0 ? clockSeconds : Infinity;
    for (const packet of link.packets.packetsOf(page, followsLoss)) yield* track.play(packet, endSeconds);
    // Pages of headers give 0, wherever the clock starts.
    if (page.granule > 0) yield* track.keepTime(clockSeconds);
  }
}

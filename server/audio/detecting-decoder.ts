import { ByteQueue } from './byte-queue.js';
import { EncodingCheck } from './checks/encoding-check.js';
import { findRun, startsRun } from './compressed/mp3-frames.js';
import { isTransportStream } from './compressed/transport-stream.js';
import {
  type CompressedFormat,
  CUT_OFF,
  type Decoder,
  type DecoderContext,
  type OpenCompressed,
  type Pcm,
  type PcmPieces,
} from './decoder.js';
import { FallbackDecoder } from './fallback-decoder.js';
import { Junk } from './junk.js';
import { RawDecoder, type RawLayout } from './raw.js';
import { ResamplingDecoder } from './resampling-decoder.js';
import { findContainer, findRefusal, SIGNATURE_BYTES } from './signatures.js';
import { SurroundDecoder } from './surround/surround-decoder.js';
import { id3TagBytes } from './tags.js';
import { WavDecoder } from './wav.js';

/** Tells the format from the first bytes, and hands the stream to its decoder. Gives audio at the context's rate. */
export class DetectingDecoder implements Decoder {
  private readonly head = new ByteQueue();
  private junk?: Junk;
  private hasTag = false;
  private mayBeTransportStream = true;
  private decoder?: Decoder;
  private encodingCheck?: EncodingCheck;

  /** `declared` is what the stream is taken for unless it turns out to be a container. */
  constructor(
    private readonly context: DecoderContext,
    private readonly openCompressed: OpenCompressed,
    private readonly declared?: RawLayout,
  ) {}

  get isRaw(): boolean {
    return this.encodingCheck !== undefined;
  }

  decode(bytes: Uint8Array): PcmPieces {
    if (!this.decoder) {
      this.head.push(bytes);
      const format = this.detect();
      if (!format && !this.hasTag) this.junk?.notePiece(bytes, performance.now());
      return this.start(format);
    }
    this.encodingCheck?.inspect(bytes);
    return this.decoder.decode(bytes);
  }

  async *flush(): AsyncGenerator<Pcm> {
    yield* this.decoder?.flush?.() ?? [];
  }

  async *end(): AsyncGenerator<Pcm> {
    if (!this.decoder) yield* this.start(this.detectAtEnd());
    yield* this.decoder?.end() ?? [];
  }

  close(): void {
    this.decoder?.close?.();
  }

  /** Undefined if more bytes are needed. */
  private detect(): CompressedFormat | RawLayout | undefined {
    const { head } = this;
    if (this.junk) return this.findUnsigned(this.junk);
    for (let tagBytes = id3TagBytes(head); tagBytes > 0; tagBytes = id3TagBytes(head)) {
      head.skip(tagBytes);
      this.hasTag = true;
    }
    if (head.length < SIGNATURE_BYTES) return undefined;
    const raw = this.hasTag ? undefined : this.declared;
    const container = findContainer(head, raw !== undefined);
    if (container) return container;

    const refusal = findRefusal(head, raw !== undefined);
    if (refusal) throw refusal;
    if (!raw) {
      this.junk = new Junk();
      return this.findUnsigned(this.junk);
    }
    const isMp3 = startsRun(head.bytes, 0);
    if (isMp3 === undefined) return undefined;
    return isMp3 ? 'MP3' : raw;
  }

  /** Looks for the formats that have no signature. */
  private findUnsigned(junk: Junk): 'MPEG-TS' | 'MP3' | undefined {
    const isFound = this.mayBeTransportStream && isTransportStream(this.head.bytes);
    if (isFound !== false) return isFound && 'MPEG-TS';
    this.mayBeTransportStream = false;
    return this.findMp3(junk);
  }

  private findMp3(junk: Junk): 'MP3' | undefined {
    const { offset, isCertain } = findRun(this.head.bytes);
    junk.add(this.head.take(offset), this.hasTag);
    return isCertain ? 'MP3' : undefined;
  }

  private detectAtEnd(): CompressedFormat | RawLayout | undefined {
    const { head, junk = new Junk() } = this;
    if (this.declared && !this.hasTag) return this.declared;
    if (this.junk && this.mayBeTransportStream && this.findMp3(junk)) return 'MP3';
    if (this.hasTag && junk.isEmpty && head.length < SIGNATURE_BYTES) this.context.warn('truncated_audio', CUT_OFF);
    // It began with a frame, and ended too soon to be sure.
    else if (this.junk?.isEmpty) return 'MP3';
    else if (!junk.isEmpty || head.length > 0) {
      junk.add(head.take(), this.hasTag);
      throw junk.refusal();
    }
    return undefined;
  }

  private start(format: CompressedFormat | RawLayout | undefined): PcmPieces {
    if (!format) return [];
    this.decoder = typeof format === 'string' ? this.openContainer(format) : this.openRaw(format);
    return this.decode(this.head.take());
  }

  private openContainer(container: CompressedFormat): Decoder {
    const { context } = this;
    if (this.declared) {
      const cause = `The audio was declared as raw samples, but it is ${container}, and is read as such.`;
      context.warn('encoding_ignored', `${cause} Leave out the encoding.`);
    }
    const open = (): Decoder => this.openCompressed(container, context);
    if (container !== 'WAV') return open();
    const wav = new SurroundDecoder(new WavDecoder(context), context);
    return new FallbackDecoder(new ResamplingDecoder(wav, context.sampleRate), open);
  }

  private openRaw(layout: RawLayout): Decoder {
    const { context } = this;
    const decoder = new RawDecoder(layout, context);
    this.encodingCheck = new EncodingCheck(layout, context.warn);
    return layout.sampleRate === context.sampleRate ? decoder : new ResamplingDecoder(decoder, context.sampleRate);
  }
}

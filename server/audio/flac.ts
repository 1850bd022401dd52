import { FLACDecoder as Codec, type FLACDecodedAudio } from '@wasm-audio-decoders/flac';
import { StreamError, type Warn } from '../errors.js';
import { ByteQueue } from './byte-queue.js';
import { CUT_OFF, checkLayout, type Decoder, type Pcm } from './decoder.js';
import { FrameSplitter, firstSampleOf } from './flac-frames.js';
import { clip } from './sample-formats.js';

const BLOCK_HEADER_BYTES = 4;
const STREAM_INFO_BYTES = 34;
/** Room for a frame's header, its channels' headers and its checksum. */
const FRAME_OVERHEAD_BYTES = 256;
/** A longer gap is taken for a jump in the numbering, and is not filled. */
const MAX_FILLED_SAMPLES = 2 ** 20;

interface StreamInfo {
  readonly maxFrameSamples: number;
  readonly maxFrameBytes: number;
  readonly sampleRate: number;
  readonly channels: number;
  /** 0 if the encoder did not know. */
  readonly totalSamples: number;
}

function readStreamInfo(block: DataView): StreamInfo {
  const maxFrameSamples = block.getUint16(BLOCK_HEADER_BYTES + 2);
  const statedFrameBytes = block.getUint32(BLOCK_HEADER_BYTES + 6) & 0xffffff;
  const packed = block.getUint32(BLOCK_HEADER_BYTES + 10);
  const layout = { sampleRate: packed >>> 12, channels: ((packed >> 9) & 7) + 1 };
  const bits = ((packed >> 4) & 31) + 1;
  const totalSamples = (packed & 15) * 2 ** 32 + block.getUint32(BLOCK_HEADER_BYTES + 14);
  checkLayout(layout, 'The FLAC header', 'invalid_audio');
  // The difference of two channels takes a bit more than either.
  const verbatimBytes = Math.ceil((maxFrameSamples * layout.channels * (bits + 1)) / 8) + FRAME_OVERHEAD_BYTES;
  return { ...layout, maxFrameSamples, maxFrameBytes: Math.max(statedFrameBytes, verbatimBytes), totalSamples };
}

/** The codec divides by 2^(bits-1) - 1. Undoing that gives exactly the samples of the same recording as WAV. */
function mixDown({ channelData, samplesDecoded, bitDepth }: FLACDecodedAudio): Float32Array {
  const fullScale = 2 ** (bitDepth - 1);
  const samples = new Float32Array(samplesDecoded);
  for (let index = 0; index < samples.length; index++) {
    let sum = 0;
    for (const channel of channelData) sum += Math.round(channel[index] * (fullScale - 1));
    samples[index] = clip(sum / fullScale / channelData.length);
  }
  return samples;
}

/** Native FLAC. Damaged frames become silence, so that later words keep their times. */
export class FlacDecoder implements Decoder {
  private readonly queue = new ByteQueue();
  private info?: StreamInfo;
  /** Set once the metadata has been passed. */
  private frames?: FrameSplitter;
  private codec?: Codec;
  private nextSample = 0;
  private isDamaged = false;

  constructor(private readonly warn: Warn) {
    this.queue.skip('fLaC'.length);
  }

  async *decode(bytes: Uint8Array): AsyncGenerator<Pcm> {
    this.queue.push(bytes);
    this.frames ??= this.passMetadata();
    yield* this.decodeFrames(false);
  }

  async *flush(): AsyncGenerator<Pcm> {
    const frame = this.frames?.takeIfWhole();
    if (frame && this.info) yield* this.decodeFrame(frame, this.info);
  }

  async *end(): AsyncGenerator<Pcm> {
    yield* this.decodeFrames(true);
    const isShort = !this.frames || this.frames.wasLastFrameBroken || this.nextSample < (this.info?.totalSamples ?? 0);
    if (isShort) this.warn('truncated_audio', CUT_OFF);
  }

  private passMetadata(): FrameSplitter | undefined {
    while (this.queue.length >= BLOCK_HEADER_BYTES) {
      const block = this.queue.view;
      const isLast = block.getUint8(0) >= 0x80;
      const blockBytes = block.getUint32(0) & 0xffffff;
      if (!this.info) {
        if ((block.getUint8(0) & 0x7f) !== 0 || blockBytes !== STREAM_INFO_BYTES) {
          const fault = 'The FLAC header is damaged: it does not begin with STREAMINFO.';
          throw new StreamError('invalid_audio', `${fault} Export the recording again.`);
        }
        if (block.byteLength < BLOCK_HEADER_BYTES + STREAM_INFO_BYTES) break;
        this.info = readStreamInfo(block);
      }
      this.queue.skip(BLOCK_HEADER_BYTES + blockBytes);
      if (isLast) return new FrameSplitter(this.queue, this.info.maxFrameBytes);
    }
    return undefined;
  }

  private async *decodeFrames(isEnd: boolean): AsyncGenerator<Pcm> {
    const { frames, info } = this;
    if (!frames || !info) return;
    for (let frame = frames.next(isEnd); frame; frame = frames.next(isEnd)) yield* this.decodeFrame(frame, info);
  }

  private async *decodeFrame(frame: Uint8Array, info: StreamInfo): AsyncGenerator<Pcm> {
    const { sampleRate, totalSamples, maxFrameSamples } = info;
    const totalSeconds = totalSamples / sampleRate || undefined;
    const firstSample = firstSampleOf(frame, maxFrameSamples);
    const missingSamples = firstSample - this.nextSample;
    if (missingSamples !== 0) this.recoverFromGap();
    if (missingSamples > 0 && missingSamples <= MAX_FILLED_SAMPLES) {
      yield { samples: new Float32Array(missingSamples), sampleRate, totalSeconds };
    }
    const samples = mixDown(await this.runCodec(frame));
    this.nextSample = firstSample + samples.length;
    yield { samples, sampleRate, totalSeconds };
  }

  private async runCodec(frame: Uint8Array): Promise<FLACDecodedAudio> {
    this.codec ??= new Codec();
    await this.codec.ready;
    const decoded = await this.codec.decodeFrames([frame]).catch(() => undefined);
    if (decoded && decoded.errors.length === 0 && decoded.samplesDecoded > 0) return decoded;
    throw new StreamError('invalid_audio', 'A FLAC frame cannot be decoded. Encode it again, or convert it to WAV.');
  }

  private recoverFromGap(): void {
    // The codec refuses a frame that does not follow its last one.
    this.codec = undefined;
    if (this.isDamaged) return;
    this.isDamaged = true;
    this.warn('damaged_audio', 'Part of the FLAC is damaged or missing, and counts as silence. Send an intact copy.');
  }
}

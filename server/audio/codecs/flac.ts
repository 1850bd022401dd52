import type { FLACDecoder } from '@wasm-audio-decoders/flac';
import { viewOf } from '../byte-queue.js';
import { firstSampleOf } from '../compressed/flac-frames.js';
import { damagedHeader } from '../decoder.js';
import { type Surround, standardSurround } from '../surround/layouts.js';
import { type Codec, whenReady } from './codec.js';

export const SIGNATURE_BYTES = 4;
export const BLOCK_HEADER_BYTES = 4;
const STREAM_INFO_BYTES = 34;
/** The signature and the first block of metadata. */
export const FLAC_HEAD_BYTES = SIGNATURE_BYTES + BLOCK_HEADER_BYTES + STREAM_INFO_BYTES;
/** Room for a frame's header, its channels' headers and its checksum. */
const FRAME_OVERHEAD_BYTES = 256;

/** The library divides by 2^(bits-1) - 1. Undoing that gives exactly the samples of the same recording as WAV. */
function rescale(plane: Float32Array, bits: number): void {
  const fullScale = 2 ** (bits - 1);
  for (let index = 0; index < plane.length; index++) {
    // Adding 0 turns -0 into 0.
    plane[index] = Math.round(plane[index] * (fullScale - 1)) / fullScale + 0;
  }
}

export class FlacCodec implements Codec {
  readonly name = 'FLAC';
  readonly sampleRate: number;
  readonly channels: number;
  readonly surround?: Surround;
  readonly delaySamples = 0;
  readonly maxFrameBytes: number;
  /** 0 if the encoder did not know. */
  readonly totalSamples: number;
  /** Where, by the frames' own numbers, the last one ended. */
  nextSample = 0;
  private readonly maxFrameSamples: number;
  private library?: FLACDecoder;

  constructor(head: Uint8Array) {
    const blockHeader = head.length < FLAC_HEAD_BYTES ? 0 : viewOf(head).getUint32(SIGNATURE_BYTES);
    if (blockHeader % 2 ** 31 !== STREAM_INFO_BYTES) throw damagedHeader('FLAC', 'it does not begin with STREAMINFO');
    const info = viewOf(head.subarray(SIGNATURE_BYTES + BLOCK_HEADER_BYTES));
    const packed = info.getUint32(10);
    const bits = ((packed >> 4) & 31) + 1;
    this.sampleRate = packed >>> 12;
    this.channels = ((packed >> 9) & 7) + 1;
    this.surround = standardSurround(this.channels);
    this.totalSamples = (packed & 15) * 2 ** 32 + info.getUint32(14);
    this.maxFrameSamples = info.getUint16(2);
    // The difference of two channels takes a bit more than either.
    const verbatimBytes = Math.ceil((this.maxFrameSamples * this.channels * (bits + 1)) / 8) + FRAME_OVERHEAD_BYTES;
    this.maxFrameBytes = Math.max(info.getUint32(6) & 0xffffff, verbatimBytes);
  }

  /** How many samples lie between the last frame and this one. */
  gapBefore(frame: Uint8Array): number {
    return firstSampleOf(frame, this.maxFrameSamples) - this.nextSample;
  }

  async decode(frame: Uint8Array): Promise<Float32Array[] | undefined> {
    const isMetadata = frame[0] !== 0xff;
    if (isMetadata) return [];
    const gapSamples = this.gapBefore(frame);
    // The library refuses a frame that does not follow its last one.
    if (!this.library || gapSamples !== 0) {
      this.library = await whenReady(new (await import('@wasm-audio-decoders/flac')).FLACDecoder());
    }
    const { channelData, samplesDecoded, bitDepth, errors } = await this.library.decodeFrames([frame]);
    this.nextSample += gapSamples + samplesDecoded;
    if (errors.length > 0 || samplesDecoded === 0) return undefined;
    for (const plane of channelData) rescale(plane, bitDepth);
    return channelData;
  }
}

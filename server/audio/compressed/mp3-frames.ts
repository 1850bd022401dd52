import { hasText, viewOf } from '../byte-queue.js';

export const FRAME_HEADER_BYTES = 4;
/** One header in a few thousand bytes turns up by chance; this many, each where the last one says, do not. */
const RUN_HEADERS = 4;
/** What the filter bank of a Layer III decoder adds to the encoder's delay. */
const DECODER_DELAY_SAMPLES = 529;
/** For a file that does not give its own: that of LAME, which wrote most of them. */
const USUAL_ENCODER_DELAY_SAMPLES = 576;
const LAYER_2_DELAY_SAMPLES = 481;

const MPEG_1_RATES = [44_100, 48_000, 32_000];
/** By the version's code: MPEG-2.5, none, MPEG-2, MPEG-1. */
const RATE_DIVISORS = [4, 0, 2, 1];
const KILOBITS = {
  layer2: [0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
  layer3: [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
  lowRates: [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
};

export interface FrameHeader {
  readonly layer: 2 | 3;
  readonly sampleRate: number;
  readonly channels: number;
  readonly samples: number;
  /** Of the whole frame. */
  readonly bytes: number;
}

export function readFrameHeader(bytes: Uint8Array, offset: number): FrameHeader | undefined {
  if (offset + FRAME_HEADER_BYTES > bytes.length || bytes[offset] !== 0xff || bytes[offset + 1] < 0xe0)
    return undefined;
  const [, kind, rates, mode] = bytes.subarray(offset, offset + FRAME_HEADER_BYTES);
  const layer = 4 - ((kind >> 1) & 3);
  const divisor = RATE_DIVISORS[(kind >> 3) & 3];
  if (divisor === 0 || (layer !== 2 && layer !== 3)) return undefined;
  const sampleRate = MPEG_1_RATES[(rates >> 2) & 3] / divisor;
  const kilobits = KILOBITS[divisor > 1 ? 'lowRates' : (`layer${layer}` as const)][rates >> 4];
  if (!sampleRate || !kilobits) return undefined;
  const samples = layer === 3 && divisor > 1 ? 576 : 1152;
  const frameBytes = Math.floor((samples * kilobits * 125) / sampleRate) + ((rates >> 1) & 1);
  return { layer, sampleRate, channels: mode >> 6 === 3 ? 1 : 2, samples, bytes: frameBytes };
}

export function isSameKind(one: FrameHeader, other: FrameHeader): boolean {
  return one.layer === other.layer && one.sampleRate === other.sampleRate;
}

/** Whether a run of frames begins at `offset`, or undefined if more bytes are needed to tell. */
export function startsRun(bytes: Uint8Array, offset: number): boolean | undefined {
  let first: FrameHeader | undefined;
  for (let count = 0, next = offset; count < RUN_HEADERS; count++) {
    if (next + FRAME_HEADER_BYTES > bytes.length) return undefined;
    const header = readFrameHeader(bytes, next);
    if (!header || (first && !isSameKind(first, header))) return false;
    first ??= header;
    next += header.bytes;
  }
  return true;
}

/** The first place where a run of frames begins, or still may. */
export function findRun(bytes: Uint8Array): { offset: number; isCertain: boolean } {
  for (let offset = bytes.indexOf(0xff); offset >= 0; offset = bytes.indexOf(0xff, offset + 1)) {
    const isRun = startsRun(bytes, offset);
    if (isRun !== false) return { offset, isCertain: isRun === true };
  }
  return { offset: bytes.length, isCertain: false };
}

/** What is known of a file's length. Samples are counted as the decoder gives them. */
export interface Extent {
  readonly delaySamples: number;
  /** 0 if it is not known. */
  readonly frames: number;
  readonly paddingSamples: number;
}

export function usualExtent({ layer }: FrameHeader): Extent {
  const delaySamples = layer === 3 ? USUAL_ENCODER_DELAY_SAMPLES + DECODER_DELAY_SAMPLES : LAYER_2_DELAY_SAMPLES;
  return { delaySamples, frames: 0, paddingSamples: 0 };
}

/** Encoders put a frame with no audio first, to say how long the file is and how much of that is not the recording. */
export function readInfoFrame(frame: Uint8Array, header: FrameHeader): Extent | undefined {
  const view = viewOf(frame);
  const usual = usualExtent(header);
  if (hasText(frame, 'VBRI', 36) && frame.length >= 54) return usual;
  const sideInfoBytes = (header.samples === 1152 ? [17, 32] : [9, 17])[header.channels - 1];
  const start = FRAME_HEADER_BYTES + sideInfoBytes;
  if (!(hasText(frame, 'Xing', start) || hasText(frame, 'Info', start)) || frame.length < start + 12) return undefined;

  const flags = view.getUint32(start + 4);
  const frames = flags & 1 ? view.getUint32(start + 8) : 0;
  // The counts of frames and of bytes, a table for seeking and a quality: each is there if its flag is set.
  const encoder = [4, 4, 100, 4].reduce((end, bytes, bit) => end + ((flags >> bit) & 1) * bytes, start + 8);
  if (frame.length < encoder + 24 || frame[encoder] === 0) return { ...usual, frames };
  const packed = view.getUint32(encoder + 20);
  return {
    delaySamples: ((packed >> 12) & 0xfff) + DECODER_DELAY_SAMPLES,
    frames,
    paddingSamples: Math.max(0, (packed & 0xfff) - DECODER_DELAY_SAMPLES),
  };
}

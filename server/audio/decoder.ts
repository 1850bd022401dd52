import type { ErrorCode } from '../../clients/messages.js';
import { quote, StreamError, type Warn } from '../contract/errors.js';
import type { Surround } from './surround/layouts.js';

/** One array for each channel that is kept, all of one length, with finite samples in [-1, 1]. */
export type Planes = readonly Float32Array[];

/** A stretch of audio. It is mono, unless its stream is `multichannel` or it is `surround`. */
export interface Pcm {
  readonly planes: Planes;
  readonly sampleRate: number;
  /** The length of the whole recording, where its header gives one. */
  readonly totalSeconds?: number;
  /** The layout of channels that a `SurroundDecoder` has yet to make one of. */
  readonly surround?: Surround;
}

/** A channel that this stretch lacks is silent. */
export function planeOf(planes: Planes, channel: number): Float32Array {
  return planes[channel] ?? new Float32Array(planes[0].length);
}

export type PcmPieces = Iterable<Pcm> | AsyncIterable<Pcm>;

/**
 * Turns bytes, cut anywhere, into audio. The pieces are decoded as they are taken, so a few bytes that stand for
 * hours of audio cost no memory. Take all the pieces of one call before making the next.
 */
export interface Decoder {
  decode(bytes: Uint8Array): PcmPieces;
  /** Gives up audio that was held back only until more bytes came. */
  flush?(): PcmPieces;
  /** No more bytes will come: gives the rest, and warns if the recording was cut off. */
  end(): PcmPieces;
  /** Frees what the garbage collector cannot. Safe to repeat. */
  close?(): void;
}

/** What becomes of the audio's channels. With neither, all are mixed down. */
export interface ChannelChoice {
  /** The one to recognise, counted from 0. */
  channel?: number;
  /** Whether to recognise each by itself. */
  multichannel?: boolean;
}

/** What a stream wants of its decoder. */
export interface DecoderContext extends Readonly<ChannelChoice> {
  /** The rate that the audio will be brought to. */
  readonly sampleRate: number;
  /** May be told of one fault many times. */
  readonly warn: Warn;
  /** Says, between calls, that there is more to give: `decode` should be called, if need be with no bytes. */
  readonly wake: () => void;
}

/** The formats that go to ffmpeg. WAV and Matroska do only with a codec that is not among ours. */
export type FfmpegFormat =
  | 'MP4'
  | 'Matroska'
  | 'WAV'
  | 'AAC'
  | 'AMR'
  | 'AIFF'
  | 'CAF'
  | 'WMA'
  | 'Sun AU'
  | 'Wave64'
  | 'NIST SPHERE'
  | 'MPEG-TS'
  | 'MPG'
  | 'FLV';

export type CompressedFormat = 'FLAC' | 'MP3' | 'Ogg' | 'WebM' | FfmpegFormat;

/** The decoder gives audio at the context's rate. */
export type OpenCompressed = (format: CompressedFormat, context: DecoderContext) => Decoder;

export const MAX_CHANNELS = 64;
export const LAYOUT_RANGES = { sampleRate: [1000, 768_000], channels: [1, MAX_CHANNELS] } as const;

/** Throws unless audio of this shape can be decoded. `owner` says where the numbers came from. */
export function checkLayout(layout: { sampleRate: number; channels: number }, owner: string, code: ErrorCode): void {
  for (const name of ['sampleRate', 'channels'] as const) {
    const [least, greatest] = LAYOUT_RANGES[name];
    const value = layout[name];
    if (Number.isInteger(value) && value >= least && value <= greatest) continue;
    const cure = `it must be a whole number from ${least} to ${greatest}`;
    throw new StreamError(code, `${owner} gives ${name} as ${quote(value)}; ${cure}.`);
  }
}

export const CUT_OFF = 'The recording is cut off, so its last words may be missing. Check that all of it was sent.';
export const DAMAGED = 'Part of the recording is damaged or missing, and its words are lost. Send an intact copy.';
export const READABLE_FORMATS = 'WAV, FLAC, MP3, Ogg, WebM or M4A';

/** `what` completes "The audio is". */
export function unsupported(what: string, cure = `Convert it to ${READABLE_FORMATS}.`): StreamError {
  return new StreamError('unsupported_audio', `The audio is ${what}, which is not supported. ${cure}`);
}

/** A container that is ours to read holds a codec that is not. */
export class ForeignCodec extends StreamError {
  /** `what` completes "The audio is". The `soundTrack` is counted from 0. */
  constructor(
    what: string,
    readonly soundTrack = 0,
  ) {
    super('unsupported_audio', unsupported(what).message);
  }
}

export function damagedHeader(format: string, fault: string): StreamError {
  return new StreamError('invalid_audio', `The ${format} header is damaged: ${fault}. Export the recording again.`);
}

export function tooDamaged(format: string, cause?: unknown): StreamError {
  return new StreamError('invalid_audio', `The ${format} is too damaged to decode. Send an intact copy.`, { cause });
}

/** Passes on only the first warning of each code. */
export function onceEach(warn: Warn): Warn {
  const given = new Set<string>();
  return (code, message) => {
    if (given.has(code)) return;
    given.add(code);
    warn(code, message);
  };
}

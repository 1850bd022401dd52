import type { ErrorCode } from '../../clients/messages.js';
import { quote, StreamError } from '../errors.js';

/** A stretch of mono audio, with finite samples in [-1, 1]. */
export interface Pcm {
  readonly samples: Float32Array;
  readonly sampleRate: number;
  /** The length of the whole recording, where its header gives one. */
  readonly totalSeconds?: number;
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
}

const LAYOUT_RANGES = { sampleRate: [1000, 768_000], channels: [1, 64] } as const;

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

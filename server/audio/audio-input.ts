import { oneOf, quote, StreamError, type Warn } from '../contract/errors.js';
import { DECODED_AUDIO } from '../contract/limits.js';
import { PaceCheck } from './checks/pace-check.js';
import { openCompressed } from './compressed/open.js';
import {
  type ChannelChoice,
  checkLayout,
  MAX_CHANNELS,
  type OpenCompressed,
  onceEach,
  type PcmPieces,
  type Planes,
  READABLE_FORMATS,
} from './decoder.js';
import { DetectingDecoder } from './detecting-decoder.js';
import { checkChannel } from './mixer.js';
import type { RawLayout } from './raw.js';
import { SAMPLE_FORMATS } from './sample-formats.js';

export const RAW_ENCODINGS = ['s16le', 'f32le', 'mulaw', 'alaw'] as const;
/** Bounds the time and the memory that one step of decoding takes. */
const STEP_BYTES = 16_384;
/** After this long on one write, whatever else waits for the thread gets a turn. */
const TURN_MS = 4;

export interface AudioFormat extends ChannelChoice {
  /** Of raw samples. Without it the audio is a container, whose header gives the rate and the channels. */
  encoding?: (typeof RAW_ENCODINGS)[number];
  /** In hertz; 16000 by default. */
  sampleRate?: number;
  /** How many are interleaved; 1 by default. */
  channels?: number;
}

/** All of a recording's bytes, or a stream of them cut anywhere. */
export type AudioSource = Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

export async function* chunksOf(audio: AudioSource): AsyncGenerator<Uint8Array> {
  for await (const chunk of audio instanceof Uint8Array ? [audio] : audio) {
    if (!(chunk instanceof Uint8Array)) throw new TypeError('Audio must be a Uint8Array, or an iterable of them.');
    yield chunk;
  }
}

function declaredLayout({ encoding, sampleRate = 16_000, channels = 1 }: AudioFormat): RawLayout | undefined {
  if (encoding === undefined) return undefined;
  if (!RAW_ENCODINGS.includes(encoding)) {
    const cure = `Use ${oneOf(RAW_ENCODINGS)}, or leave it out for ${READABLE_FORMATS}.`;
    throw new StreamError('invalid_option', `The encoding ${quote(encoding)} is not supported. ${cure}`);
  }
  checkLayout({ sampleRate, channels }, 'The request', 'invalid_option');
  return { format: SAMPLE_FORMATS[encoding], sampleRate, channels };
}

function checkExpansion(seconds: number, byteCount: number): void {
  const { leastBytesPerSecond, allowanceSeconds } = DECODED_AUDIO;
  if (seconds <= allowanceSeconds + byteCount / leastBytesPerSecond) return;
  const cause = `The audio decodes to more than a second for every ${leastBytesPerSecond} bytes, which no recording does.`;
  throw new StreamError('limit_exceeded', `${cause} Cut out its long silences, or send it as WAV.`);
}

export interface InputOptions {
  /** By default, codecs run on the calling thread. */
  readonly open?: OpenCompressed;
  /** Says that `poll` has something to give. Without a poll, that comes with the next write. */
  readonly wake?: () => void;
}

/**
 * A client's bytes in, samples at `sampleRate` out. The samples do not depend on how the bytes were cut.
 * Take all that one call gives before making the next.
 */
export class AudioInput {
  /** The length of the whole recording, once a header has given one. */
  totalSeconds?: number;
  private readonly decoder: DetectingDecoder;
  private readonly paceCheck?: PaceCheck;
  private byteCount = 0;
  private seconds = 0;
  private isClosed = false;

  constructor(format: AudioFormat, sampleRate: number, warn: Warn, options: InputOptions = {}) {
    const { open = openCompressed, wake = () => {} } = options;
    const declared = declaredLayout(format);
    const { channel, multichannel } = format;
    checkChannel(channel, declared?.channels ?? MAX_CHANNELS);
    const context = { sampleRate, channel, multichannel, warn: onceEach(warn), wake };
    this.decoder = new DetectingDecoder(context, open, declared);
    this.paceCheck = declared && new PaceCheck(declared, sampleRate, context.warn);
  }

  /** Takes note of bytes at the moment that they come, which may be well before their turn to be written. */
  noteArrival(byteCount: number, nowMs: number): void {
    if (this.decoder.isRaw) this.paceCheck?.arrived(byteCount, nowMs);
  }

  /** Takes note that the sender is being made to wait. */
  noteHoldUp(): void {
    this.paceCheck?.heldBack();
  }

  write(bytes: Uint8Array): AsyncGenerator<Planes> {
    if (bytes.length > STEP_BYTES) return this.writeInSteps(bytes);
    this.byteCount += bytes.length;
    return this.samplesOf(() => this.decoder.decode(bytes));
  }

  /** Gives audio that has become ready since the last call. */
  poll(): AsyncGenerator<Planes> {
    return this.write(new Uint8Array(0));
  }

  /** Gives all that is held back, so that the last word is whole. */
  flush(): AsyncGenerator<Planes> {
    return this.samplesOf(() => this.decoder.flush());
  }

  async *end(): AsyncGenerator<Planes> {
    yield* this.samplesOf(() => this.decoder.end());
    this.close();
  }

  close(): void {
    this.isClosed = true;
    this.decoder.close();
  }

  private async *writeInSteps(bytes: Uint8Array): AsyncGenerator<Planes> {
    let turnEndMs = performance.now() + TURN_MS;
    for (let start = 0; start < bytes.length; start += STEP_BYTES) {
      if (performance.now() > turnEndMs) {
        await new Promise((resolve) => setTimeout(resolve));
        turnEndMs = performance.now() + TURN_MS;
      }
      yield* this.write(bytes.subarray(start, start + STEP_BYTES));
    }
  }

  private async *samplesOf(step: () => PcmPieces): AsyncGenerator<Planes> {
    if (this.isClosed) return;
    for await (const { planes, sampleRate, totalSeconds } of step()) {
      this.seconds += planes[0].length / sampleRate;
      checkExpansion(this.seconds, this.byteCount);
      this.totalSeconds ??= totalSeconds;
      for (const samples of planes) this.paceCheck?.decoded(samples);
      yield planes;
    }
  }
}

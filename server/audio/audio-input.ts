import { oneOf, quote, StreamError, type Warn } from '../errors.js';
import { ContainerDecoder } from './container.js';
import { checkLayout, type Decoder, type PcmPieces } from './decoder.js';
import { RawDecoder } from './raw.js';
import { Resampler } from './resampler.js';
import { SAMPLE_FORMATS } from './sample-formats.js';

const RAW_ENCODINGS = ['s16le', 'f32le', 'mulaw', 'alaw'] as const;
/** Bounds the time and the memory that one step of decoding takes. */
const STEP_BYTES = 16_384;

export interface AudioFormat {
  /** Of raw samples. Without it the audio is WAV or FLAC, whose header gives the rate and the channels. */
  encoding?: (typeof RAW_ENCODINGS)[number];
  /** In hertz; 16000 by default. */
  sampleRate?: number;
  /** Interleaved, and mixed down; 1 by default. */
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

function createDecoder({ encoding, sampleRate = 16_000, channels = 1 }: AudioFormat, warn: Warn): Decoder {
  if (encoding === undefined) return new ContainerDecoder(warn);
  if (!RAW_ENCODINGS.includes(encoding)) {
    const cure = `Use ${oneOf(RAW_ENCODINGS)}, or leave it out for WAV and FLAC.`;
    throw new StreamError('invalid_option', `The encoding ${quote(encoding)} is not supported. ${cure}`);
  }
  checkLayout({ sampleRate, channels }, 'The request', 'invalid_option');
  return new RawDecoder({ format: SAMPLE_FORMATS[encoding], sampleRate, channels }, warn);
}

/**
 * A client's bytes in, mono samples at `sampleRate` out. The samples do not depend on how the bytes were cut.
 * Take all that one call gives before making the next.
 */
export class AudioInput {
  private readonly decoder: Decoder;
  private resampler?: Resampler;

  constructor(
    format: AudioFormat,
    private readonly sampleRate: number,
    warn: Warn,
  ) {
    this.decoder = createDecoder(format, warn);
  }

  async *write(bytes: Uint8Array): AsyncGenerator<Float32Array> {
    for (let start = 0; start < bytes.length; start += STEP_BYTES) {
      yield* this.resample(this.decoder.decode(bytes.subarray(start, start + STEP_BYTES)));
    }
  }

  /** Gives all that is held back, so that the last word is whole. */
  flush(): AsyncGenerator<Float32Array> {
    return this.resampleToEnd(this.decoder.flush?.() ?? []);
  }

  end(): AsyncGenerator<Float32Array> {
    return this.resampleToEnd(this.decoder.end());
  }

  close(): void {
    this.resampler?.close();
  }

  private async *resample(pieces: PcmPieces): AsyncGenerator<Float32Array> {
    for await (const { samples, sampleRate } of pieces) {
      if (sampleRate !== this.sampleRate) this.resampler ??= await Resampler.create(sampleRate, this.sampleRate);
      yield* this.resampler?.resample(samples) ?? [samples];
    }
  }

  private async *resampleToEnd(pieces: PcmPieces): AsyncGenerator<Float32Array> {
    yield* this.resample(pieces);
    yield* this.resampler?.flush() ?? [];
  }
}

import { ByteQueue } from './byte-queue.js';
import { CUT_OFF, type Decoder, type DecoderContext, type Pcm } from './decoder.js';
import { Mixer } from './mixer.js';
import { clip, type SampleFormat } from './sample-formats.js';
import type { Surround } from './surround/layouts.js';

const NOT_FINITE =
  'Some samples are NaN or infinite, and count as silence. Check that the audio really is little-endian floats.';

export interface RawLayout {
  readonly format: SampleFormat;
  readonly sampleRate: number;
  readonly channels: number;
  readonly totalSeconds?: number;
  readonly surround?: Surround;
}

/** Each channel's samples, for as many whole instants as `view` holds. */
export function deinterleave(view: DataView, { format, channels }: RawLayout, onNotFinite: () => void): Float32Array[] {
  const stride = format.bytes * channels;
  const planes: Float32Array[] = [];
  for (let channel = 0; channel < channels; channel++) {
    const samples = new Float32Array(Math.floor(view.byteLength / stride));
    for (let index = 0, offset = channel * format.bytes; index < samples.length; index++, offset += stride) {
      const sample = format.read(view, offset);
      if (sample >= -1 && sample <= 1) samples[index] = sample;
      else if (Number.isFinite(sample)) samples[index] = clip(sample);
      else onNotFinite();
    }
    planes.push(samples);
  }
  return planes;
}

/** Interleaved samples with no header. */
export class RawDecoder implements Decoder {
  private readonly queue = new ByteQueue();
  private readonly mixer: Mixer;

  constructor(
    private readonly layout: RawLayout,
    private readonly context: DecoderContext,
  ) {
    this.mixer = new Mixer(layout.channels, context, layout.surround);
  }

  decode(bytes: Uint8Array): Pcm[] {
    const { format, channels, sampleRate, totalSeconds } = this.layout;
    this.queue.push(bytes);
    const planes = deinterleave(this.queue.view, this.layout, () => this.context.warn('damaged_audio', NOT_FINITE));
    const { length } = planes[0];
    this.queue.skip(length * channels * format.bytes);
    const { mixer } = this;
    return length > 0 ? [{ planes: mixer.select(planes), sampleRate, totalSeconds, surround: mixer.surround }] : [];
  }

  end(): Pcm[] {
    if (this.queue.length > 0) this.context.warn('truncated_audio', CUT_OFF);
    return [];
  }
}

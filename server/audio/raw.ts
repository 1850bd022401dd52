import type { Warn } from '../errors.js';
import { ByteQueue } from './byte-queue.js';
import { CUT_OFF, type Decoder, type Pcm } from './decoder.js';
import { clip, type SampleFormat } from './sample-formats.js';

export interface RawLayout {
  readonly format: SampleFormat;
  readonly sampleRate: number;
  readonly channels: number;
  readonly totalSeconds?: number;
}

/** Interleaved samples with no header. */
export class RawDecoder implements Decoder {
  private readonly queue = new ByteQueue();
  private hasMetNonFinite = false;

  constructor(
    private readonly layout: RawLayout,
    private readonly warn: Warn,
  ) {}

  decode(bytes: Uint8Array): Pcm[] {
    const { format, channels, sampleRate, totalSeconds } = this.layout;
    this.queue.push(bytes);
    const view = this.queue.view;
    const samples = new Float32Array(Math.floor(view.byteLength / (format.bytes * channels)));
    let offset = 0;
    for (let index = 0; index < samples.length; index++) {
      let sum = 0;
      for (let channel = 0; channel < channels; channel++, offset += format.bytes) {
        const sample = format.read(view, offset);
        if (Number.isFinite(sample)) sum += clip(sample);
        else this.reportNonFinite();
      }
      samples[index] = sum / channels;
    }
    this.queue.skip(offset);
    return samples.length > 0 ? [{ samples, sampleRate, totalSeconds }] : [];
  }

  end(): Pcm[] {
    if (this.queue.length > 0) this.warn('truncated_audio', CUT_OFF);
    return [];
  }

  private reportNonFinite(): void {
    if (this.hasMetNonFinite) return;
    this.hasMetNonFinite = true;
    this.warn(
      'damaged_audio',
      'Some samples are NaN or infinite, and count as silence. Check that the audio really is little-endian floats.',
    );
  }
}

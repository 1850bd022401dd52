import type { Decoder, Pcm, PcmPieces } from './decoder.js';
import { Resampler } from './resampler.js';

/** Brings another decoder's audio to one rate, also where that of the source changes on the way. */
export class ResamplingDecoder implements Decoder {
  private resampler?: Resampler;
  private sourceRate: number;

  constructor(
    private readonly source: Decoder,
    private readonly sampleRate: number,
  ) {
    this.sourceRate = sampleRate;
  }

  decode(bytes: Uint8Array): PcmPieces {
    return this.resample(this.source.decode(bytes));
  }

  async *flush(): AsyncGenerator<Pcm> {
    yield* this.resample(this.source.flush?.() ?? []);
    yield* this.drain();
  }

  async *end(): AsyncGenerator<Pcm> {
    yield* this.resample(this.source.end());
    yield* this.drain();
  }

  close(): void {
    this.source.close?.();
    this.resampler?.close();
  }

  private async *resample(pieces: PcmPieces): AsyncGenerator<Pcm> {
    const { sampleRate } = this;
    for await (const piece of pieces) {
      if (piece.sampleRate !== this.sourceRate) {
        yield* this.drain();
        this.sourceRate = piece.sampleRate;
        this.resampler =
          this.sourceRate === sampleRate ? undefined : await Resampler.create(this.sourceRate, sampleRate);
      }
      for (const samples of this.resampler?.resample(piece.samples) ?? [piece.samples]) {
        yield { samples, sampleRate, totalSeconds: piece.totalSeconds };
      }
    }
  }

  private *drain(): Generator<Pcm> {
    for (const samples of this.resampler?.flush() ?? []) yield { samples, sampleRate: this.sampleRate };
  }
}

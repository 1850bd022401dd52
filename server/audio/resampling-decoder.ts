import type { Decoder, Pcm, PcmPieces, Planes } from './decoder.js';
import { Resampler } from './resampler.js';

/** Brings another decoder's audio to one rate, also where that of the source changes on the way. */
export class ResamplingDecoder implements Decoder {
  /** One for each plane, or none while the rates are the same. */
  private resamplers: Resampler[] = [];
  private planeCount = 0;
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
    for (const resampler of this.resamplers) resampler.close();
  }

  private async *resample(pieces: PcmPieces): AsyncGenerator<Pcm> {
    const { sampleRate } = this;
    for await (const piece of pieces) {
      if (piece.sampleRate !== this.sourceRate || piece.planes.length !== this.planeCount) {
        yield* this.drain();
        this.sourceRate = piece.sampleRate;
        this.planeCount = piece.planes.length;
        const wanted = this.sourceRate === sampleRate ? [] : piece.planes;
        this.resamplers = await Promise.all(wanted.map(() => Resampler.create(piece.sampleRate, sampleRate)));
      }
      const outputs = this.resamplers.map((resampler, index) => resampler.resample(piece.planes[index]));
      for (const planes of outputs.length > 0 ? inStep(outputs) : [piece.planes]) {
        yield { planes, sampleRate, totalSeconds: piece.totalSeconds };
      }
    }
  }

  private *drain(): Generator<Pcm> {
    const outputs = this.resamplers.map((resampler) => resampler.flush());
    for (const planes of inStep(outputs)) yield { planes, sampleRate: this.sampleRate };
  }
}

/** Resamplers that have had as many samples give pieces of the same lengths. */
function* inStep(outputs: readonly Generator<Float32Array>[]): Generator<Planes> {
  while (true) {
    const steps = outputs.map((output) => output.next());
    if (steps.every(({ done }) => done)) return;
    yield steps.map(({ value }) => value);
  }
}

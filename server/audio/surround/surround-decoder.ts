import type { Decoder, DecoderContext, Pcm, PcmPieces, Planes } from '../decoder.js';
import { Mixer } from '../mixer.js';
import { CentreChoice, FRAME_SECONDS } from './centre-choice.js';
import type { Surround } from './layouts.js';

/** Makes one channel of surround sound, a frame at a time: the centre or the mix, with a fade between them. */
class Downmix {
  private readonly mixer: Mixer;
  private readonly choice: CentreChoice;
  private readonly frame: Planes;
  private filledCount = 0;
  private readonly waiting: { readonly centre: Float32Array; readonly mix: Float32Array }[] = [];
  private wasCentre = false;

  constructor(
    readonly surround: Surround,
    private readonly first: Pcm,
    context: DecoderContext,
  ) {
    const { planes, sampleRate } = first;
    this.mixer = new Mixer(planes.length, context);
    this.choice = new CentreChoice(surround, planes.length, sampleRate);
    this.frame = planes.map(() => new Float32Array(Math.round(FRAME_SECONDS * sampleRate)));
  }

  *push(planes: Planes): Generator<Pcm> {
    const { frame } = this;
    for (let start = 0; start < planes[0].length; ) {
      const count = Math.min(planes[0].length - start, frame[0].length - this.filledCount);
      for (const [channel, samples] of planes.entries()) {
        frame[channel].set(samples.subarray(start, start + count), this.filledCount);
      }
      start += count;
      this.filledCount += count;
      if (this.filledCount === frame[0].length) yield* this.endFrame();
    }
  }

  *drain(): Generator<Pcm> {
    if (this.filledCount > 0) yield* this.endFrame();
    yield* this.give(this.choice.drain());
  }

  private endFrame(): Generator<Pcm> {
    const planes = this.frame.map((samples) => samples.subarray(0, this.filledCount));
    this.filledCount = 0;
    this.waiting.push({ centre: planes[this.surround.centre].slice(), mix: this.mixer.select(planes)[0] });
    return this.give(this.choice.push(planes));
  }

  private *give(answers: readonly boolean[]): Generator<Pcm> {
    const { sampleRate, totalSeconds } = this.first;
    for (const [index, { centre, mix }] of this.waiting.splice(0, answers.length).entries()) {
      const isCentre = answers[index];
      const [next, other] = isCentre ? [centre, mix] : [mix, centre];
      const fade = (sample: number, at: number): number => other[at] + ((sample - other[at]) * at) / next.length;
      const samples = isCentre === this.wasCentre ? next : next.map(fade);
      this.wasCentre = isCentre;
      yield { planes: [samples], sampleRate, totalSeconds };
    }
  }
}

/** Makes mono of the `surround` pieces that another decoder gives, and passes on the others. */
export class SurroundDecoder implements Decoder {
  private downmix?: Downmix;

  constructor(
    private readonly source: Decoder,
    private readonly context: DecoderContext,
  ) {}

  decode(bytes: Uint8Array): PcmPieces {
    return this.mix(this.source.decode(bytes));
  }

  async *flush(): AsyncGenerator<Pcm> {
    yield* this.mix(this.source.flush?.() ?? []);
    yield* this.downmix?.drain() ?? [];
  }

  async *end(): AsyncGenerator<Pcm> {
    yield* this.mix(this.source.end());
    yield* this.downmix?.drain() ?? [];
  }

  close(): void {
    this.source.close?.();
  }

  private async *mix(pieces: PcmPieces): AsyncGenerator<Pcm> {
    for await (const piece of pieces) {
      const { surround } = piece;
      // Each file of a chain has a layout of its own.
      if (surround !== this.downmix?.surround) {
        yield* this.downmix?.drain() ?? [];
        this.downmix = surround && new Downmix(surround, piece, this.context);
      }
      if (this.downmix) yield* this.downmix.push(piece.planes);
      else yield piece;
    }
  }
}

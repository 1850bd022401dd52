import type { Codec } from '../codecs/codec.js';
import { checkLayout, DAMAGED, type DecoderContext, type Pcm, type Planes, tooDamaged } from '../decoder.js';
import { Mixer } from '../mixer.js';
import { clipAll } from '../sample-formats.js';

const MAX_FAILURES_IN_A_ROW = 50;
/** Containers round their times. Smaller gaps are filled once they add up to this. */
const LEAST_GAP_SECONDS = 0.015;
/** A clock that falls further behind the audio has been set back. */
const MOST_OVERLAP_SECONDS = 0.2;
/** A longer gap is taken for a change in the numbering, and is not filled. After damage, the clock is trusted less. */
const MAX_GAP_SECONDS = { intact: 3600, damaged: 60 };
const CLOCK_JUMPS =
  "The recording's clock jumps too far ahead to follow, so later words have earlier times than in a player.";
const SILENCE_STEP_SAMPLES = 16_384;

/** One codec's packets as audio that keeps time: without the codec's delay, and with silence for what is lost. */
export class Track {
  totalSeconds?: number;
  private readonly mixer: Mixer;
  /** How many samples there have been, with the delay. */
  private position = 0;
  /** What the container's clock would read at position 0, going by its first reading. */
  private originSeconds?: number;
  private hasLoss = false;
  private failuresInARow = 0;

  constructor(
    private readonly codec: Codec,
    private readonly context: DecoderContext,
  ) {
    checkLayout(codec, `The ${codec.name} header`, 'invalid_audio');
    this.mixer = new Mixer(codec.channels, context, codec.surround);
  }

  /** Audio beyond `endSeconds` on the container's clock is the encoder's padding. */
  async *play(packet: Uint8Array, endSeconds = Infinity): AsyncGenerator<Pcm> {
    const planes = await this.decode(packet);
    if (planes.length === 0) return;
    const endPosition = Math.round((endSeconds - (this.originSeconds ?? 0)) * this.codec.sampleRate);
    yield* this.advance(this.mixer.select(planes).map(clipAll), endPosition);
  }

  /** Says when the recording starts on the container's clock, which may be before this track does. */
  startClock(originSeconds: number): void {
    this.originSeconds = originSeconds;
  }

  /**
   * Takes a reading of the container's clock, and gives silence for any audio that it shows to be missing.
   * A clock that only wavers gets silence once, for its furthest swing, since the audio never falls back.
   */
  *keepTime(clockSeconds: number): Generator<Pcm> {
    const { sampleRate, lagSamples = 0 } = this.codec;
    const origin = (): number => clockSeconds - this.position / sampleRate;
    this.originSeconds ??= this.hasLoss ? 0 : origin();
    const gapSeconds = origin() - this.originSeconds;
    const isGap = this.hasLoss || gapSeconds > LEAST_GAP_SECONDS + lagSamples / sampleRate;
    if (isGap) yield* this.fill(gapSeconds * sampleRate);
    const isSetBack = gapSeconds < (this.position === 0 ? 0 : -MOST_OVERLAP_SECONDS);
    if (isGap || isSetBack) this.originSeconds = origin();
    this.hasLoss = false;
  }

  *fill(gapSamples: number): Generator<Pcm> {
    if (gapSamples > MAX_GAP_SECONDS[this.hasLoss ? 'damaged' : 'intact'] * this.codec.sampleRate) {
      this.context.warn('damaged_audio', CLOCK_JUMPS);
      return;
    }
    for (let left = Math.round(gapSamples); left > 0; left -= SILENCE_STEP_SAMPLES) {
      const length = this.context.multichannel || this.mixer.surround ? this.codec.channels : 1;
      yield* this.advance(
        Array.from({ length }, () => new Float32Array(Math.min(left, SILENCE_STEP_SAMPLES))),
        Infinity,
      );
    }
  }

  reportLoss(): void {
    this.hasLoss = true;
    this.context.warn('damaged_audio', DAMAGED);
  }

  private async decode(packet: Uint8Array): Promise<readonly Float32Array[]> {
    const { codec } = this;
    const planes = await codec.decode(packet).catch((error: unknown) => {
      // A trap, or a packet that overruns the library's buffers. Anything else is not the recording's fault.
      const isRefusal = error instanceof WebAssembly.RuntimeError || error instanceof RangeError;
      throw isRefusal ? tooDamaged(codec.name, error) : error;
    });
    if (planes && (planes.length === 0 || planes.length === codec.channels)) {
      this.failuresInARow = 0;
      return planes;
    }
    if (++this.failuresInARow > MAX_FAILURES_IN_A_ROW) throw tooDamaged(codec.name);
    this.reportLoss();
    return [];
  }

  private *advance(decoded: Planes, endPosition: number): Generator<Pcm> {
    const { sampleRate, delaySamples } = this.codec;
    const [start, end] = [delaySamples, endPosition].map((position) => Math.max(0, position - this.position));
    const planes = decoded.map((samples) => samples.subarray(start, Math.min(end, samples.length)));
    this.position += decoded[0].length;
    if (planes[0].length > 0)
      yield { planes, sampleRate, totalSeconds: this.totalSeconds, surround: this.mixer.surround };
  }
}

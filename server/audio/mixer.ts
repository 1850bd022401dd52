import { quote, StreamError } from '../contract/errors.js';
import type { DecoderContext, Planes } from './decoder.js';
import type { Surround } from './surround/layouts.js';

/** The channels' polarities are judged after each window, from sums that forget this share of their past. */
const WINDOW_SAMPLES = 256;
const FORGETTING = 0.05;
/** The sum of two channels that have nothing in common has all of their energy, and of two that cancel, less than this. */
const CANCELLED_SHARE = 0.1;
/** About -60 dB. */
const AUDIBLE_POWER = 1e-6;
/** A channel that stays inverted for so many audible windows is worth a warning. */
const LASTING_WINDOWS = 64;
const INVERTED = 'The channels are in opposite phase, so one is inverted before they are mixed down. Check the wiring.';

/** Throws unless `channel` is left out, or is one of so many. */
export function checkChannel(channel: number | undefined, channels: number): void {
  if (channel === undefined || (Number.isInteger(channel) && channel >= 0 && channel < channels)) return;
  const choices = channels === 1 ? 'only channel 0' : `at most channels 0 to ${channels - 1}`;
  const message = `channel is ${quote(channel)}, but the audio has ${choices}. Leave it out to mix them all.`;
  throw new StreamError('invalid_option', message);
}

/** How a channel goes with the sum of those before it. */
interface Polarity {
  sign: number;
  energy: number;
  product: number;
}

/** Makes one channel of several: the chosen one, or else their mean, with any that would cancel the others inverted. */
export class Mixer {
  /** Set if the channels are left for a `SurroundDecoder`. */
  readonly surround?: Surround;
  private readonly polarities: Polarity[];
  private windowSamples = 0;
  private invertedWindows = 0;

  constructor(
    channels: number,
    private readonly context: DecoderContext,
    surround?: Surround,
  ) {
    if (context.channel === undefined && !context.multichannel) this.surround = surround;
    checkChannel(context.channel, channels);
    this.polarities = Array.from({ length: channels }, () => ({ sign: 1, energy: 0, product: 0 }));
  }

  /** Gives one plane, unless the stream is `multichannel` or `surround` is set. */
  select(planes: Planes): Planes {
    const { channel, multichannel } = this.context;
    if (multichannel || this.surround || planes.length === 1) return planes;
    return [channel === undefined ? this.mix(planes) : planes[channel]];
  }

  private mix(planes: Planes): Float32Array {
    const samples = new Float32Array(planes[0].length);
    for (let index = 0; index < samples.length; index++) {
      let sum = planes[0][index];
      for (let plane = 1; plane < planes.length; plane++) {
        const polarity = this.polarities[plane];
        const sample = polarity.sign * planes[plane][index];
        polarity.energy += sum * sum + sample * sample;
        polarity.product += sum * sample;
        sum += sample;
      }
      samples[index] = sum / planes.length;
      if (++this.windowSamples === WINDOW_SAMPLES) this.judgeWindow();
    }
    return samples;
  }

  private judgeWindow(): void {
    this.windowSamples = 0;
    for (const polarity of this.polarities) {
      const cancels = polarity.energy + 2 * polarity.product < CANCELLED_SHARE * polarity.energy;
      const turn = cancels ? -1 : 1;
      polarity.sign *= turn;
      polarity.product *= turn * (1 - FORGETTING);
      polarity.energy *= 1 - FORGETTING;
    }
    const isInverted = this.polarities.some(
      ({ sign, energy, product }) =>
        sign < 0 && 4 * product > energy && energy * FORGETTING > AUDIBLE_POWER * WINDOW_SAMPLES,
    );
    if (isInverted && ++this.invertedWindows === LASTING_WINDOWS) this.context.warn('channels_cancel', INVERTED);
  }
}

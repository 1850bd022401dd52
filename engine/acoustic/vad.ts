import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';

/** Voicing and the first formant, the higher formants, and hiss. */
const BAND_CENTRES_HZ = [450, 1300, 3000];
const BAND_QUALITY = 0.9;
/**
 * A strong fundamental leaks into all of those, and hides the formants of speech that is voiced throughout, such as
 * "no no no". These bands are steep enough to keep it out.
 */
const STEEP_CENTRES_HZ = [1300, 3000];
const STEEP_SECTIONS = 3;
/** Long enough to even out noise, and short enough to follow syllables. */
const SMOOTHING_MS = 45;
/** Sound is active while some band moves by `SWING_DB` within this time. */
export const VAD_WINDOW_MS = 500;
const SWING_DB = 8;
/** A run of vowels and nasals can fill that window, so sound is non-speech only after this much longer. */
export const NON_SPEECH_AFTER_MS = 700;
/** A word that is mostly non-speech was not spoken. */
const NON_SPEECH_SHARE = 0.7;
/** About the rounding noise of 16-bit audio, which makes a stray bit in digital silence nothing special. */
const POWER_FLOOR = 2e-10;

interface Band {
  /** A chain of equal band-pass biquads, with two delays each. */
  readonly gain: number;
  readonly feedback: readonly [number, number];
  readonly delays: Float32Array;
  /** A ring of the smoothed power of each recent frame. */
  readonly powers: Float32Array;
}

/**
 * A VAD that tells changing sound from steady sound at any level, for any model. Speech never holds still for long, so zeros, hum
 * and steady noise need no search, and can give no words.
 */
export class VoiceActivityDetector {
  private readonly bands: readonly Band[];
  private readonly steepBands: readonly Band[];
  private readonly samples: Float32Array;
  /** Scratch: a frame on its way through a band's biquads. */
  private readonly filtered: Float64Array;
  private readonly smoothingFrames: number;
  private readonly windowFrames: number;
  private readonly nonSpeechAfterFrames: number;
  private readonly inactive: Int32Array;
  /** A ring with a 1 for each recent frame that has proved to be non-speech. */
  private readonly nonSpeechFrames: Uint8Array;

  constructor(arena: Arena, sampleRate: number, samplesPerFrame: number, ringFrames: number) {
    const framePeriodMs = (1000 * samplesPerFrame) / sampleRate;
    this.samples = arena.heap.f32;
    this.filtered = new Float64Array(samplesPerFrame);
    this.smoothingFrames = SMOOTHING_MS / framePeriodMs;
    this.windowFrames = Math.ceil(VAD_WINDOW_MS / framePeriodMs);
    this.nonSpeechAfterFrames = Math.round(NON_SPEECH_AFTER_MS / framePeriodMs);
    this.inactive = arena.integers(1);
    this.nonSpeechFrames = arena.heap.bytes(arena.allocate(ringFrames), ringFrames);
    const bandAt = (centreHz: number, sections: number): Band => {
      const angle = (2 * Math.PI * centreHz) / sampleRate;
      const width = Math.sin(angle) / (2 * BAND_QUALITY);
      return {
        gain: width / (1 + width),
        feedback: [(2 * Math.cos(angle)) / (1 + width), (width - 1) / (1 + width)],
        delays: arena.floats(2 * sections),
        powers: arena.floats(this.windowFrames),
      };
    };
    this.bands = BAND_CENTRES_HZ.map((centreHz) => bandAt(centreHz, 1));
    this.steepBands = STEEP_CENTRES_HZ.map((centreHz) => bandAt(centreHz, STEEP_SECTIONS));
  }

  /** For how many frames the sound has not been active. */
  get inactiveFrames(): number {
    return this.inactive[0];
  }

  /** Takes the session's frames in turn. */
  push(frame: number, samples: Address): void {
    const { nonSpeechFrames, nonSpeechAfterFrames } = this;
    let isActive = false;
    for (const band of this.bands) isActive = this.moves(band, frame, samples) || isActive;
    // The steep bands also move with the faintest rustle, so they cannot end a stretch of non-speech.
    const mayBeSpeech = this.inactiveFrames < nonSpeechAfterFrames;
    for (const band of this.steepBands) isActive = (this.moves(band, frame, samples) && mayBeSpeech) || isActive;
    // Any count beyond the longest pause serves as well as the true one, which could overflow.
    this.inactive[0] = isActive ? 0 : Math.min(this.inactive[0] + 1, 2 ** 30);
    nonSpeechFrames[frame % nonSpeechFrames.length] = Number(this.inactiveFrames >= nonSpeechAfterFrames);
    if (this.inactiveFrames !== nonSpeechAfterFrames) return;
    for (let past = Math.max(0, frame - nonSpeechAfterFrames - this.windowFrames + 2); past < frame; past++) {
      nonSpeechFrames[past % nonSpeechFrames.length] = 1;
    }
  }

  /** Whether a recent stretch has turned out to be non-speech, as the start of a hiss does once the hiss has gone on. */
  isNonSpeech(startFrame: number, endFrame: number, nonSpeechFrames = this.nonSpeechFrames): boolean {
    let nonSpeech = 0;
    for (let frame = startFrame; frame < endFrame; frame++)
      nonSpeech += nonSpeechFrames[frame % nonSpeechFrames.length];
    return nonSpeech > NON_SPEECH_SHARE * (endFrame - startFrame);
  }

  /** `isNonSpeech` as it answers now, whatever comes later. */
  copyDecisions(): (startFrame: number, endFrame: number) => boolean {
    const nonSpeechFrames = this.nonSpeechFrames.slice();
    return (startFrame, endFrame) => this.isNonSpeech(startFrame, endFrame, nonSpeechFrames);
  }

  /** Takes a frame into a band, and tells whether its power has moved enough. */
  private moves(band: Band, frame: number, samples: Address): boolean {
    const { powers } = band;
    const power = this.filter(band, samples / Float32Array.BYTES_PER_ELEMENT) + POWER_FLOOR;
    const previous = powers[(frame + powers.length - 1) % powers.length];
    const smoothed = previous + (power - previous) / Math.min(frame + 1, this.smoothingFrames);
    // The first frames are too few to average, and hold the filter's own start.
    if (frame < this.smoothingFrames) powers.fill(smoothed);
    powers[frame % powers.length] = smoothed;
    return swingOf(powers) > 10 ** (SWING_DB / 10);
  }

  /** The mean power of one frame in a band. */
  private filter({ gain, feedback, delays }: Band, first: number): number {
    const { samples, filtered } = this;
    for (let index = 0; index < filtered.length; index++) filtered[index] = samples[first + index];
    for (let delay = 0; delay < delays.length; delay += 2) {
      let last = delays[delay];
      let beforeLast = delays[delay + 1];
      for (let index = 0; index < filtered.length; index++) {
        const state = filtered[index] + feedback[1] * beforeLast + feedback[0] * last;
        filtered[index] = gain * (state - beforeLast);
        beforeLast = last;
        last = state;
      }
      delays[delay] = last;
      delays[delay + 1] = beforeLast;
    }
    let energy = 0;
    for (let index = 0; index < filtered.length; index++) energy += filtered[index] * filtered[index];
    return energy / filtered.length;
  }
}

function swingOf(powers: Float32Array): number {
  let least = powers[0];
  let greatest = powers[0];
  for (let index = 1; index < powers.length; index++) {
    if (powers[index] < least) least = powers[index];
    if (powers[index] > greatest) greatest = powers[index];
  }
  return greatest / least;
}

import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';

/** Voicing and the first formant, the higher formants, and hiss. */
const BAND_CENTRES_HZ = [450, 1300, 3000];
const BAND_QUALITY = 0.9;
/**
 * A strong fundamental leaks into all of those, and hides the formants of speech that is voiced throughout, such as
 * "no no no". So the bands above this are also watched through three biquads in a row, which keep it out.
 */
const FUNDAMENTAL_HZ = 500;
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
  /** Three equal band-pass biquads, with two delays each. */
  readonly gain: number;
  /** The feedback from the last delay, and from the one before. */
  readonly near: number;
  readonly far: number;
  readonly delays: Float32Array;
  /** Rings of the smoothed power of each recent frame, after the first biquad and after the last. */
  readonly powers: Float32Array;
  readonly steepPowers?: Float32Array;
}

/**
 * A VAD that tells changing sound from steady sound at any level, for any model. Speech never holds still for long, so zeros, hum
 * and steady noise need no search, and can give no words.
 */
export class VoiceActivityDetector {
  private readonly bands: readonly Band[];
  private readonly samples: Float32Array;
  private readonly smoothingFrames: number;
  private readonly windowFrames: number;
  private readonly nonSpeechAfterFrames: number;
  private readonly inactive: Int32Array;
  /** A ring with a 1 for each recent frame that has proved to be non-speech. */
  private readonly nonSpeechFrames: Uint8Array;

  constructor(
    arena: Arena,
    sampleRate: number,
    private readonly samplesPerFrame: number,
    ringFrames: number,
  ) {
    const framePeriodMs = (1000 * samplesPerFrame) / sampleRate;
    this.samples = arena.heap.f32;
    this.smoothingFrames = SMOOTHING_MS / framePeriodMs;
    this.windowFrames = Math.ceil(VAD_WINDOW_MS / framePeriodMs);
    this.nonSpeechAfterFrames = Math.round(NON_SPEECH_AFTER_MS / framePeriodMs);
    this.inactive = arena.integers(1);
    this.nonSpeechFrames = arena.heap.bytes(arena.allocate(ringFrames), ringFrames);
    this.bands = BAND_CENTRES_HZ.map((centreHz) => {
      const angle = (2 * Math.PI * centreHz) / sampleRate;
      const width = Math.sin(angle) / (2 * BAND_QUALITY);
      return {
        gain: width / (1 + width),
        near: (2 * Math.cos(angle)) / (1 + width),
        far: (width - 1) / (1 + width),
        delays: arena.floats(6),
        powers: arena.floats(this.windowFrames),
        steepPowers: centreHz > FUNDAMENTAL_HZ ? arena.floats(this.windowFrames) : undefined,
      };
    });
  }

  /** For how many frames the sound has not been active. */
  get inactiveFrames(): number {
    return this.inactive[0];
  }

  /** Takes the session's frames in turn. */
  push(frame: number, samples: Address): void {
    const { nonSpeechFrames, nonSpeechAfterFrames } = this;
    let isActive = false;
    // The steep bands also move with the faintest rustle, so they cannot end a stretch of non-speech.
    const mayBeSpeech = this.inactiveFrames < nonSpeechAfterFrames;
    for (const band of this.bands) {
      const [power, steepPower] = this.filter(band, samples / Float32Array.BYTES_PER_ELEMENT);
      if (this.moves(band.powers, frame, power)) isActive = true;
      if (band.steepPowers && this.moves(band.steepPowers, frame, steepPower) && mayBeSpeech) isActive = true;
    }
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

  /** Takes a frame's power into a ring, and tells whether it has moved enough. */
  private moves(powers: Float32Array, frame: number, power: number): boolean {
    const previous = powers[(frame + powers.length - 1) % powers.length];
    const smoothed = previous + (power + POWER_FLOOR - previous) / Math.min(frame + 1, this.smoothingFrames);
    // The first frames are too few to average, and hold the filter's own start.
    if (frame < this.smoothingFrames) powers.fill(smoothed);
    powers[frame % powers.length] = smoothed;
    return swingOf(powers) > 10 ** (SWING_DB / 10);
  }

  /** A frame's mean power after the first biquad and after the last. In one loop, the three take the time of one. */
  private filter({ gain, near, far, delays }: Band, first: number): [number, number] {
    const { samples, samplesPerFrame } = this;
    // Destructured, they would be boxed in every turn of the loop.
    let a1 = delays[0];
    let a2 = delays[1];
    let b1 = delays[2];
    let b2 = delays[3];
    let c1 = delays[4];
    let c2 = delays[5];
    let energy = 0;
    let steepEnergy = 0;
    for (let index = first; index < first + samplesPerFrame; index++) {
      const a = samples[index] + far * a2 + near * a1;
      const once = gain * (a - a2);
      const b = once + far * b2 + near * b1;
      const c = gain * (b - b2) + far * c2 + near * c1;
      const thrice = gain * (c - c2);
      energy += once * once;
      steepEnergy += thrice * thrice;
      a2 = a1;
      a1 = a;
      b2 = b1;
      b1 = b;
      c2 = c1;
      c1 = c;
    }
    delays.set([a1, a2, b1, b2, c1, c2]);
    return [energy / samplesPerFrame, steepEnergy / samplesPerFrame];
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

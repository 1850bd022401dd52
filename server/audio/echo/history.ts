import { NoiseFloor } from './noise-floor.js';
import { type Spectra, type Spectrum, sum } from './spectra.js';

/** In frames of 16 ms. */
export const MAX_LAG_FRAMES = 64;
const SETTLING_FRAMES = 96;
const KEPT_FRAMES = 128;
/** A sound with more of another's energy than this is no echo of it. */
export const MAX_ECHO_SHARE = 0.65;
/** Where telephones and voices both have their energy. */
const PHASE_RANGE_HZ = [200, 3400];
/** That of a frame whose samples are about one step of 16 bits. */
export const LEAST_ENERGY = 5e-5;
/** Steady noise is seldom so far above its mean. */
const AUDIBLE = 4;

export interface Frame {
  readonly index: number;
  readonly spectrum: Spectrum;
  readonly bands: readonly number[];
  readonly energy: number;
  /** Each band's steady noise. */
  readonly floor: readonly number[];
  readonly isAudible: boolean;
  phases?: Float32Array;
}

export function firstPhaseBin(spectra: Spectra): number {
  return spectra.binAt(PHASE_RANGE_HZ[0]);
}

/** The bins of the telephone band, each brought to a length of 1. */
export function phasesOf(spectrum: Spectrum, spectra: Spectra): Float32Array {
  const phases = spectrum.slice(2 * firstPhaseBin(spectra), 2 * spectra.binAt(PHASE_RANGE_HZ[1]));
  for (let at = 0; at < phases.length; at += 2) {
    const length = Math.sqrt(phases[at] * phases[at] + phases[at + 1] * phases[at + 1]) || 1;
    phases[at] /= length;
    phases[at + 1] /= length;
  }
  return phases;
}

/** A channel's last two seconds, as they came. Frame n covers hops n - 1 and n. */
export class History {
  sampleCount = 0;
  /** The greatest energy of the frames that the newest could echo. */
  recentPeak = 0;
  private readonly ring: Float32Array;
  private readonly frames: Frame[] = [];
  private readonly noiseFloor = new NoiseFloor();

  constructor(private readonly spectra: Spectra) {
    this.ring = new Float32Array(KEPT_FRAMES * spectra.hop);
  }

  /** The samples must not reach beyond the hop that they begin in. */
  append(samples: Float32Array): void {
    this.ring.set(samples, this.sampleCount % this.ring.length);
    this.sampleCount += samples.length;
  }

  sampleAt(position: number): number {
    return this.ring[position % this.ring.length];
  }

  frameAt(index: number): Frame {
    return this.frames[index % KEPT_FRAMES];
  }

  spectrumAt(index: number, delaySamples: number): Spectrum {
    return this.spectra.analyse(this.ring, (index - 1) * this.spectra.hop - delaySamples);
  }

  /** Call it when hop `index` is whole. */
  endFrame(index: number): void {
    const spectrum = this.spectrumAt(index, 0);
    const bands = this.spectra.bandEnergies(spectrum);
    const energy = sum(bands);
    // The first frame is half empty.
    const floor = index > 0 ? this.noiseFloor.take(bands) : bands;
    // A recording may begin in the middle of a word, so its first floors are not trusted.
    const isAboveFloor = index < SETTLING_FRAMES || bands.some((band, at) => band > AUDIBLE * floor[at] + LEAST_ENERGY);
    const isAudible = energy > LEAST_ENERGY && isAboveFloor;
    this.frames[index % KEPT_FRAMES] = { index, spectrum, bands, energy, floor, isAudible };
    this.recentPeak = 0;
    for (let lag = 0; lag < MAX_LAG_FRAMES && lag <= index; lag++) {
      this.recentPeak = Math.max(this.recentPeak, this.frameAt(index - lag).energy);
    }
  }
}

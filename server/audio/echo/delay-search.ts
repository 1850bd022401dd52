import { type Frame, firstPhaseBin, type History, MAX_ECHO_SHARE, MAX_LAG_FRAMES, phasesOf } from './history.js';
import type { Spectra } from './spectra.js';

const MEMORY = 0.97;
const FRAMES_BETWEEN_LOOKS = 4;
/** Two voices at one pitch can match for a vowel. So a delay that is found must be confirmed by later frames alone. */
const SIGNIFICANCE = { found: 9, confirmed: 7 };
/** One glottal pulse is much like another, so a single frame proves nothing. */
const LEAST_WEIGHT = 5;

/** A delay, as whole frames and then samples. */
interface Peak {
  readonly lag: number;
  readonly shift: number;
}

/**
 * Looks for a delay at which one channel has the very waveform of another: generalised cross-correlation with the
 * phase transform, summed over frames, for each whole number of frames of lag.
 */
export class DelaySearch {
  private readonly lags: { readonly sums: Float32Array; variance: number }[] = [];
  private frameCount = 0;
  private candidate?: Peak;

  constructor(
    private readonly source: History,
    private readonly spectra: Spectra,
  ) {}

  /** Takes a frame of the other channel, with the `phases` of its unexplained part. Gives a delay in samples, once sure. */
  take({ index, energy }: Frame, phases: Float32Array): number | undefined {
    for (let lag = 0; lag < MAX_LAG_FRAMES && lag <= index; lag++) {
      this.lags[lag] ??= { sums: new Float32Array(phases.length), variance: 0 };
      const earlier = this.source.frameAt(index - lag);
      if (energy > MAX_ECHO_SHARE * earlier.energy) continue;
      earlier.phases ??= phasesOf(earlier.spectrum, this.spectra);
      accumulate(this.lags[lag].sums, phases, earlier.phases);
      this.lags[lag].variance = MEMORY ** 2 * this.lags[lag].variance + 1;
    }
    if (++this.frameCount % FRAMES_BETWEEN_LOOKS !== 0) return undefined;
    if (this.candidate && this.isConfirmed(this.candidate)) {
      return Math.max(0, this.candidate.lag * this.spectra.hop + this.candidate.shift);
    }
    const peak = this.findPeak();
    if (peak) {
      this.candidate = peak;
      this.lags.length = 0;
    }
    return undefined;
  }

  private findPeak(): Peak | undefined {
    const { hop } = this.spectra;
    const strengths = this.lags.map(({ sums, variance }) => (variance < LEAST_WEIGHT ? 0 : energyOf(sums) / variance));
    const lag = strengths.indexOf(Math.max(...strengths));
    const heightAt = this.correlate(lag);
    let shift = 0;
    for (let other = -hop; other < hop; other++) if (heightAt(other) > heightAt(shift)) shift = other;
    return heightAt(shift) > SIGNIFICANCE.found ? { lag, shift } : undefined;
  }

  private isConfirmed({ lag, shift }: Peak): boolean {
    return this.correlate(lag)(shift) > SIGNIFICANCE.confirmed;
  }

  /** The correlation at each shift in samples from a lag, in standard deviations of chance. */
  private correlate(lag: number): (shift: number) => number {
    const { size } = this.spectra;
    const { sums, variance } = this.lags[lag];
    if (variance < LEAST_WEIGHT) return () => 0;
    const correlation = this.spectra.invert(sums, firstPhaseBin(this.spectra));
    const chance = Math.sqrt(variance * sums.length) / size;
    return (shift) => Math.abs(correlation[shift & (size - 1)]) / chance;
  }
}

/** Adds each of `later` times the conjugate of `earlier`. */
function accumulate(sums: Float32Array, later: Float32Array, earlier: Float32Array): void {
  for (let at = 0; at < sums.length; at += 2) {
    sums[at] = MEMORY * sums[at] + later[at] * earlier[at] + later[at + 1] * earlier[at + 1];
    sums[at + 1] = MEMORY * sums[at + 1] + later[at + 1] * earlier[at] - later[at] * earlier[at + 1];
  }
}

function energyOf(values: Float32Array): number {
  let energy = 0;
  for (let at = 0; at < values.length; at++) energy += values[at] * values[at];
  return energy;
}

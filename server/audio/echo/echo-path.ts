import { type Frame, type History, LEAST_ENERGY, MAX_ECHO_SHARE } from './history.js';
import { BAND_COUNT, type Spectra, type Spectrum, sum } from './spectra.js';

const MEMORY = 0.985;
/** A path's response is smooth, so each bin's estimate draws on so many neighbours on each side. */
const NEIGHBOUR_BINS = 2;
/** For each frame: a room whose sound dies away by 60 dB in 0.8 s. */
const REVERBERATION_DECAY = 0.76;
/** What is left of an echo varies so far above its usual share. */
const MARGIN = 8;
/** A codec keeps the waveform of some sounds and loses that of others. Then this much more is left, up to all of it. */
const LAPSE_MARGIN = 200;
/** It may always have the first of these shares of what was subtracted, and never more than the second. */
const LEFT_SHARES = { least: 0.05, most: 4 };
/** Distortion may put this share of the whole echo in any band. */
const SPILLED_SHARE = 0.003;
/** A path that has fallen to this share of its strength is gone. */
const FADED_SHARE = 0.02;

/** A frame, less the echoes that have been subtracted so far. */
export interface Residual {
  readonly spectrum: Spectrum;
  bands: readonly number[];
  /** How much of each band could still be echo. */
  readonly allowance: number[];
  /** The energy of the echoes, with what they leave. */
  echoEnergy: number;
}

const zeros = (): number[] => new Array(BAND_COUNT).fill(0);

/**
 * How one channel echoes another at one delay: a gain and a phase for each bin, and for each band the share that
 * those do not explain, which a room or a codec adds. Frames count by how well they fit, so both may talk at once.
 */
export class EchoPath {
  private readonly cross: Float32Array;
  private readonly power: Float32Array;
  /** The source's bands, as a room would prolong them. */
  private tail = zeros();
  private lastBands = zeros();
  /** Weighted sums of each band's energy. */
  private readonly sums = { left: zeros(), source: zeros(), tail: zeros(), echo: zeros() };
  private greatestGain = 0;

  constructor(
    readonly source: History,
    readonly delaySamples: number,
    private readonly spectra: Spectra,
  ) {
    this.cross = new Float32Array(spectra.size);
    this.power = new Float32Array(spectra.hop);
  }

  /** The share of the source's energy that is subtracted. */
  get gain(): number {
    return sum(this.sums.echo) / sum(this.sums.source) || 0;
  }

  /** What it leaves, as a share of what it subtracts. */
  get misfit(): number {
    return sum(this.sums.left) / sum(this.sums.echo);
  }

  get hasFaded(): boolean {
    return this.gain <= FADED_SHARE * this.greatestGain;
  }

  /** Before frames that it has had come again. It keeps the response. */
  rewind(): void {
    this.tail = zeros();
    this.greatestGain = 0;
    for (const sums of Object.values(this.sums)) sums.fill(0);
  }

  /** Subtracts its echo from the `residual` of the next frame, and learns from that. */
  cancel(frame: Frame, residual: Residual): void {
    const { spectra, lastBands } = this;
    const source = this.source.spectrumAt(frame.index, this.delaySamples);
    const bands = spectra.bandEnergies(source);
    this.lastBands = bands;
    this.tail = this.tail.map((energy, band) => REVERBERATION_DECAY * energy + bands[band]);
    if (sum(this.tail) < LEAST_ENERGY) return;

    const echo = this.predict(source);
    const left = residual.spectrum.slice();
    for (let at = 0; at < left.length; at++) left[at] -= echo[at];
    const leftBands = spectra.bandEnergies(left).map((energy, band) => Math.min(energy, residual.bands[band]));
    const echoBands = spectra.bandEnergies(echo);
    if (frame.energy < MAX_ECHO_SHARE * sum(bands) && sum(bands) > 4 * sum(this.source.frameAt(frame.index).floor)) {
      const weight = 1 / (sum(leftBands) + 0.01 * frame.energy + LEAST_ENERGY);
      this.learnResponse(residual.spectrum, source, weight);
      this.learnShares({ left: leftBands, source: bands, tail: this.tail, echo: echoBands }, weight);
    }

    let echoEnergy = sum(echoBands);
    const mayBeEcho = frame.energy < MAX_ECHO_SHARE * Math.max(sum(bands), sum(lastBands), sum(this.tail) / 2);
    for (let band = 0; band < BAND_COUNT; band++) {
      const allowance = mayBeEcho ? this.allowanceOf(band) : 0;
      residual.allowance[band] = Math.max(residual.allowance[band], allowance);
      echoEnergy += allowance / MARGIN;
      // Where the echo has stopped, subtracting it would put it in.
      const [start, end] = [2 * spectra.bandEdges[band], 2 * spectra.bandEdges[band + 1]];
      if (leftBands[band] < residual.bands[band]) residual.spectrum.set(left.subarray(start, end), start);
    }
    residual.bands = leftBands;
    residual.echoEnergy += echoEnergy;
  }

  private allowanceOf(band: number): number {
    const { left, source, tail, echo } = this.sums;
    const gain = Math.max(this.gain / 3, echo[band] / source[band] || 0);
    const usual = left[band] / tail[band] || 0;
    const lapse = Math.min(gain, (LAPSE_MARGIN * sum(left)) / sum(tail) || 0);
    const share = Math.min(LEFT_SHARES.most * gain, MARGIN * usual + lapse);
    return Math.max(share, LEFT_SHARES.least * gain) * this.tail[band] + SPILLED_SHARE * this.gain * sum(this.tail);
  }

  private predict(source: Spectrum): Spectrum {
    const { cross, power } = this;
    const echo = new Float32Array(source.length);
    for (let bin = 1; bin < power.length; bin++) {
      let [real, imaginary, total] = [0, 0, Number.MIN_VALUE];
      const end = Math.min(power.length, bin + NEIGHBOUR_BINS + 1);
      for (let near = Math.max(1, bin - NEIGHBOUR_BINS); near < end; near++) {
        real += cross[2 * near];
        imaginary += cross[2 * near + 1];
        total += power[near];
      }
      if (total === Number.MIN_VALUE) continue;
      // A bin that is louder than its source is the original, and the source has the echo.
      if (real * real + imaginary * imaginary > total * total) continue;
      echo[2 * bin] = (real * source[2 * bin] - imaginary * source[2 * bin + 1]) / total;
      echo[2 * bin + 1] = (real * source[2 * bin + 1] + imaginary * source[2 * bin]) / total;
    }
    return echo;
  }

  private learnResponse(heard: Spectrum, source: Spectrum, weight: number): void {
    const { cross, power } = this;
    for (let bin = 0, at = 0; bin < power.length; bin++, at += 2) {
      const real = weight * source[at];
      const imaginary = weight * source[at + 1];
      cross[at] = MEMORY * cross[at] + heard[at] * real + heard[at + 1] * imaginary;
      cross[at + 1] = MEMORY * cross[at + 1] + heard[at + 1] * real - heard[at] * imaginary;
      power[bin] = MEMORY * power[bin] + source[at] * real + source[at + 1] * imaginary;
    }
  }

  private learnShares(energies: EchoPath['sums'], weight: number): void {
    for (const name of ['left', 'source', 'tail', 'echo'] as const) {
      const sums = this.sums[name];
      for (let band = 0; band < BAND_COUNT; band++) sums[band] = MEMORY * sums[band] + weight * energies[name][band];
    }
    this.greatestGain = Math.max(this.greatestGain, this.gain);
  }
}

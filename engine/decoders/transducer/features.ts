import { tabulate } from '../../acoustic/features/cepstra-tables.js';
import { slaneyFilters } from '../../acoustic/features/slaney-filters.js';
import { storeSpectrum } from '../../acoustic/features/spectrum.js';
import { type CepstraKernels, FrontEnd, loadCepstraKernels } from '../../kernels/cepstra.js';
import type { Arena } from '../../memory/arena.js';
import type { Address } from '../../memory/heap.js';
import { Layout, type View } from '../../memory/layout.js';
import { SAMPLE_RATE } from '../../model/neural.js';
import { HOP_SAMPLES } from '../../model/transducer.js';

const WINDOW_SAMPLES = 400;
const FFT_SIZE = 512;
const PRE_EMPHASIS = 0.97;
const ENERGY_FLOOR = 2 ** -24;
const LEAST_DEVIATION = 1e-5;
/** A band whose logarithm varies less than this holds no sound. Speech gives ten times as much. */
const EMPTY_DEVIATION = 0.2;
/** So many bands below the empty ones lie on the slope of the filter that has emptied those. */
const SLOPE_BANDS = 2;
/** A stream whose loudest sample is below this gets a floor that is lower by as much, or its speech would sink into it. */
const FAINT_PEAK = 0.1;

/** A row reads so many samples on each side of its hop's first, and one more before them for the pre-emphasis. */
export const FEATURE_REACH = WINDOW_SAMPLES / 2 + 1;

const Totals = new Layout({ rows: 'f64', peak: 'f64' });

/** What a session's bands have been like so far. */
export class BandStatistics {
  readonly totals: View<typeof Totals>;
  /** For each band the mean of its logarithms, and the sum of their squared distances from that. */
  readonly means: Float32Array;
  readonly scatters: Float32Array;

  constructor(arena: Arena, bands: number) {
    this.totals = arena.record(Totals);
    this.means = arena.floats(bands);
    this.scatters = arena.floats(bands);
  }

  /** Lets what has been heard count for no more than so many rows. */
  fade(rows: number): void {
    const { totals, scatters } = this;
    if (totals.rows <= rows) return;
    for (let band = 0; band < scatters.length; band++) scatters[band] *= rows / totals.rows;
    totals.rows = rows;
  }

  copyFrom({ totals, means, scatters }: BandStatistics): void {
    Object.assign(this.totals, { rows: totals.rows, peak: totals.peak });
    this.means.set(means);
    this.scatters.set(scatters);
  }

  add(rows: Float32Array): void {
    const { totals, means, scatters } = this;
    let count = totals.rows;
    for (let first = 0; first < rows.length; first += means.length) {
      const weight = 1 / ++count;
      for (let band = 0; band < means.length; band++) {
        const distance = rows[first + band] - means[band];
        means[band] += weight * distance;
        scatters[band] += distance * (rows[first + band] - means[band]);
      }
    }
    totals.rows = count;
  }

  /**
   * Gives each band a mean of 0 and a deviation of 1, in place. Above a telephone's range that would blow rounding noise
   * up to the level of speech, so empty bands at the top follow the highest that has sound.
   */
  normalize(rows: Float32Array): void {
    const { means } = this;
    const freedom = Math.max(1, this.totals.rows - 1);
    const gains = this.scatters.map((scatter) => 1 / (Math.sqrt(scatter / freedom) + LEAST_DEVIATION));
    const highest = gains.findLastIndex((gain) => gain < 1 / EMPTY_DEVIATION);
    for (let first = 0; first < rows.length; first += means.length) {
      for (let band = 0; band < means.length; band++)
        rows[first + band] = (rows[first + band] - means[band]) * gains[band];
      if (highest >= means.length / 2)
        rows.fill(rows[first + highest - SLOPE_BANDS], first + highest + 1, first + means.length);
    }
  }
}

/** The logarithms of the mel bands' energies, a row for each hop. */
export class LogMelBands {
  private readonly kernels: CepstraKernels;
  private readonly frontEnd: Address;
  private readonly energies: Float32Array;

  constructor(arena: Arena, bands: number) {
    const hann = tabulate(FFT_SIZE, (at) =>
      at < WINDOW_SAMPLES ? Math.sin((Math.PI * at) / (WINDOW_SAMPLES - 1)) ** 2 : 0,
    );
    const spectrum = storeSpectrum(arena, hann, slaneyFilters(bands, FFT_SIZE, SAMPLE_RATE));
    const frontEnd = arena.record(FrontEnd, { ...spectrum, windowSamples: WINDOW_SAMPLES });
    this.kernels = loadCepstraKernels(arena.heap);
    this.frontEnd = frontEnd.address;
    this.energies = arena.heap.floats(frontEnd.bandEnergies, bands);
  }

  /** `samples` lie in the shared memory, start `FEATURE_REACH` before the first hop, and are changed. */
  measure(samples: Float32Array, { totals }: BandStatistics, output: Float32Array): void {
    const { energies } = this;
    let { peak } = totals;
    for (let at = samples.length - 1; at > 0; at--) {
      peak = Math.max(peak, Math.abs(samples[at]));
      samples[at] -= PRE_EMPHASIS * samples[at - 1];
    }
    totals.peak = peak;
    const floor = ENERGY_FLOOR * Math.min(1, (peak || 1) / FAINT_PEAK) ** 2;
    for (let first = 0, at = 1; first < output.length; first += energies.length, at += HOP_SAMPLES) {
      this.kernels.measureBands(this.frontEnd, samples.byteOffset + at * samples.BYTES_PER_ELEMENT);
      for (let band = 0; band < energies.length; band++) output[first + band] = Math.log(energies[band] + floor);
    }
  }
}

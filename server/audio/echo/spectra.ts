const WINDOW_SECONDS = 0.032;
/** The lower edges of the bands in which energies are compared. */
const BAND_EDGES_HZ = [90, 300, 550, 850, 1250, 1800, 2600, 3800];
export const BAND_COUNT = BAND_EDGES_HZ.length;

/** Each bin's real part and then its imaginary part, from 0 Hz to below half the rate. */
export type Spectrum = Float32Array;

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let index = 0; index < values.length; index++) total += values[index];
  return total;
}

/** Short-time Fourier transforms of frames that overlap by half. With the window on both ways, they add up again. */
export class Spectra {
  readonly size: number;
  readonly hop: number;
  /** Each band's first bin, and then the end of the last. */
  readonly bandEdges: readonly number[];
  private readonly window: Float64Array;
  private readonly cosines: Float64Array;
  private readonly sines: Float64Array;
  private readonly reversed: Uint16Array;
  private readonly real: Float64Array;
  private readonly imaginary: Float64Array;

  constructor(private readonly sampleRate: number) {
    const bits = Math.round(Math.log2(WINDOW_SECONDS * sampleRate));
    const size = 2 ** bits;
    const table = (valueAt: (index: number) => number) => new Float64Array(size).map((_, index) => valueAt(index));
    this.size = size;
    this.hop = size / 2;
    this.bandEdges = [...BAND_EDGES_HZ, Infinity].map((hz) => this.binAt(hz));
    this.window = table((index) => Math.sin((Math.PI * (index + 0.5)) / size));
    this.cosines = table((index) => Math.cos((2 * Math.PI * index) / size));
    this.sines = table((index) => -Math.sin((2 * Math.PI * index) / size));
    this.reversed = new Uint16Array(size);
    for (let at = 1; at < size; at++) this.reversed[at] = (this.reversed[at >> 1] >> 1) | ((at & 1) << (bits - 1));
    this.real = new Float64Array(size);
    this.imaginary = new Float64Array(size);
  }

  binAt(hz: number): number {
    return Math.min(this.hop, Math.round((hz * this.size) / this.sampleRate));
  }

  /** Of the frame at `start` in a ring whose length is a power of two. */
  analyse(ring: Float32Array, start: number): Spectrum {
    const { size, hop, real, imaginary, reversed, window } = this;
    const offset = start % ring.length;
    for (let at = 0; at < size; at++) real[reversed[at]] = window[at] * ring[(offset + at) & (ring.length - 1)];
    imaginary.fill(0);
    this.transform();
    const spectrum = new Float32Array(size);
    for (let bin = 0; bin < hop; bin++) {
      spectrum[2 * bin] = real[bin];
      spectrum[2 * bin + 1] = imaginary[bin];
    }
    return spectrum;
  }

  /** The wave of bins that begin at `firstBin`, with no window. Valid until the next call. */
  invert(bins: Float32Array, firstBin = 0): Float64Array {
    const { size, real, imaginary, reversed } = this;
    real.fill(0);
    imaginary.fill(0);
    for (let index = 0; 2 * index < bins.length; index++) {
      // Each but the first stands for its mirror image too.
      const scale = (firstBin + index === 0 ? 1 : 2) / size;
      real[reversed[firstBin + index]] = scale * bins[2 * index];
      imaginary[reversed[firstBin + index]] = -scale * bins[2 * index + 1];
    }
    this.transform();
    return real;
  }

  /** Adds a frame's sound to `output`. */
  synthesise(spectrum: Spectrum, output: Float32Array): void {
    const wave = this.invert(spectrum);
    for (let at = 0; at < this.size; at++) output[at] += this.window[at] * wave[at];
  }

  bandEnergies(spectrum: Spectrum): number[] {
    return BAND_EDGES_HZ.map((_, band) => {
      let energy = 0;
      for (let at = 2 * this.bandEdges[band]; at < 2 * this.bandEdges[band + 1]; at++) {
        energy += spectrum[at] * spectrum[at];
      }
      return energy;
    });
  }

  /** In place, of input in bit-reversed order. */
  private transform(): void {
    const { size, real, imaginary, cosines, sines } = this;
    for (let half = 1, step = size / 2; half < size; half *= 2, step /= 2) {
      for (let offset = 0; offset < half; offset++) {
        const cosine = cosines[offset * step];
        const sine = sines[offset * step];
        for (let low = offset; low < size; low += 2 * half) {
          const high = low + half;
          const turnedReal = cosine * real[high] - sine * imaginary[high];
          const turnedImaginary = cosine * imaginary[high] + sine * real[high];
          real[high] = real[low] - turnedReal;
          imaginary[high] = imaginary[low] - turnedImaginary;
          real[low] += turnedReal;
          imaginary[low] += turnedImaginary;
        }
      }
    }
  }
}

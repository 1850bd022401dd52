/** The constant tables of the cepstral front end, as the Sphinx tools define them. */
import type { CepstraConfig } from '../../model/sphinx.js';

const MIN_FFT_SIZE = 16;
const MIN_HOP_SAMPLES = 4;
/** A band's gain is averaged with this many neighbours on each side. */
const GAIN_SMOOTHING_RADIUS = 4;

export interface FilterWeights {
  readonly firstBin: number;
  readonly weights: readonly number[];
}

export function samplesPerHop({ sampleRate, framesPerSecond }: CepstraConfig): number {
  return Math.round(sampleRate / framesPerSecond);
}

export function samplesPerWindow({ sampleRate, windowSeconds }: CepstraConfig): number {
  return Math.round(sampleRate * windowSeconds);
}

/** Why no cepstra can be computed with these settings, if none can. It names them as `feat.params` does. */
export function findCepstraFault(config: CepstraConfig): string | undefined {
  const { fftSize, filterCount, cepstrumCount, lowerHz, upperHz, sampleRate } = config;
  const hopSamples = samplesPerHop(config);
  const windowSamples = samplesPerWindow(config);
  if (hopSamples < MIN_HOP_SAMPLES || hopSamples > windowSamples) {
    return `-frate makes hops of ${hopSamples} samples; they must be ${MIN_HOP_SAMPLES} to -wlen's ${windowSamples}`;
  }
  const minFftSize = Math.max(MIN_FFT_SIZE, windowSamples);
  if (!Number.isInteger(Math.log2(fftSize)) || fftSize < minFftSize) {
    return `-nfft is ${fftSize}; it must be a power of two, and at least ${minFftSize} to hold the window`;
  }
  if (lowerHz >= upperHz || upperHz > sampleRate / 2 + 1) {
    return `-lowerf ${lowerHz} and -upperf ${upperHz} must rise, and stay within half of -samprate ${sampleRate}`;
  }
  if (cepstrumCount > filterCount) return `-ncep ${cepstrumCount} is more than -nfilt ${filterCount}`;
  if (!melFilters(config).every(({ weights }) => weights.some((weight) => weight > 0 && Number.isFinite(weight)))) {
    return `-nfilt ${filterCount} makes filters too narrow for -nfft ${fftSize}`;
  }
  return undefined;
}

/** Padded with zeros to the size of the FFT. */
export function hammingWindow(config: CepstraConfig): number[] {
  const length = samplesPerWindow(config);
  return tabulate(config.fftSize, (index) =>
    index < length ? 0.54 - 0.46 * Math.cos((2 * Math.PI * index) / (length - 1)) : 0,
  );
}

export function butterflyTwiddles(fftSize: number): number[] {
  const size = fftSize / 2;
  return tabulate(Math.log2(size), (stage) => {
    const stride = 2 ** stage;
    return cosinesThenSines(tabulate(size / 2, (index) => (2 * Math.PI * (index - (index % stride))) / size));
  }).flat();
}

export function binTwiddles(fftSize: number): number[] {
  return cosinesThenSines(tabulate(fftSize / 2, (bin) => (2 * Math.PI * bin) / fftSize));
}

/** Triangles, evenly spaced in mel, that each reach from one neighbour's peak to the other's. */
export function melFilters(config: CepstraConfig): FilterWeights[] {
  const binHz = config.sampleRate / config.fftSize;
  const lowestMel = hzToMel(config.lowerHz);
  const stepMel = (hzToMel(config.upperHz) - lowestMel) / (config.filterCount + 1);
  const cornerBins = tabulate(config.filterCount + 2, (corner) => {
    const bin = melToHz(lowestMel + corner * stepMel) / binHz;
    // The nudge keeps a corner that is exactly between two bins from depending on rounding errors.
    return config.roundFilters ? Math.round(bin + 1e-9) : Math.max(bin, 0);
  });

  return tabulate(config.filterCount, (filter) => {
    const [left, peak, right] = cornerBins.slice(filter);
    const height = config.unitAreaFilters ? 2 / ((right - left) * binHz) : 1;
    const firstBin = Math.ceil(left);
    const lastBin = Math.min(Math.floor(right), config.fftSize / 2 - 1);
    const weights = tabulate(lastBin - firstBin + 1, (index) => {
      const bin = firstBin + index;
      const foot = bin < peak ? left : right;
      return bin === peak ? height : (height * (bin - foot)) / (peak - foot);
    });
    return { firstBin, weights };
  });
}

/** By [band whose gain is read][band whose gain is written]. */
export function gainSmoothing({ filterCount }: CepstraConfig): number[][] {
  const neighbourhoodSize = (band: number): number =>
    Math.min(band + GAIN_SMOOTHING_RADIUS, filterCount - 1) - Math.max(band - GAIN_SMOOTHING_RADIUS, 0) + 1;
  return tabulate(filterCount, (from) =>
    tabulate(filterCount, (to) => (Math.abs(from - to) <= GAIN_SMOOTHING_RADIUS ? 1 / neighbourhoodSize(to) : 0)),
  );
}

/** By [band][cepstrum], with the lifter applied. */
export function cosineTransform({ filterCount, cepstrumCount, transform, lifter }: CepstraConfig): number[][] {
  const normalisation = (band: number, cepstrum: number): number => {
    if (transform === 'legacy') return (band === 0 ? 0.5 : 1) / filterCount;
    return Math.sqrt((transform === 'dct' && cepstrum === 0 ? 1 : 2) / filterCount);
  };
  // Sphinx halves the lifter's length in whole numbers.
  const lift = (cepstrum: number): number =>
    lifter === 0 ? 1 : 1 + Math.floor(lifter / 2) * Math.sin((Math.PI * cepstrum) / lifter);
  return tabulate(filterCount, (band) =>
    tabulate(cepstrumCount, (cepstrum) => {
      const cosine = Math.cos((Math.PI * cepstrum * (band + 0.5)) / filterCount);
      return cosine * normalisation(band, cepstrum) * lift(cepstrum);
    }),
  );
}

function hzToMel(hz: number): number {
  return 2595 * Math.log10(1 + hz / 700);
}

function melToHz(mel: number): number {
  return 700 * (10 ** (mel / 2595) - 1);
}

function cosinesThenSines(angles: readonly number[]): number[] {
  return [...angles.map(Math.cos), ...angles.map(Math.sin)];
}

export function tabulate<Value>(length: number, valueAt: (index: number) => Value): Value[] {
  return Array.from({ length }, (_, index) => valueAt(index));
}

import type { Address, Heap } from '../memory/heap.js';
import { Layout } from '../memory/layout.js';
import { BINARY } from './generated/cepstra.js';
import { instantiate } from './instantiate.js';

/** Floats in a SIMD vector. Arrays below are padded to whole vectors. */
export const LANES = 4;

/** The sizes, tables and scratch arrays that all streams of one worker share. Arrays are f32 unless noted. */
export const FrontEnd = new Layout({
  hopSamples: 'i32',
  windowSamples: 'i32',
  /** How many hops it takes to cover a window. */
  hopsPerWindow: 'i32',
  fftSize: 'i32',
  filterCount: 'i32',
  cepstrumCount: 'i32',
  removesDc: 'i32',
  removesNoise: 'i32',
  preEmphasis: 'f32',

  /** A weight for each of the FFT's inputs; zeros beyond the window. */
  window: 'address',
  /** For each stage of the half-size complex FFT: its butterflies' cosines, then their sines. */
  butterflyTwiddles: 'address',
  /** For each bin below the Nyquist frequency a cosine, then for each a sine. */
  binTwiddles: 'address',
  /** `MelFilter` records. */
  filters: 'address',
  /** A matrix by [filter][filter] that averages the gains of neighbouring bands. */
  gainSmoothing: 'address',
  /** A matrix by [filter][cepstrum], with the lifter in it. */
  cosineTransform: 'address',

  frame: 'address',
  /** The FFT's stages alternate between these two. Each has real, then imaginary parts, a spare vector after both. */
  fftFront: 'address',
  fftBack: 'address',
  binPowers: 'address',
  bandEnergies: 'address',
  gains: 'address',
  smoothGains: 'address',
  logEnergies: 'address',
});

export const MelFilter = new Layout({ firstBin: 'i32', binCount: 'i32', weights: 'address' });

/** All that one stream remembers. */
export const StreamState = new Layout({
  /** Stops rising at `hopsPerWindow`. */
  hopCount: 'i32',
  /** The sample before the window, for pre-emphasis, then `hopsPerWindow` hops and a spare vector. */
  samples: 'address',
  /** A `BandHistory` for every `LANES` mel bands. */
  bandHistories: 'address',
  /** 0 until the first frame that has any energy. */
  hasBandHistories: 'i32',
});

/** The last outputs of the noise suppression's filters, a mel band to a lane. */
export const BandHistory = new Layout({
  mediumTimePower: 'v128',
  /** Of the medium-time power: the estimate of the noise. */
  lowerEnvelope: 'v128',
  /** The lower envelope of the rectified power, which is what stands above the noise. */
  floorLevel: 'v128',
  /** The decaying peak of the rectified power, which masks what follows it. */
  onlinePeak: 'v128',
});

export interface CepstraKernels {
  /** Returns 1 if the hop completed a frame, whose cepstra it then wrote. */
  advance(frontEnd: Address, stream: Address, hop: Address, cepstra: Address): number;
  /** Takes one window's samples to `bandEnergies`. */
  measureBands(frontEnd: Address, samples: Address): void;
}

export function loadCepstraKernels(heap: Heap): CepstraKernels {
  return instantiate<CepstraKernels>(BINARY, heap);
}

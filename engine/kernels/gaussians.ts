import type { Address, Heap } from '../memory/heap.js';
import { Layout } from '../memory/layout.js';
import { BINARY } from './generated/gaussians.js';
import { instantiate } from './instantiate.js';

/** Gaussians are evaluated this many at a time. */
export const GAUSSIAN_BLOCK = 16;
/** And mixtures this many. */
export const MIXTURE_BLOCK = 8;

/** A model's Gaussian mixtures, and one worker's room to score a batch of frames with them. */
export const Gaussians = new Layout({
  /** `Codebook` records. */
  codebooks: 'address',
  /**
   * By [codebook][stream][block], rows of `GAUSSIAN_BLOCK` f32: the log of the density at the mean,
   * then for each element of the stream a row of means and a row of halved inverse variances.
   */
  parameters: 'address',
  /** By [codebook][stream][Gaussian][state, padded to whole blocks], the upper 16 bits of each f32. */
  weights: 'address',
  /** The number of elements (i32) in each stream. */
  streamLengths: 'address',
  codebookCount: 'i32',
  streamCount: 'i32',
  gaussiansPerCodebook: 'i32',
  vectorLength: 'i32',
  /** No Gaussian counts as further than this below the best of its stream, so that no odd frame rules a phone out. */
  densityRange: 'f32',

  /** The batch: a feature vector (f32) for each frame, stream after stream. */
  vectors: 'address',
  /** `Shortlist` records by [frame][stream][codebook]. */
  shortlists: 'address',
  /** A `Mix` for each stream. */
  mixes: 'address',
  /** The result (f32): one frame's score for each state, and room for a block more. */
  scores: 'address',
});

/** A set of Gaussians for each stream, and the neighbouring states that mix them. */
export const Codebook = new Layout({
  firstState: 'i32',
  stateCount: 'i32',
  firstWeight: 'i32',
});

/** The four best Gaussians of a codebook and stream. Each log-density holds its Gaussian's number in its lowest bits. */
export const Shortlist = new Layout({ logDensities: 'v128' });

/** What one stream gives to the states of the codebook at hand. */
export const Mix = new Layout({
  /** The densities of the shortlist, relative to its best. */
  densities: 'v128',
  /** The addresses of their rows of weights. */
  rows: 'v128',
  /** The best log-density of the stream in any codebook. */
  best: 'f32',
});

/** Documented where they are defined, in `assembly/gaussians/`. */
export interface GaussianKernels {
  shortlistGaussians(gaussians: Address, frameCount: number): void;
  scoreMixtures(gaussians: Address, frame: number): void;
}

export function loadGaussianKernels(heap: Heap): GaussianKernels {
  return instantiate(BINARY, heap);
}

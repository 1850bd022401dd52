import type { Address, Heap } from '../memory/heap.js';
import { Layout } from '../memory/layout.js';
import { BINARY } from './generated/gaussians.js';
import { instantiate } from './instantiate.js';

/** Frames that share one read of the Gaussians, which are larger than a core's cache. */
export const BATCH_FRAMES = 8;
/** Gaussians are evaluated this many at a time. */
export const GAUSSIAN_BLOCK = 4;
/** And mixtures this many. */
export const MIXTURE_BLOCK = 16;
/** What an element and its square come to (i16) at the end of its reach. */
export const POWER_AMPLITUDE = 32_767;
/** Costs are negated log-probabilities. Those of mixtures are counted in these steps, as in a `sendump` file. */
export const COST_STEP = 1024 * Math.log(1.0001);
export const MAX_COST_STEPS = 255;

/** A model's Gaussian mixtures, and one worker's room to score a batch of frames with them. */
export const Gaussians = new Layout({
  /** `Codebook` records. */
  codebooks: 'address',
  /** An `ElementScale` for each element of a vector. */
  elementScales: 'address',
  /**
   * By [codebook][stream][block], rows with a column for each Gaussian. For each element of the stream, a row holds
   * the factors (i16) of the element and of its square. A row of units and a row of bases (f32) follow:
   * a Gaussian's cost is its sum of products times its unit, plus its base.
   */
  parameters: 'address',
  /** Their costs in steps (u8), by [codebook][stream][Gaussian][state, padded to whole blocks]. */
  weights: 'address',
  /** The number of elements (i32) in each stream. */
  streamLengths: 'address',
  codebookCount: 'i32',
  streamCount: 'i32',
  gaussiansPerCodebook: 'i32',
  vectorLength: 'i32',
  /** No Gaussian counts as further than this from the best of its stream, so that no odd frame rules a phone out. */
  costRange: 'f32',

  /** The batch: a feature vector (f32) for each frame, stream after stream. */
  vectors: 'address',
  /** Each element and its square (i16), by [element][frame]. */
  powers: 'address',
  /** Of the codebook and stream at hand (f32), by [Gaussian][frame]. */
  costs: 'address',
  /** `Shortlist` records by [frame][stream][codebook]. */
  shortlists: 'address',
  /** A `Mix` for each stream. */
  mixes: 'address',
  /** The result (f32): one frame's score for each state, and room for a block more. */
  scores: 'address',
});

/** An element counts as lying within `reach` of `centre`. */
export const ElementScale = new Layout({ centre: 'f32', reach: 'f32' });

/** A set of Gaussians for each stream, and the neighbouring states that mix them. */
export const Codebook = new Layout({
  firstState: 'i32',
  stateCount: 'i32',
  firstWeight: 'i32',
});

/** The four best Gaussians of a codebook and stream. Each cost holds its Gaussian's number in its lowest bits. */
export const Shortlist = new Layout({ costs: 'v128' });

/** What one stream gives to the states of the codebook at hand. */
export const Mix = new Layout({
  /** The shortlist's costs in steps from its best, each in all four bytes of its lane. */
  densityCosts: 'v128',
  /** The addresses of their rows of weights. */
  rows: 'v128',
  /** Of the stream in any codebook. */
  leastCost: 'f32',
});

/** Documented where they are defined, in `assembly/gaussians/`. */
export interface GaussianKernels {
  shortlistGaussians(gaussians: Address, frameCount: number): void;
  scoreMixtures(gaussians: Address, frame: number): void;
}

export function loadGaussianKernels(heap: Heap): GaussianKernels {
  return instantiate(BINARY, heap);
}

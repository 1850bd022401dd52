import type { Address } from '../memory/heap.js';
import type { GaussianKernels } from './gaussians.js';
import type { NetworkKernels } from './network.js';

type Replaced =
  | ('multiply' | 'multiplyPart' | 'readWeights')
  | ('writeKvCache' | 'attend' | 'attendByDistance' | 'rotate')
  | ('normalize' | 'add' | 'filter' | 'convolve' | 'findBest')
  | ('gelu' | 'gate' | 'silu' | 'glu' | 'rectify');

/**
 * What `native/` has in the place of WebAssembly's kernels, bound to one heap. They give the same bits,
 * and throw a `RangeError` for an address or a size that the heap does not hold.
 */
export interface NativeKernels extends Pick<NetworkKernels, Replaced>, Pick<GaussianKernels, 'shortlistGaussians'> {
  /** Reorders a matrix's tiles in place, once. From then on these kernels can read them, and WebAssembly's cannot. */
  packWeights(tiles: Address, bytes: number): void;
  /** Asks Linux to map a region that is still untouched in pages of 2 MB, which spare the processor most page walks. */
  adviseHugePages(address: Address, bytes: number): void;
}

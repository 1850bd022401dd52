import { WIDTH } from '../../kernels/network.js';
import type { Address } from '../../memory/heap.js';
import type { MatrixView, Network, Rows } from './network.js';

/** The three convolutions, by the rows that each reads and the rows that it moves on. */
export const SAMPLES_PER_BAND = { span: 127, stride: 64 } as const;
export const BANDS_PER_PRODUCT = { span: 7, stride: 3 } as const;
export const PRODUCTS_PER_FRAME = { span: 3, stride: 2 } as const;
export const PRODUCT_WIDTH = 2 * WIDTH;

/** The most rows of products, or frames, in one call. */
export const STEM_BATCH = 32;

/** How many input rows a convolution needs for `outputs` rows. */
export function inputsFor({ span, stride }: { span: number; stride: number }, outputs: number): number {
  return (outputs - 1) * stride + span;
}

/**
 * From samples to the encoders' input. The second convolution is most of the work. It is linear, so it runs
 * before the normalisation, in which the passes differ, and its products serve both.
 */
export class Stem {
  /** The caller puts the input of `multiplyBands` here... */
  readonly samples: Float32Array;
  /** ...and finds the sum and the sum of squares of each band here afterwards. */
  readonly bandSums: Float32Array;
  readonly bandSquares: Float32Array;
  readonly products: Rows;
  private readonly bands: Rows;
  private readonly hidden: Rows;
  private readonly offsets: Rows;
  private readonly convolutions: readonly MatrixView[];
  private readonly normWeights: Address;
  private readonly offset: Address;
  private readonly meanResponse: Address;

  constructor(private readonly network: Network) {
    const bandCount = inputsFor(BANDS_PER_PRODUCT, STEM_BATCH);
    // The first matrix is padded with a column that counts for nothing, and reads one sample more.
    this.samples = network.arena.floats(inputsFor(SAMPLES_PER_BAND, bandCount) + 1);
    this.bandSums = new Float32Array(bandCount);
    this.bandSquares = new Float32Array(bandCount);
    this.bands = network.rows(bandCount, WIDTH);
    this.products = network.rows(STEM_BATCH, PRODUCT_WIDTH);
    this.hidden = network.rows(inputsFor(PRODUCTS_PER_FRAME, STEM_BATCH), PRODUCT_WIDTH);
    this.offsets = network.rows(1, PRODUCT_WIDTH);
    this.convolutions = ['stem.conv1', 'stem.conv2', 'stem.conv3'].map((name) => network.matrix(name));
    this.normWeights = network.vector('stem.norm.weight');
    this.offset = network.vector('stem.conv2.offset');
    this.meanResponse = network.vector('stem.conv2.mean_response');
  }

  /** Fills `count` rows of `products` from `samples`. */
  multiplyBands(count: number): void {
    const { network, bands } = this;
    const { kernels } = network;
    const bandCount = inputsFor(BANDS_PER_PRODUCT, count);
    network.multiply(this.convolutions[0], this.samples.byteOffset, bandCount, bands.address, SAMPLES_PER_BAND.stride);
    kernels.tanh(bands.address, bandCount * WIDTH);
    for (let band = 0; band < bandCount; band++) {
      this.bandSums[band] = kernels.sum(bands.at(band), WIDTH);
      this.bandSquares[band] = kernels.sumOfSquares(bands.at(band), WIDTH);
    }
    kernels.scaleChannels(bands.address, WIDTH, bandCount, this.normWeights);
    network.multiply(
      this.convolutions[1],
      bands.address,
      count,
      this.products.address,
      BANDS_PER_PRODUCT.stride * WIDTH,
    );
  }

  /** Sets input `row` of the next `writeFrames`: a product, as if its bands had lost `mean` and then had `gain`. */
  setProduct(row: number, product: Address, mean: number, gain: number): void {
    const { kernels } = this.network;
    kernels.blend(this.offset, 1, this.meanResponse, -gain * mean, PRODUCT_WIDTH, this.offsets.address);
    kernels.blend(product, gain, this.offsets.address, 1, PRODUCT_WIDTH, this.hidden.at(row));
  }

  writeFrames(count: number, frames: Address): void {
    const { network, hidden } = this;
    network.kernels.gelu(hidden.address, inputsFor(PRODUCTS_PER_FRAME, count) * PRODUCT_WIDTH);
    network.multiply(this.convolutions[2], hidden.address, count, frames, PRODUCTS_PER_FRAME.stride * PRODUCT_WIDTH);
    network.kernels.gelu(frames, count * WIDTH);
  }
}

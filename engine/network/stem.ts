import type { Address } from '../memory/heap.js';
import type { NeuralConfig } from '../model/neural.js';
import type { Network } from './network.js';
import type { Rows } from './rows.js';
import type { MatrixView } from './weights.js';

/** Each step, by the rows that it reads and the rows that it moves on. */
export const SAMPLES_PER_BAND = { span: 127, stride: 64 } as const;
export const BANDS_PER_PRODUCT = { span: 7, stride: 3 } as const;
export const PRODUCTS_PER_FRAME = { span: 3, stride: 2 } as const;
export const SAMPLES_PER_PRODUCT = {
  span: inputsFor(SAMPLES_PER_BAND, BANDS_PER_PRODUCT.span),
  stride: SAMPLES_PER_BAND.stride * BANDS_PER_PRODUCT.stride,
} as const;
export const BAND_WIDTH = 128;

export function productWidthOf({ width }: NeuralConfig): number {
  return 2 * width;
}

/** The most rows of products, or frames, in one call. */
export const STEM_BATCH = 32;

/** How many input rows a convolution needs for `outputs` rows. */
export function inputsFor({ span, stride }: { span: number; stride: number }, outputs: number): number {
  return (outputs - 1) * stride + span;
}

/**
 * From samples to an encoder's input. The products are linear in the samples, so their gain can wait until it is known:
 * each pass takes it from the power of the bands in its own way.
 */
export class Stem {
  /** The caller puts the input of `filter` here... */
  readonly samples: Float32Array;
  /** ...and finds these afterwards. */
  readonly bandPowers: Float32Array;
  readonly products: Rows;
  private readonly bands: Rows;
  private readonly hidden: Rows;
  private readonly level: MatrixView;
  private readonly product: MatrixView;
  private readonly offset: Address;
  private readonly output: MatrixView;

  constructor(private readonly network: Network) {
    const bandCount = inputsFor(BANDS_PER_PRODUCT, STEM_BATCH);
    const productWidth = productWidthOf(network.config);
    // The matrices are padded with a column that counts for nothing, and read one sample more.
    this.samples = network.arena.floats(inputsFor(SAMPLES_PER_PRODUCT, STEM_BATCH) + 1);
    this.bandPowers = new Float32Array(bandCount);
    this.bands = network.rows(bandCount, BAND_WIDTH);
    this.products = network.rows(STEM_BATCH, productWidth);
    this.hidden = network.rows(inputsFor(PRODUCTS_PER_FRAME, STEM_BATCH), productWidth);
    this.level = network.matrix('stem.level');
    this.product = network.matrix('stem.product');
    this.offset = network.vector('stem.offset');
    this.output = network.matrix('stem.output');
  }

  /** Makes `count` rows of `products` from `samples`. */
  filter(count: number): void {
    const { network, bands } = this;
    const samples = this.samples.byteOffset;
    const bandCount = inputsFor(BANDS_PER_PRODUCT, count);
    network.multiply(this.product, samples, count, this.products.address, SAMPLES_PER_PRODUCT.stride);
    network.multiply(this.level, samples, bandCount, bands.address, SAMPLES_PER_BAND.stride);
    for (let band = 0; band < bandCount; band++) {
      this.bandPowers[band] = network.kernels.sumOfSquares(bands.at(band), BAND_WIDTH);
    }
  }

  /** Sets input `row` of the next `writeFrames`. */
  setProduct(row: number, product: Address, gain: number): void {
    this.network.kernels.scaleAndShift(product, gain, this.offset, this.hidden.width, this.hidden.at(row));
  }

  writeFrames(count: number, frames: Address): void {
    const { network, hidden } = this;
    network.kernels.gelu(hidden.address, inputsFor(PRODUCTS_PER_FRAME, count) * hidden.width);
    network.multiply(this.output, hidden.address, count, frames, PRODUCTS_PER_FRAME.stride * hidden.width);
    network.kernels.gelu(frames, count * network.config.width);
  }
}

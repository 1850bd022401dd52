import type { Arena } from '../../memory/arena.js';
import type { Address } from '../../memory/heap.js';
import { Layout, type View } from '../../memory/layout.js';
import { CHUNK_FRAMES } from '../../model/neural.js';
import { Rows } from '../../network/rows.js';
import {
  BANDS_PER_PRODUCT,
  inputsFor,
  PRODUCTS_PER_FRAME,
  SAMPLES_PER_PRODUCT,
  STEM_BATCH,
  type Stem,
} from '../../network/stem.js';
import type { SampleRing } from '../sample-ring.js';

/** A frame reads into the samples of this many frames after it. */
export const FRAME_REACH = 2;

const Progress = new Layout({
  /** The utterance's products before this one are done, and needed no padding. */
  productEnd: 'f64',
});

/** What the stem has made of a stream's last samples for the forward pass, in rings. */
export class RecentAudio {
  private readonly progress: View<typeof Progress>;
  private readonly productCapacity: number;
  private readonly products: Rows;
  private readonly bandPowers: Float32Array;

  /** Keeps the products of the last chunk that was prepared. */
  constructor(
    private readonly stem: Stem,
    arena: Arena,
    private readonly samples: SampleRing,
  ) {
    this.progress = arena.record(Progress);
    this.productCapacity = inputsFor(PRODUCTS_PER_FRAME, CHUNK_FRAMES);
    this.products = Rows.allocate(arena, this.productCapacity, stem.products.width);
    this.bandPowers = arena.floats(inputsFor(BANDS_PER_PRODUCT, this.productCapacity));
  }

  get frames(): number {
    return this.samples.frames;
  }

  begin(frame: number): void {
    this.progress.productEnd = frame * PRODUCTS_PER_FRAME.stride;
  }

  /** Makes the products that the frames up to `endFrame` need. */
  prepare(endFrame: number): void {
    const { progress } = this;
    const end = inputsFor(PRODUCTS_PER_FRAME, endFrame);
    for (let first = progress.productEnd; first < end; first += STEM_BATCH) {
      this.makeProducts(first, Math.min(STEM_BATCH, end - first));
    }
    const unpaddedEnd = inputsFor(PRODUCTS_PER_FRAME, this.frames - FRAME_REACH);
    progress.productEnd = Math.max(progress.productEnd, Math.min(end, unpaddedEnd));
  }

  product(index: number): Address {
    return this.products.at(index % this.productCapacity);
  }

  /** The mean power of the bands under `count` products. */
  power(firstProduct: number, count: number): number {
    const { bandPowers } = this;
    const firstBand = firstProduct * BANDS_PER_PRODUCT.stride;
    const bandCount = inputsFor(BANDS_PER_PRODUCT, count);
    let total = 0;
    for (let band = firstBand; band < firstBand + bandCount; band++) total += bandPowers[band % bandPowers.length];
    return total / bandCount;
  }

  private makeProducts(first: number, count: number): void {
    const { stem, bandPowers } = this;
    const firstBand = first * BANDS_PER_PRODUCT.stride;
    this.samples.read(first * SAMPLES_PER_PRODUCT.stride, inputsFor(SAMPLES_PER_PRODUCT, count) + 1, stem.samples);
    stem.filter(count);
    for (let band = 0; band < inputsFor(BANDS_PER_PRODUCT, count); band++) {
      bandPowers[(firstBand + band) % bandPowers.length] = stem.bandPowers[band];
    }
    for (let row = 0; row < count; row++) {
      this.products.copyFrom(stem.products.at(row), (first + row) % this.productCapacity, 1);
    }
  }
}

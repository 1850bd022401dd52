import { clipAll } from './sample-formats.js';

/** Far below any voice. */
const CUTOFF_HZ = 10;
/** Far below the smallest step of 16 bits. The filter's tail ends here, so that digital silence stays zeros. */
const LEAST_SAMPLE = 1e-7;

/** Takes a constant offset out of a stream. The result does not depend on how the stream was cut. */
export class DcBlocker {
  private readonly leastShare: number;
  private count = 0;
  private offset = 0;

  constructor(sampleRate: number) {
    this.leastShare = (2 * Math.PI * CUTOFF_HZ) / sampleRate;
  }

  /** In place. */
  filter(samples: Float32Array): Float32Array {
    const { leastShare } = this;
    let { count, offset } = this;
    for (let index = 0; index < samples.length; index++) {
      // A plain mean at first, so that an offset which is there from the start makes no click.
      const share = count * leastShare < 1 ? 1 / ++count : leastShare;
      offset += share * (samples[index] - offset);
      const sample = samples[index] - offset;
      const isSettled = Math.abs(sample) < LEAST_SAMPLE;
      if (isSettled) offset = samples[index];
      samples[index] = isSettled ? 0 : sample;
    }
    this.count = count;
    this.offset = offset;
    return clipAll(samples);
  }
}

import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import { Layout, type View } from '../memory/layout.js';

const Progress = new Layout({ frames: 'f64' });

/** A session's last samples, from which each model makes its own features. */
export class SampleRing {
  private readonly progress: View<typeof Progress>;
  private readonly samples: Float32Array;
  private readonly memory: Float32Array;

  constructor(
    arena: Arena,
    readonly frameSamples: number,
    frameCount: number,
  ) {
    this.progress = arena.record(Progress);
    this.samples = arena.floats(frameCount * frameSamples);
    this.memory = arena.heap.f32;
  }

  /** How many have come. */
  get frames(): number {
    return this.progress.frames;
  }

  push(frame: Address): void {
    const { samples, memory, frameSamples } = this;
    const start = (this.progress.frames++ * frameSamples) % samples.length;
    const first = frame / Float32Array.BYTES_PER_ELEMENT;
    for (let index = 0; index < frameSamples; index++) {
      const sample = memory[first + index];
      // One NaN or infinity would spoil the rest of the utterance.
      samples[start + index] = Math.abs(sample) <= 1 ? sample : Math.sign(sample) || 0;
    }
  }

  /** Samples yet to come count as zeros. */
  read(first: number, wanted: number, output: Float32Array): void {
    const { samples } = this;
    const count = Math.max(0, Math.min(wanted, this.frames * this.frameSamples - first));
    const start = first % samples.length;
    const beforeWrap = samples.subarray(start, start + count);
    output.set(beforeWrap);
    output.set(samples.subarray(0, count - beforeWrap.length), beforeWrap.length);
    output.fill(0, count, wanted);
  }
}

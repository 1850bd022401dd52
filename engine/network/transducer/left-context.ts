import type { Arena } from '../../memory/arena.js';
import type { Address } from '../../memory/heap.js';
import { Layout, type View } from '../../memory/layout.js';
import { LEFT_CONTEXT_FRAMES, type TransducerConfig } from '../../model/transducer.js';
import { FLOAT_BYTES, Rows } from '../rows.js';

const Progress = new Layout({ keptFrames: 'f64' });

/** What each layer remembers of a session's last frames, so that no pass has to encode them again. */
export class LeftContext {
  /** For each layer, the last inputs of its depthwise convolution. */
  readonly tails: readonly Rows[];
  private readonly progress: View<typeof Progress>;
  /** For each layer a ring of keys and values. They are bytes, since they are most of a session's memory. */
  private readonly rings: readonly Address[];
  private readonly frameBytes: number;

  constructor(arena: Arena, { layers, width, attentionHeads, kernelFrames }: TransducerConfig) {
    this.progress = arena.record(Progress);
    this.frameBytes = 2 * (width + attentionHeads * FLOAT_BYTES);
    this.tails = Array.from({ length: layers }, () => Rows.allocate(arena, kernelFrames >> 1, width));
    this.rings = Array.from({ length: layers }, () => arena.allocate(LEFT_CONTEXT_FRAMES * this.frameBytes));
  }

  get frameCount(): number {
    return Math.min(LEFT_CONTEXT_FRAMES, this.progress.keptFrames);
  }

  /** Where a frame's keys and values lie, as `narrowHeads` has them. It counts from the next pass's first. */
  headsAt(layer: number, frame: number): Address {
    return this.rings[layer] + ((this.progress.keptFrames + frame) % LEFT_CONTEXT_FRAMES) * this.frameBytes;
  }

  /** After every layer has written so many frames. */
  advance(count: number): void {
    this.progress.keptFrames += count;
  }

  clear(): void {
    this.progress.keptFrames = 0;
  }
}

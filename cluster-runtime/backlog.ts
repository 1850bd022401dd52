import type { Settings } from '../engine/settings.js';

export type Ending = 'flush' | 'end';

interface Entry {
  samples: Float32Array;
  readonly arrivedAt: number;
  readonly settings: Settings;
  readonly ending?: Ending;
}

/** The head of a backlog, for one job. */
export interface Portion {
  readonly sampleCount: number;
  readonly settings: Settings;
  /** What follows the samples. */
  readonly ending?: Ending;
  /** When the audio up to each count of samples had come, in `performance.now()` time. */
  readonly arrivals: readonly { readonly sampleCount: number; readonly arrivedAt: number }[];
}

/** What a session has been sent and no worker has seen yet, in order. */
export class Backlog {
  private readonly entries: Entry[] = [];
  private samples = 0;

  get sampleCount(): number {
    return this.samples;
  }

  get isEmpty(): boolean {
    return this.entries.length === 0;
  }

  add(samples: Float32Array, settings: Settings, ending?: Ending): void {
    this.entries.push({ samples, settings, ending, arrivedAt: performance.now() });
    this.samples += samples.length;
  }

  /** Moves as much audio into `buffer` as fits, stopping at an ending or a change of settings. Not for an empty backlog. */
  take(buffer: Float32Array): Portion {
    const { settings } = this.entries[0];
    const arrivals: { sampleCount: number; arrivedAt: number }[] = [];
    let sampleCount = 0;
    let finished = 0;
    let ending: Ending | undefined;
    for (const entry of this.entries) {
      if (ending || entry.settings !== settings) break;
      const part = entry.samples.subarray(0, buffer.length - sampleCount);
      buffer.set(part, sampleCount);
      sampleCount += part.length;
      arrivals.push({ sampleCount, arrivedAt: entry.arrivedAt });
      entry.samples = entry.samples.subarray(part.length);
      if (entry.samples.length > 0) break;
      ending = entry.ending;
      finished++;
    }
    this.entries.splice(0, finished);
    this.samples -= sampleCount;
    return { sampleCount, settings, ending, arrivals };
  }
}

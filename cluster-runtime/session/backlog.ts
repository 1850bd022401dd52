import type { Settings } from '../../engine/controller/settings.js';
import type { Ending } from '../jobs.js';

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
}

/** What a session has been sent and no worker has taken yet, in order. Times are `performance.now()`'s. */
export class Backlog {
  private readonly entries: Entry[] = [];
  private samples = 0;

  get sampleCount(): number {
    return this.samples;
  }

  addSamples(samples: Float32Array, settings: Settings, arrivedAt: number): void {
    this.entries.push({ samples, settings, arrivedAt });
    this.samples += samples.length;
  }

  addEnding(ending: Ending, settings: Settings, arrivedAt: number): void {
    this.entries.push({ samples: new Float32Array(), settings, ending, arrivedAt });
  }

  /** When it first held `sampleCount` samples or an ending; undefined if it does not yet. */
  arrivalOf(sampleCount: number): number | undefined {
    let held = 0;
    for (const { samples, ending, arrivedAt } of this.entries) {
      held += samples.length;
      if (ending || held >= sampleCount) return arrivedAt;
    }
    return undefined;
  }

  /** Copies as much audio into `buffer` as fits, up to an ending or a change of settings. Not for an empty backlog. */
  peek(buffer: Float32Array): Portion {
    const { settings } = this.entries[0];
    let sampleCount = 0;
    for (const entry of this.entries) {
      if (entry.settings !== settings) break;
      if (entry.ending) return { sampleCount, settings, ending: entry.ending };
      const part = entry.samples.subarray(0, buffer.length - sampleCount);
      buffer.set(part, sampleCount);
      sampleCount += part.length;
      if (part.length < entry.samples.length) break;
    }
    return { sampleCount, settings };
  }

  /** Removes samples, and the ending after them if asked. Returns when the last of that came. */
  drop(sampleCount: number, withEnding: boolean): number | undefined {
    let arrivedAt: number | undefined;
    let finished = 0;
    this.samples -= sampleCount;
    for (let left = sampleCount; left > 0; ) {
      const entry = this.entries[finished];
      const dropped = Math.min(left, entry.samples.length);
      entry.samples = entry.samples.subarray(dropped);
      arrivedAt = entry.arrivedAt;
      left -= dropped;
      if (entry.samples.length === 0) finished++;
    }
    if (withEnding) arrivedAt = this.entries[finished++].arrivedAt;
    this.entries.splice(0, finished);
    return arrivedAt;
  }
}

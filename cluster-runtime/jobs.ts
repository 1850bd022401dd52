/** What passes between the gateway's thread and the workers: places in the shared memory, never audio or state. */
import type { RecognitionEvent } from '../engine/events.js';
import type { Region } from '../engine/memory/arena.js';
import type { Address } from '../engine/memory/heap.js';
import type { Settings } from '../engine/settings.js';

export interface WorkerSetup {
  readonly memory: WebAssembly.Memory;
  readonly model: Region;
  readonly scratch: Region;
}

/** The next piece of one session's work. Any worker can do it, and a session has one job at a time. */
export interface Job {
  readonly type: 'job';
  readonly session: number;
  readonly state: Region;
  /** The state still holds what an earlier session left. */
  readonly isFirst: boolean;
  readonly settings: Settings;
  readonly samples: Address;
  readonly sampleCount: number;
  /** Whether to end the utterance after the samples. */
  readonly flushes: boolean;
}

/** A session has closed, and a worker can drop its view of it. */
export interface Forget {
  readonly type: 'forget';
  readonly session: number;
}

export interface JobResult {
  readonly events: RecognitionEvent[];
  /** Set if the job broke off. The session cannot go on. */
  readonly error?: Error;
}

/** A worker, however the platform runs it. */
export interface WorkerThread {
  run(job: Job): Promise<JobResult>;
  forget(session: number): void;
  stop(): Promise<void>;
}

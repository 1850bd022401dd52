/** What passes between the gateway's thread and the workers: places in the shared memory, never audio or state. */
import type { StageEvent } from '../engine/controller/events.js';
import type { Settings } from '../engine/controller/settings.js';
import type { Region } from '../engine/memory/arena.js';
import type { Address, WasmMemory } from '../engine/memory/heap.js';
import type { SampledVoice } from '../engine/speakers/given-voices.js';
import type { Kernels } from './kernel-choice.js';

export interface WorkerSetup {
  readonly memory: WasmMemory;
  /** The model's comes first. */
  readonly bundles: readonly Region[];
  readonly kernels: Kernels;
  readonly scratch: Region;
  readonly slots: Region;
  readonly index: number;
  readonly clusterCount: number;
  /** `scratch` still holds what a dead worker left. */
  readonly isReplacement?: boolean;
}

/** A piece of one session's work. Any worker can do it. */
export interface Job {
  readonly session: number;
  readonly state: Region;
  readonly settings: Settings;
  readonly vocabulary?: { readonly id: number; readonly address: Address };
}

export interface BlockJob extends Job {
  /** A copy of the session's state. With no `step`, the block was set aside in it when it fell due. */
  readonly copy?: Region;
  /**
   * To make the copy in a pause and search its last block there, to take that result for the block that is due,
   * or to make the copy at any time and decode its open words there.
   */
  readonly step?: 'anticipate' | 'adopt' | 'preview';
}

/** `finalize` gives the words that are complete, and lets the sentence go on. The others give all, and end it. */
export type Ending = 'finalize' | 'flush' | 'end';

/** Takes the forward stage through some audio, or as far as the end of a block. */
export interface ChunkJob extends Job {
  /** The state still holds what an earlier session left. */
  readonly isFirst: boolean;
  readonly samples: Address;
  readonly sampleCount: number;
  /** How to end the utterance after the samples, if at all. */
  readonly ending?: Ending;
  readonly showsProvisional: boolean;
  /** A due block that is still waiting, and has to be set aside first. */
  readonly setsAside?: BlockJob & { readonly copy: Region };
}

/** Gives a `VoiceSample` its prints. */
export interface SampleJob {
  readonly region: Region;
  readonly sampleCount: number;
  readonly isFromStream: boolean;
}

export interface ChunkOrder {
  readonly type: 'chunks';
  readonly jobs: readonly ChunkJob[];
  /** Live streams' chunks are urgent: they may interrupt any other job, and none interrupts them. */
  readonly isUrgent: boolean;
}

/** Take parts of another worker's job until this worker's count of `dismissals` rises. There is no report. */
export interface HelpOrder {
  readonly type: 'help';
  readonly leader: number;
  readonly dismissals: number;
  /** Whether to spin through the long gaps between parts too. */
  readonly staysAwake: boolean;
}

export type Order =
  | ChunkOrder
  /** Several share the work of their decoder's network. */
  | { readonly type: 'blocks'; readonly jobs: readonly BlockJob[] }
  | { readonly type: 'samples'; readonly jobs: readonly SampleJob[] }
  | HelpOrder
  /** A session has closed, and the worker can drop its view of it. */
  | { readonly type: 'forget'; readonly session: number };

export interface Outcome {
  readonly events: StageEvent[];
  /** Set if the job broke off. The session cannot go on. */
  readonly error?: Error;
}

export interface SampleOutcome extends Outcome {
  /** Absent if the sample has no speech. */
  readonly voice?: SampledVoice;
}

export interface ChunkOutcome extends Outcome {
  readonly takenSamples: number;
  readonly isFlushed: boolean;
  readonly isBlockDue: boolean;
  readonly isInUtterance: boolean;
  /** See `ForwardStage`. */
  readonly openSeconds: number;
  /** How much audio the forward stage has had. A pause that is being held does not count. */
  readonly heardSeconds: number;
  /** Another job with fewer samples would change nothing. */
  readonly wantedSamples: number;
  /** See `PauseGate`. */
  readonly isInPause: boolean;
  readonly pauseFrame: number;
  readonly samplesToPause: number;
}

export type Report =
  | { readonly type: 'chunks'; readonly outcomes: readonly ChunkOutcome[]; readonly isUrgent: boolean }
  /** The block of the order's job at `index` has been copied, and its session's forward stage is free. The `blocks` report follows. */
  | { readonly type: 'handover'; readonly index: number; readonly events: StageEvent[] }
  | { readonly type: 'blocks'; readonly outcomes: readonly Outcome[] }
  | { readonly type: 'samples'; readonly outcomes: readonly SampleOutcome[] }
  /** The worker has stopped, and will not report again. */
  | { readonly type: 'death'; readonly error: Error };

/** What ends a job. */
export type FinalReport = Exclude<Report, { type: 'handover' }>;

export function errorOf(report: FinalReport): Error | undefined {
  return report.type === 'death' ? report.error : report.outcomes.find(({ error }) => error)?.error;
}

/** A worker, however the platform runs it. */
export interface WorkerThread {
  send(order: Order): void;
  listen(listener: (report: Report) => void): void;
  /** Resolves once it no longer runs, whatever it was doing. */
  stop(): Promise<void>;
}

/** Resolves once the worker can take jobs. */
export type StartWorker = (setup: WorkerSetup) => Promise<WorkerThread>;

import type { BlockJob, ChunkJob, ChunkOutcome, Outcome, SampleJob, SampleOutcome } from '../jobs.js';
import type { Load } from './load.js';

/** A session's samples of voices, which come before its audio. */
export interface SampleSource {
  take(): SampleJob | undefined;
  finish(outcome: SampleOutcome): void;
}

/** A session, as the scheduler sees it. */
export interface JobSource {
  readonly sampling: SampleSource;
  /** Undefined if there is nothing to do after all. */
  takeChunks(load: Load): ChunkJob | undefined;
  /** `durationMs` is that of the whole batch. */
  finishChunks(outcome: ChunkOutcome, durationMs: number, batchSize: number): void;
  /** Their worker has stopped before it began them. */
  returnChunks(): void;
  takeBlock(): BlockJob;
  /** `overlaps` says whether the forward stage may go on before `finishBlock`. */
  handOver(events: Outcome['events'], overlaps: boolean): void;
  finishBlock(outcome: Outcome, durationMs: number): void;
  /** Undefined if the session has become busy. The forward stage is held until `previewCopied` or `finishPreview`. */
  takePreview(): BlockJob | undefined;
  previewCopied(): void;
  finishPreview(outcome: Outcome): void;
}

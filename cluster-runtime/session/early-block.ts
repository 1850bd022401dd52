import type { StageEvent } from '../../engine/controller/events.js';
import type { Region } from '../../engine/memory/arena.js';
import type { BlockJob, ChunkOutcome, Job, Outcome } from '../jobs.js';

/** A pause, with the job that found it. */
export interface Pause {
  readonly job: Job;
  readonly frame: number;
}

/**
 * An utterance's last block, searched in a copy of the session as soon as a pause begins. If that pause does end the
 * utterance, the session adopts the result, which is the one that it would have found itself.
 */
export class EarlyBlock {
  /** False once speech has gone on, or the settings have changed. */
  isWanted = true;
  events: readonly StageEvent[] = [];
  workMs = 0;

  constructor(
    private readonly pause: Pause,
    private readonly copy: Region,
  ) {}

  get search(): BlockJob {
    return { ...this.pause.job, copy: this.copy, step: 'anticipate' };
  }

  get adoption(): BlockJob {
    return { ...this.pause.job, copy: this.copy, step: 'adopt' };
  }

  /** A fault has harmed only the copy, and will show again if the block falls due. */
  finish({ events, error }: Outcome, workMs: number): void {
    this.events = events;
    this.workMs = workMs;
    if (error) this.isWanted = false;
  }

  /** Follows each of the session's later chunk jobs. */
  follow({ settings, vocabulary }: Job, { pauseFrame, isInPause, isBlockDue }: ChunkOutcome): void {
    const { job, frame } = this.pause;
    const isAlike = settings === job.settings && vocabulary?.id === job.vocabulary?.id;
    this.isWanted &&= isAlike && pauseFrame === frame && (isInPause || isBlockDue);
  }
}

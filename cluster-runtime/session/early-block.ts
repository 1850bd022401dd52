import type { StageEvent } from '../../engine/controller/events.js';
import type { Region } from '../../engine/memory/arena.js';
import type { BlockJob, ChunkOutcome, Job } from '../jobs.js';

/**
 * An utterance's last block, searched in a copy of the session as soon as a pause begins. If that pause does end the
 * utterance, the session adopts the result, which is the one that it would have found itself.
 */
export class EarlyBlock {
  /** False once speech has gone on, or the settings have changed. */
  isWanted = true;
  /** Set when its search is over. */
  events?: readonly StageEvent[];
  workMs = 0;

  constructor(
    private readonly job: Job,
    private readonly pauseFrame: number,
    private readonly copy: Region,
  ) {}

  get search(): BlockJob {
    return { ...this.job, copy: this.copy, step: 'anticipate' };
  }

  get adoption(): BlockJob {
    return { ...this.job, copy: this.copy, step: 'adopt' };
  }

  /** Follows each of the session's later chunk jobs. */
  follow({ settings, vocabulary }: Job, { pauseFrame, isInPause, isBlockDue }: ChunkOutcome): void {
    const { job } = this;
    const isAlike = settings === job.settings && vocabulary?.id === job.vocabulary?.id;
    this.isWanted &&= isAlike && pauseFrame === this.pauseFrame && (isInPause || isBlockDue);
  }
}

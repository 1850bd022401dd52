import type { StageEvent } from '../../engine/controller/events.js';
import type { Region } from '../../engine/memory/arena.js';
import type { BlockJob, ChunkOutcome, Job, Outcome } from '../jobs.js';
import type { SharedMemory } from '../shared-memory.js';

/** A preview is due once so much more of the utterance has been heard. */
const INTERVAL_SECONDS = 0.15;

/**
 * Decodes a live stream's open words between its blocks, each time in a copy of the session that is then thrown away.
 * So a preview can be given up at any moment, and cannot change a final word.
 */
export class Previews {
  /** When the last one began, in `performance.now()` time. The session that has waited longest goes first. */
  begunAt = 0;
  /** The last chunk job and how far it has heard, while its utterance goes on. */
  private latest?: { readonly job: Job; readonly seconds: number };
  private previewedSeconds = 0;
  private running?: { readonly copy: Region; isCopied: boolean; isWanted: boolean };
  /** One that has failed would fail again, and each failure costs a worker. */
  private hasFailed = false;

  constructor(private readonly memory: SharedMemory) {}

  get isDue(): boolean {
    const { latest } = this;
    return (
      !this.running &&
      !this.hasFailed &&
      latest !== undefined &&
      latest.seconds >= this.previewedSeconds + INTERVAL_SECONDS
    );
  }

  get isRunning(): boolean {
    return this.running !== undefined;
  }

  /** Its worker may still be reading the session's vocabulary. */
  get isBeingGivenUp(): boolean {
    return this.running?.isWanted === false;
  }

  /** Until then, no other job may change the session. */
  get isCopying(): boolean {
    return this.running?.isCopied === false;
  }

  /** Follows each chunk job. False if that has left the preview at hand with nothing to show. */
  follow(job: Job, { isInUtterance, isBlockDue, heardSeconds }: ChunkOutcome): boolean {
    this.latest = isInUtterance && job.settings.previews ? { job, seconds: heardSeconds } : undefined;
    const goesOn = isInUtterance && !isBlockDue;
    if (this.running && !goesOn) this.running.isWanted = false;
    if (isBlockDue) this.previewedSeconds = Math.max(this.previewedSeconds, heardSeconds - INTERVAL_SECONDS);
    return goesOn;
  }

  /** Undefined if the shared memory has no room. */
  begin(now: number): BlockJob | undefined {
    const { latest } = this;
    const copy = latest && this.memory.allocateIfFree(latest.job.state.bytes);
    if (!latest) return undefined;
    this.previewedSeconds = latest.seconds;
    this.begunAt = now;
    this.running = copy && { copy, isCopied: false, isWanted: true };
    return copy && { ...latest.job, copy, step: 'preview' };
  }

  copied(): void {
    if (this.running) this.running.isCopied = true;
  }

  /** Returns the events to show. */
  finish({ events, error }: Outcome): StageEvent[] {
    const { running } = this;
    if (running) this.memory.release(running.copy);
    this.running = undefined;
    this.hasFailed ||= error !== undefined;
    return running?.isWanted ? events : [];
  }

  /** An early block has all the words up to its pause, and so saves a preview. */
  eventsOfEarlyBlock(events: readonly StageEvent[]): StageEvent[] {
    return events.flatMap((event): StageEvent[] => {
      if (event.type !== 'searched' || !this.latest) return [];
      return [
        { type: 'previewed', words: [...event.newlyStable, ...event.words], end: event.end, language: event.language },
      ];
    });
  }

  /** For when an early block begins. */
  skip(): void {
    this.previewedSeconds = this.latest?.seconds ?? this.previewedSeconds;
  }
}

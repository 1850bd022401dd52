import type { Settings } from '../../engine/controller/settings.js';
import type { ChunkOutcome } from '../jobs.js';
import { Backlog } from './backlog.js';
import { EnergyVad } from './energy-vad.js';
import type { Pace } from './pace.js';

/** The most of a live stream's speech in one job. It bounds how long other sessions wait for the worker. */
const LIVE_JOB_SECONDS = 0.5;

/** Takes a session's audio, and says when there is enough of it to be worth a job. Times are `performance.now()`'s. */
export class Intake {
  readonly backlog = new Backlog();
  /** For a channel, on whose silence the other channels' words wait. */
  isAwaitedInSilence = false;
  private readonly vad = new EnergyVad();
  /** A job with fewer samples would change nothing. */
  private wantedSamples = 1;
  private isInUtterance = false;
  /** An utterance that was ended on request may have ended in mid-speech. */
  private wasFlushed = false;

  constructor(
    private readonly sampleRate: number,
    private readonly jobSamples: number,
    readonly pace: Pace,
  ) {}

  /** False for a client that sends faster than it could speak. */
  get isLive(): boolean {
    return this.pace.isLive;
  }

  /** Not even a stream that may yet turn out to be an upload. */
  get isSurelyLive(): boolean {
    return this.pace.isLive && !this.pace.isInDoubt;
  }

  /** Whether the last utterance has ended in a pause, and little but quiet has come since. */
  get isBetweenUtterances(): boolean {
    return !this.isInUtterance && !this.wasFlushed && (this.isQuiet || this.backlog.sampleCount <= this.liveJobSamples);
  }

  /** How many the next job may take. */
  get portionSamples(): number {
    return this.isLive && this.isInUtterance ? this.liveJobSamples : this.jobSamples;
  }

  /** Since when a job has been due; undefined if none is. */
  get dueSince(): number | undefined {
    return this.backlog.arrivalOf(this.wantedSamples);
  }

  /** `isForwardIdle`: no earlier audio is with a worker, or waits in a block. */
  write(samples: Float32Array, settings: Settings, isForwardIdle: boolean, now: number): void {
    const wasCaughtUp = isForwardIdle && this.backlog.sampleCount < this.wantedSamples;
    this.pace.count((1000 * samples.length) / this.sampleRate, wasCaughtUp, now);
    this.backlog.addSamples(samples, settings, now);
    this.vad.hear(samples);
    if (wasCaughtUp) this.putOffNonSpeech();
  }

  /** Drops what a job has taken, and returns when the last of that came. To notice a pause at once takes twice the jobs. */
  consume(outcome: ChunkOutcome, watchesForPause: boolean): number | undefined {
    const { takenSamples, isFlushed, wantedSamples, samplesToPause, isInUtterance } = outcome;
    const isWatching = watchesForPause && isInUtterance;
    this.wantedSamples = Math.max(1, isWatching ? Math.min(wantedSamples, samplesToPause) : wantedSamples);
    this.isInUtterance = isInUtterance;
    this.wasFlushed = isFlushed;
    return this.backlog.drop(takenSamples, isFlushed);
  }

  private get liveJobSamples(): number {
    return Math.ceil(LIVE_JOB_SECONDS * this.sampleRate);
  }

  private get isQuiet(): boolean {
    return !this.isInUtterance && this.vad.quietSamples >= this.backlog.sampleCount;
  }

  /** Waking a worker is most of what silence costs, so quiet audio between utterances waits until it fills a job. */
  private putOffNonSpeech(): void {
    if (!this.isQuiet) return;
    const most = this.isAwaitedInSilence ? this.liveJobSamples : this.jobSamples;
    this.wantedSamples = Math.max(this.wantedSamples, Math.min(this.backlog.sampleCount + 1, most));
  }
}

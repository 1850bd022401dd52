import { BusyTime } from './busy-time.js';

/** What a server gives up as it falls behind, in order. Each step includes those before it. */
export const STEPS = ['nothing', 'provisional words', 'new sessions'] as const;
export type Sacrifice = (typeof STEPS)[number];

/** Each step as operators see it. Their alerts rely on 4 being the last. */
export const STEP_NUMBERS: Readonly<Record<Sacrifice, number>> = {
  nothing: 0,
  'provisional words': 1,
  'new sessions': 4,
};

/** A live job that waits longer than this is late. */
const LATE_MS = 300;
/** The steps that change words wait until jobs are this late: a worker's replacement causes less. */
export const VERY_LATE_MS = 1000;
/** One step for each such time in which every live job was late. A burst of blocks is over sooner. */
const STEP_MS = 1500;
/** One step back for each such time with no late job, if the load leaves room for what the step will cost. */
const RECOVERY_MS = 5000;
const ROOM_FOR_OTHERS = 0.8;

/** Watches how busy the workers are and how late live streams are served. Times are `performance.now()`'s. */
export class Load {
  private step = 0;
  /** Since when every live job has been late, and how late they then were. */
  private behind?: { since: number; waitMs: number };
  private lastLateAt = Number.NEGATIVE_INFINITY;
  private lastRecoveryAt = Number.NEGATIVE_INFINITY;
  /** With live streams. */
  readonly busy: BusyTime;

  constructor(workerCount: number) {
    this.busy = new BusyTime(workerCount);
  }

  /** An index into `STEPS`. */
  stepAt(now: number): number {
    this.recover(now);
    return this.step;
  }

  givesUp(sacrifice: Sacrifice, now: number): boolean {
    return this.stepAt(now) >= STEPS.indexOf(sacrifice);
  }

  liveJobStarted(waitMs: number, now: number): void {
    if (waitMs <= LATE_MS || now - this.lastLateAt > RECOVERY_MS) this.behind = undefined;
    if (waitMs <= LATE_MS) return;
    this.lastLateAt = now;
    this.behind ??= { since: now, waitMs };
    if (now - this.behind.since < STEP_MS) return;
    const isCatchingUp = waitMs < this.behind.waitMs - LATE_MS;
    const lastStep = waitMs > VERY_LATE_MS ? STEPS.length - 1 : STEPS.indexOf('provisional words');
    if (!isCatchingUp && this.step < lastStep) this.step++;
    this.behind = { since: now, waitMs };
  }

  private recover(now: number): void {
    while (this.step > 0) {
      const isRefusing = STEPS[this.step] === 'new sessions';
      const at = Math.max(this.lastLateAt, this.lastRecoveryAt) + (isRefusing ? STEP_MS : RECOVERY_MS);
      if (now < at || (!isRefusing && this.busy.share(now) > ROOM_FOR_OTHERS)) return;
      this.step--;
      // An idle server has had the time for several steps; a busy one has to see the effect of each.
      this.lastRecoveryAt = Math.max(at, this.busy.lastJobAt);
    }
  }
}

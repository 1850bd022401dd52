import { BusyTime } from './busy-time.js';

/** What a server gives up as it falls behind, in order. Each step includes those before it, and none changes a final word. */
export const STEPS = ['nothing', 'provisional words', 'prompt words', 'new streams', 'newest streams'] as const;
export type Sacrifice = (typeof STEPS)[number];

/** A live job that waits longer than this is late. */
const LATE_MS = 300;
/** A worker's replacement causes less of a wait than this. */
export const VERY_LATE_MS = 1000;
/** A burst of blocks is over sooner. */
const STEP_MS = 1500;

/** A step is taken once live jobs have been late for `lastsMs`, if they then wait `waitMs` and are not catching up. */
const THRESHOLDS: Record<Exclude<Sacrifice, 'nothing'>, { readonly waitMs: number; readonly lastsMs: number }> = {
  'provisional words': { waitMs: LATE_MS, lastsMs: STEP_MS },
  'prompt words': { waitMs: VERY_LATE_MS, lastsMs: STEP_MS },
  'new streams': { waitMs: VERY_LATE_MS, lastsMs: STEP_MS },
  'newest streams': { waitMs: 2 * VERY_LATE_MS, lastsMs: 5000 },
};
/** With no late job, the server goes back to the first step after `STEP_MS`, and leaves that after this long. */
const RECOVERY_MS = 5000;

/** Watches how busy the workers are and how late live streams are served. Times are `performance.now()`'s. */
export class Load {
  /** With live streams. */
  readonly busy: BusyTime;
  /** Told of each step that is taken, from within the scheduler. The last is taken again and again. */
  onStep?: (sacrifice: Sacrifice) => void;
  private step = 0;
  /** Since when every live job has been late, and how late they then were. */
  private behind?: { since: number; waitMs: number };
  private lastLateAt = Number.NEGATIVE_INFINITY;

  constructor(workerCount: number) {
    this.busy = new BusyTime(workerCount);
  }

  /** An index into `STEPS`. */
  stepAt(now: number): number {
    const calmMs = now - this.lastLateAt;
    if (calmMs > STEP_MS) this.step = Math.min(this.step, calmMs > RECOVERY_MS ? 0 : 1);
    return this.step;
  }

  givesUp(sacrifice: Sacrifice, now: number): boolean {
    return this.stepAt(now) >= STEPS.indexOf(sacrifice);
  }

  liveJobStarted(waitMs: number, now: number): void {
    if (waitMs <= LATE_MS || now - this.lastLateAt > RECOVERY_MS) this.behind = undefined;
    if (waitMs <= LATE_MS) return;
    const next = STEPS[Math.min(this.stepAt(now) + 1, STEPS.length - 1)] as keyof typeof THRESHOLDS;
    this.lastLateAt = now;
    this.behind ??= { since: now, waitMs };
    if (now - this.behind.since < THRESHOLDS[next].lastsMs) return;
    const isCatchingUp = waitMs < this.behind.waitMs - LATE_MS;
    this.behind = { since: now, waitMs };
    if (isCatchingUp || waitMs <= THRESHOLDS[next].waitMs) return;
    this.step = STEPS.indexOf(next);
    this.onStep?.(next);
  }
}

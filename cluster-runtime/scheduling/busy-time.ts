/** The share is a running mean over about this long. */
const MEMORY_MS = 3000;

/** How busy some workers have been of late. Times are `performance.now()`'s. */
export class BusyTime {
  lastJobAt = 0;
  private busyMs = 0;

  constructor(private readonly workerCount: number) {}

  /** From 0 to about 1. */
  share(now: number): number {
    return this.decayedMs(now) / (MEMORY_MS * Math.max(1, this.workerCount));
  }

  jobEnded(durationMs: number, now: number): void {
    this.busyMs = this.decayedMs(now) + durationMs;
    this.lastJobAt = now;
  }

  private decayedMs(now: number): number {
    return this.busyMs * Math.exp((this.lastJobAt - now) / MEMORY_MS);
  }
}

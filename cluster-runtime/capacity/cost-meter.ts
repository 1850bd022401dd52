/** Measurements are forgotten over about this long. */
const MEMORY_MS = 5000;
/** The estimate counts for as much as measurements that took so long. A busy server's outweigh it. */
const ESTIMATE_WEIGHT_MS = 500;

/** What some kind of audio has cost of late, as the share of a worker that one stream of it takes. */
export class CostMeter {
  /** For as long as little has been measured. */
  estimate = 0;
  private workMs = 0;
  private audioMs = 0;
  private updatedAt = 0;

  /** Times are `performance.now()`'s. */
  costAt(now: number): number {
    this.forget(now);
    if (this.estimate === 0) return 0;
    return (this.workMs + ESTIMATE_WEIGHT_MS) / (this.audioMs + ESTIMATE_WEIGHT_MS / this.estimate);
  }

  add(workMs: number, audioMs: number, now: number): void {
    this.forget(now);
    this.workMs += workMs;
    this.audioMs += audioMs;
  }

  private forget(now: number): void {
    const kept = Math.exp((this.updatedAt - now) / MEMORY_MS);
    this.workMs *= kept;
    this.audioMs *= kept;
    this.updatedAt = now;
  }
}

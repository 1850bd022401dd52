/** How far audio may run ahead of the clock, or lag it unnoticed, and still be live. */
const SLACK_MS = 1000;

/** Tells a live stream from an upload. An upload stays one, however slowly it is served, until it has been caught up with. */
export class Pace {
  isLive = true;
  private aheadMs = 0;
  private lastWriteAt?: number;

  /** `wasCaughtUp`: no earlier audio was waiting. Otherwise the lag is ours, and catching up on it is no upload. */
  count(durationMs: number, wasCaughtUp: boolean, now: number): void {
    this.aheadMs -= now - (this.lastWriteAt ?? now);
    this.lastWriteAt = now;
    if (wasCaughtUp) {
      this.aheadMs = Math.min(0, Math.max(-SLACK_MS, this.aheadMs));
      this.isLive = true;
    }
    this.aheadMs += durationMs;
    if (this.aheadMs > SLACK_MS) this.isLive = false;
  }
}

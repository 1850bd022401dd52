/** Tells when a client has sent nothing for a while. One that is waiting for the server is not idle. */
export class IdleWatch {
  private timer: ReturnType<typeof setTimeout>;
  private waitingCount = 0;
  private lastBusyAt = performance.now();

  constructor(
    private readonly limitMs: number,
    private readonly onIdle: () => void,
  ) {
    this.timer = setTimeout(() => this.check(), limitMs);
  }

  async busyUntil(handled: Promise<void>): Promise<void> {
    this.waitingCount++;
    await handled;
    this.waitingCount--;
    this.lastBusyAt = performance.now();
  }

  close(): void {
    clearTimeout(this.timer);
  }

  /** A timer for each frame would cost more than the frame. */
  private check(): void {
    const leftMs = this.limitMs - (this.waitingCount > 0 ? 0 : performance.now() - this.lastBusyAt);
    if (leftMs <= 0) this.onIdle();
    else this.timer = setTimeout(() => this.check(), leftMs);
  }
}

const TICK_MS = 250;

/** Tells of jobs that run too long. It counts ticks, so that a process that was suspended blames no worker. */
export class Watchdog<Worker> {
  private readonly ticksLeft = new Map<Worker, number>();
  private timer?: ReturnType<typeof setInterval>;

  constructor(private readonly bark: (worker: Worker) => void) {}

  watch(worker: Worker, limitMs: number): void {
    this.ticksLeft.set(worker, Math.ceil(limitMs / TICK_MS) + 1);
    this.timer ??= setInterval(() => this.tick(), TICK_MS);
  }

  forget(worker: Worker): void {
    this.ticksLeft.delete(worker);
  }

  close(): void {
    this.ticksLeft.clear();
    this.tick();
  }

  private tick(): void {
    for (const [worker, ticks] of this.ticksLeft) {
      this.ticksLeft.set(worker, ticks - 1);
      if (ticks === 1) this.bark(worker);
    }
    if (this.ticksLeft.size > 0) return;
    clearInterval(this.timer);
    this.timer = undefined;
  }
}

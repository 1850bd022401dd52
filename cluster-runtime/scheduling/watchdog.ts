const TICK_MS = 250;

interface Watch {
  readonly limitTicks: number;
  stalledTicks: number;
  progress: number;
}

/** Tells of jobs that make no progress. It counts ticks, so that a process that was suspended blames no worker. */
export class Watchdog<Job> {
  private readonly watches = new Map<Job, Watch>();
  private timer?: ReturnType<typeof setInterval>;

  /** `progressOf` gives a number that changes as the job goes on. */
  constructor(
    private readonly bark: (job: Job) => void,
    private readonly isInterrupted: (job: Job) => boolean,
    private readonly progressOf: (job: Job) => number,
  ) {}

  watch(job: Job, limitMs: number): void {
    const limitTicks = Math.ceil(limitMs / TICK_MS) + 1;
    this.watches.set(job, { limitTicks, stalledTicks: 0, progress: this.progressOf(job) });
    this.timer ??= setInterval(() => this.tick(), TICK_MS);
  }

  forget(job: Job): void {
    this.watches.delete(job);
  }

  close(): void {
    this.watches.clear();
    this.tick();
  }

  private tick(): void {
    for (const [job, watch] of this.watches) {
      if (this.isInterrupted(job)) continue;
      const progress = this.progressOf(job);
      watch.stalledTicks = progress === watch.progress ? watch.stalledTicks + 1 : 0;
      watch.progress = progress;
      if (watch.stalledTicks === watch.limitTicks) this.bark(job);
    }
    if (this.watches.size > 0) return;
    clearInterval(this.timer);
    this.timer = undefined;
  }
}

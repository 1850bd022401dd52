import type { Job, JobResult, WorkerThread } from './jobs.js';

/** A session, as the scheduler sees it. */
export interface JobSource {
  /** Undefined if there is nothing to do after all. */
  takeJob(): Job | undefined;
  finishJob(result: JobResult): void;
}

/** Gives the workers to the sessions that have work, in turn. Jobs are short, so no session holds up another. */
export class Scheduler {
  /** Longest waiting first. */
  private readonly waiting = new Set<JobSource>();
  private readonly idle: WorkerThread[];
  private readonly lastWorkers = new WeakMap<JobSource, WorkerThread>();

  constructor(private readonly workers: readonly WorkerThread[]) {
    this.idle = [...workers];
  }

  request(source: JobSource): void {
    this.waiting.add(source);
    this.dispatch();
  }

  forget(source: JobSource, session: number): void {
    this.waiting.delete(source);
    for (const worker of this.workers) worker.forget(session);
  }

  private dispatch(): void {
    for (const source of this.waiting) {
      if (this.idle.length === 0) return;
      this.waiting.delete(source);
      const job = source.takeJob();
      if (job) void this.run(source, job);
    }
  }

  private async run(source: JobSource, job: Job): Promise<void> {
    // The worker that had the session last may still have it in its cache.
    const familiar = this.idle.indexOf(this.lastWorkers.get(source) ?? this.idle[0]);
    const [worker] = this.idle.splice(Math.max(familiar, 0), 1);
    this.lastWorkers.set(source, worker);
    const result = await worker.run(job);
    this.idle.push(worker);
    this.dispatch();
    source.finishJob(result);
  }
}

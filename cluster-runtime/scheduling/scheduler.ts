import type { ChunkJob, ChunkOutcome, Job, Outcome, Report } from '../jobs.js';
import { Load } from './load.js';
import type { Policy, Request } from './policy.js';
import type { Pool, PoolWorker } from './pool.js';

/** A session, as the scheduler sees it. */
export interface JobSource {
  /** Undefined if there is nothing to do after all. */
  takeChunks(load: Load): ChunkJob | undefined;
  finishChunks(outcome: ChunkOutcome, durationMs: number): void;
  takeBlock(): Job;
  /** `overlaps` says whether the forward stage may go on before `finishBlock`. */
  handOver(events: Outcome['events'], overlaps: boolean): void;
  finishBlock(outcome: Outcome, durationMs: number): void;
}

/** What a worker is leading. */
interface Assignment {
  readonly request: Request;
  readonly sources: readonly JobSource[];
  readonly startedAt: number;
}

type FinalReport = Exclude<Report, { type: 'handover' }>;
type Waiting = [source: JobSource, request: Request];

/**
 * Gives the workers to the jobs with the earliest deadlines. With workers to spare it lends them to running jobs,
 * and with none it batches the waiting sessions' chunks.
 */
export class Scheduler {
  readonly load: Load;
  private readonly waiting = new Map<JobSource, Request>();
  private readonly assignments = new Map<PoolWorker, Assignment>();
  private readonly lastWorkers = new WeakMap<JobSource, PoolWorker>();
  private lastUploadAt = 0;
  private isDispatchDue = false;

  constructor(
    private readonly pool: Pool,
    private readonly policy: Policy,
  ) {
    this.load = new Load(pool.workers.length);
    for (const worker of pool.workers) worker.thread.listen((report) => this.receive(worker, report));
  }

  /** Replaces the source's earlier request if that still waits, and keeps its place. */
  request(source: JobSource, request: Request): void {
    this.waiting.set(source, request);
    this.dispatchSoon();
  }

  forget(source: JobSource, session: number): void {
    this.waiting.delete(source);
    for (const { thread } of this.pool.workers) thread.send({ type: 'forget', session });
  }

  /** Not at once, so that all sessions of a finished batch can ask again first. */
  private dispatchSoon(): void {
    if (this.isDispatchDue || this.assignments.size === this.pool.workers.length) return;
    this.isDispatchDue = true;
    queueMicrotask(() => {
      this.isDispatchDue = false;
      this.dispatch();
    });
  }

  private dispatch(): void {
    const now = performance.now();
    const idle = this.pool.workers.filter((worker) => !this.assignments.has(worker));
    let queue = this.queue();
    while (idle.length > 0 && queue.length > 0) {
      const [[source, request]] = queue;
      const alike = queue.filter(([, { kind, isLive }]) => kind === request.kind && isLive === request.isLive);
      const batch = alike.slice(0, request.kind === 'block' ? 1 : this.policy.batchSize(alike.length, idle.length));
      queue = queue.filter((entry) => !batch.includes(entry));
      const familiar = this.lastWorkers.get(source);
      idle.sort((a, b) => Number(b === familiar) - Number(a === familiar));
      const place = this.policy.chooseWorker(idle.length);
      if (this.start(idle[place], batch, now)) idle.splice(place, 1);
    }
    const busyShare = this.load.busyShare(now);
    const leaders = [...this.assignments].filter(([, { request }]) => this.policy.fansOut(request, busyShare));
    this.pool.lend(
      idle,
      leaders.map(([worker]) => worker),
    );
  }

  private queue(): Waiting[] {
    return [...this.waiting]
      .map((entry) => ({ entry, deadline: this.policy.deadline(entry[1], this.lastUploadAt) }))
      .sort((a, b) => a.deadline - b.deadline)
      .map(({ entry }) => entry);
  }

  /** Returns whether there was anything to do. */
  private start(worker: PoolWorker, batch: readonly Waiting[], now: number): boolean {
    const [[first, request]] = batch;
    if (request.isLive) this.load.liveJobStarted(now - request.arrivedAt, now);
    else this.lastUploadAt = now;
    const sources: JobSource[] = [];
    const jobs: ChunkJob[] = [];
    for (const [source] of batch) {
      this.waiting.delete(source);
      const job = request.kind === 'chunks' ? source.takeChunks(this.load) : undefined;
      if (request.kind === 'chunks' && !job) continue;
      if (job) jobs.push(job);
      sources.push(source);
      this.lastWorkers.set(source, worker);
    }
    if (sources.length === 0) return false;
    this.assignments.set(worker, { request, sources, startedAt: now });
    this.pool.recall(worker);
    worker.thread.send(
      request.kind === 'chunks' ? { type: 'chunks', jobs } : { type: 'block', job: first.takeBlock() },
    );
    return true;
  }

  private receive(worker: PoolWorker, report: Report): void {
    const assignment = this.assignments.get(worker);
    if (!assignment) return;
    if (report.type === 'handover') assignment.sources[0].handOver(report.events, this.policy.overlaps());
    else this.finish(worker, assignment, report);
  }

  private finish(worker: PoolWorker, { request, sources, startedAt }: Assignment, report: FinalReport): void {
    const now = performance.now();
    const durationMs = now - startedAt;
    if (request.isLive) this.load.liveJobEnded(durationMs, now);
    this.assignments.delete(worker);
    this.dispatchSoon();
    for (const [index, source] of sources.entries()) {
      if (report.type === 'chunks') source.finishChunks(report.outcomes[index], durationMs);
      else if (request.kind === 'block') source.finishBlock({ events: [], ...report }, durationMs);
      else source.finishChunks({ ...NOTHING_DONE, error: report.error }, durationMs);
    }
  }
}

const NOTHING_DONE: ChunkOutcome = {
  events: [],
  takenSamples: 0,
  isFlushed: false,
  isBlockDue: false,
  wantedSamples: 0,
};

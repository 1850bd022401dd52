import { type ChunkOutcome, errorOf, type FinalReport, type Order, type Report, type StartWorker } from '../jobs.js';
import { CELL } from '../work-sharing/slot.js';
import { BusyTime } from './busy-time.js';
import type { JobSource } from './job-source.js';
import type { Load } from './load.js';
import { isUrgent, POLICY, type Request } from './policy.js';
import type { Pool, PoolWorker } from './pool.js';
import { Supervisor } from './supervisor.js';
import { Watchdog } from './watchdog.js';

export interface SchedulerOptions {
  readonly startWorker: StartWorker;
  /** A worker hangs if its job makes no progress for this long. One that is short of CPU time still makes some. */
  readonly hangMs: number;
  onWorkerFailure(cause: Error): void;
}

/** A job that a worker leads. */
interface Assignment {
  readonly worker: PoolWorker;
  readonly request: Request;
  readonly sources: readonly JobSource[];
  readonly startedAt: number;
  /** How long it has given way to urgent jobs. */
  interruptedMs: number;
  /** One with an error waits here until the worker has been stopped. */
  report?: FinalReport;
}

/**
 * Follows each job from its order to its report, or to its worker's failure.
 * A worker has at most two: a long one, and an urgent one that interrupts it.
 */
export class RunningJobs {
  /** With any jobs, for each cluster. */
  readonly clusterTimes: readonly BusyTime[];
  readonly long = new Map<PoolWorker, Assignment>();
  readonly urgent = new Map<PoolWorker, Assignment>();
  private readonly supervisor: Supervisor;
  private readonly watchdog: Watchdog<Assignment>;

  /** `onRoom` is called when a worker can take another job. */
  constructor(
    private readonly pool: Pool,
    private readonly load: Load,
    private readonly options: SchedulerOptions,
    private readonly onRoom: () => void,
  ) {
    this.clusterTimes = pool.clusters.map((members) => new BusyTime(members.length));
    this.watchdog = new Watchdog(
      ({ worker }) => this.supervisor.replace(worker, new Error('The worker hangs.')),
      ({ worker, request }) => !isUrgent(request) && this.urgent.has(worker),
      ({ worker }) => Atomics.load(worker.slot.cells, CELL.steps),
    );
    this.supervisor = new Supervisor(pool, options.startWorker, {
      report: (worker, report) => this.receive(worker, report),
      stopped: (worker, error) => this.clearUp(worker, error),
      started: onRoom,
    });
  }

  close(): Promise<void> {
    this.watchdog.close();
    return this.supervisor.close();
  }

  start(worker: PoolWorker, request: Request, sources: readonly JobSource[], order: Order, now: number): void {
    const assignment = { worker, request, sources, startedAt: now, interruptedMs: 0 };
    const { mailbox } = worker.slot;
    this.jobsLike(request).set(worker, assignment);
    this.pool.recall(worker);
    this.watchdog.watch(assignment, this.options.hangMs);
    if (request.kind === 'preview') Atomics.store(worker.slot.cells, CELL.isAbandoned, 0);
    if (order.type !== 'chunks' || !order.isUrgent) mailbox.open();
    else if (this.long.has(worker) && mailbox.post(order)) return;
    worker.thread.send(order);
  }

  /** Gives up the previews of one session, or else of all. Each ends within milliseconds. */
  abandonPreviews(source?: JobSource): void {
    for (const { worker, request, sources } of this.long.values()) {
      if (request.kind === 'preview' && (!source || sources[0] === source))
        Atomics.store(worker.slot.cells, CELL.isAbandoned, 1);
    }
  }

  private jobsLike(request: Request): Map<PoolWorker, Assignment> {
    return isUrgent(request) ? this.urgent : this.long;
  }

  /** A job that threw may have left the worker's own memory in any state. */
  private receive(worker: PoolWorker, report: Report): void {
    const assignment = (report.type === 'chunks' && report.isUrgent ? this.urgent : this.long).get(worker);
    if (!assignment) return;
    if (report.type === 'handover') {
      const source = assignment.sources[report.index];
      if (assignment.request.kind === 'preview') source.previewCopied();
      else source.handOver(report.events, POLICY.overlaps());
      return;
    }
    const error = errorOf(report);
    assignment.report = report;
    if (error) this.supervisor.replace(worker, error);
    else this.finish(assignment, report);
  }

  /** Chunks that are still in the mailbox are unharmed, and go to another worker. */
  private clearUp(worker: PoolWorker, error: Error): void {
    this.options.onWorkerFailure(error);
    const [long, urgent] = [this.long.get(worker), this.urgent.get(worker)];
    if (worker.slot.mailbox.close() && urgent) {
      this.end(urgent);
      for (const source of urgent.sources) source.returnChunks();
    } else if (urgent) {
      this.finish(urgent, urgent.report ?? { type: 'death', error });
    }
    if (long) this.finish(long, long.report ?? { type: 'death', error });
  }

  private finish(assignment: Assignment, report: FinalReport): void {
    const durationMs = this.end(assignment);
    const { sources, request } = assignment;
    for (const [index, source] of sources.entries()) {
      const outcome = report.type === 'death' ? { ...NOTHING_DONE, error: report.error } : report.outcomes[index];
      if (request.kind === 'chunks') source.finishChunks(outcome as ChunkOutcome, durationMs, sources.length);
      else if (request.kind === 'block') source.finishBlock(outcome, durationMs / sources.length);
      else if (request.kind === 'sample') source.sampling.finish(outcome);
      else source.finishPreview(outcome);
    }
  }

  /** Returns the time that the job had its worker for. */
  private end(assignment: Assignment): number {
    const { worker, request, startedAt, interruptedMs } = assignment;
    const now = performance.now();
    this.jobsLike(request).delete(worker);
    this.watchdog.forget(assignment);
    // While a worker has two jobs, its time counts for the urgent one.
    const endedAt = this.urgent.get(worker)?.startedAt ?? now;
    const durationMs = endedAt - startedAt - interruptedMs;
    const interrupted = this.long.get(worker);
    if (interrupted) interrupted.interruptedMs += durationMs;
    if (request.isLive && request.kind !== 'preview') this.load.busy.jobEnded(durationMs, now);
    this.clusterTimes[worker.cluster].jobEnded(durationMs, now);
    this.onRoom();
    return durationMs;
  }
}

const NOTHING_DONE: ChunkOutcome = {
  events: [],
  takenSamples: 0,
  isFlushed: false,
  isBlockDue: false,
  isInUtterance: false,
  openSeconds: 0,
  heardSeconds: 0,
  wantedSamples: 0,
  isInPause: false,
  pauseFrame: 0,
  samplesToPause: 0,
};

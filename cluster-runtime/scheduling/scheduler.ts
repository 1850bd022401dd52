import type { Order } from '../jobs.js';
import type { BusyTime } from './busy-time.js';
import type { JobSource } from './job-source.js';
import { Load, VERY_LATE_MS } from './load.js';
import { isAwaited, isUrgent, POLICY, type Request } from './policy.js';
import type { Pool, PoolWorker } from './pool.js';
import { Queue, type Waiting } from './queue.js';
import { RunningJobs, type SchedulerOptions } from './running-jobs.js';

/**
 * Gives the idle workers to the jobs with the earliest deadlines, and makes those left over helpers of running jobs.
 * With none idle, it gathers the live streams' chunks into batches, which interrupt the long jobs.
 */
export class Scheduler {
  readonly load: Load;
  private readonly running: RunningJobs;
  private readonly waiting = new Queue();
  private readonly liveSources = new Set<JobSource>();
  private readonly lastWorkers = new WeakMap<JobSource, PoolWorker>();
  private lastUploadAt = 0;
  private blockLatenessMs = 0;
  private isDispatchDue = false;
  private gathering?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly pool: Pool,
    private readonly framePeriodMs: number,
    options: SchedulerOptions,
  ) {
    this.load = new Load(pool.workers.length);
    this.running = new RunningJobs(pool, this.load, options, () => this.dispatchSoon());
  }

  /** How many jobs wait for a worker. */
  get queueDepth(): number {
    return this.waiting.size;
  }

  get clusterTimes(): readonly BusyTime[] {
    return this.running.clusterTimes;
  }

  /** Whether there is time for blocks that may not be needed. */
  get anticipates(): boolean {
    const now = performance.now();
    return this.load.stepAt(now) === 0 && POLICY.anticipates(this.load.busy.share(now));
  }

  /** Whether there is time for previews. */
  get previews(): boolean {
    const now = performance.now();
    return this.load.stepAt(now) === 0 && POLICY.previews(this.load.busy.share(now));
  }

  close(): Promise<void> {
    clearTimeout(this.gathering);
    return this.running.close();
  }

  /** Replaces the source's earlier request of that kind if that still waits, and keeps its place. */
  request(source: JobSource, request: Request): void {
    if (request.isLive) this.liveSources.add(source);
    else this.liveSources.delete(source);
    this.waiting.add(source, request);
    this.dispatchSoon();
  }

  withdraw(source: JobSource, kind: Request['kind']): void {
    this.waiting.remove(source, kind);
  }

  /** Whether it waits or runs. */
  abandonPreview(source: JobSource): void {
    this.withdraw(source, 'preview');
    this.running.abandonPreviews(source);
  }

  forget(source: JobSource, session: number): void {
    this.withdraw(source, 'chunks');
    this.withdraw(source, 'block');
    this.withdraw(source, 'sample');
    this.abandonPreview(source);
    // The last live stream may have kept a worker from the uploads.
    if (this.liveSources.delete(source)) this.dispatchSoon();
    for (const { thread } of this.pool.inService) thread.send({ type: 'forget', session });
  }

  /** Not at once, so that all sessions of a finished batch can ask again first. */
  private dispatchSoon(): void {
    if (this.isDispatchDue || this.running.urgent.size === this.pool.workers.length) return;
    this.isDispatchDue = true;
    queueMicrotask(() => {
      this.isDispatchDue = false;
      this.dispatch();
    });
  }

  private dispatch(): void {
    const now = performance.now();
    const { long, urgent } = this.running;
    const idle = this.pool.inService.filter((worker) => !long.has(worker) && !urgent.has(worker));
    this.employ(idle, now);
    if (idle.length === 0) this.interrupt(now);
    const isStartable = this.startability();
    const wantsWorker = ({ request }: Waiting): boolean =>
      request.kind !== 'preview' && !isUrgent(request) && isStartable(request);
    if (this.waiting.all.some(wantsWorker)) this.running.abandonPreviews();

    const busyShare = this.load.busy.share(now);
    const leaders = [...long.values(), ...urgent.values()]
      .filter(({ worker, request }) => worker.isInService && POLICY.fansOut(request, busyShare))
      .map(({ worker, request }) => ({
        worker,
        sharesRows: !isUrgent(request),
        keepsHelpersAwake: POLICY.keepsHelpersAwake(request, busyShare),
      }));
    this.pool.assignHelpers(idle, leaders);
  }

  /** Takes those that get a job out of `idle`. */
  private employ(idle: PoolWorker[], now: number): void {
    while (idle.length > 0) {
      const queue = this.byDeadline(this.startability());
      if (queue.length === 0) return;
      if (queue[0].request.kind === 'preview' && !POLICY.sparesWorker(idle.length, this.pool.workers.length)) return;
      const familiar = this.lastWorkers.get(queue[0].source);
      idle.sort((a, b) => Number(b === familiar) - Number(a === familiar));
      const place = POLICY.chooseWorker(idle.length);
      if (this.start(idle[place], this.firstBatch(queue, idle.length), now)) idle.splice(place, 1);
    }
  }

  /** Tells whether any idle worker would now take a job. */
  private startability(): (request: Request) => boolean {
    const holdsBack = !this.hasRoomForUploadBlock();
    return ({ kind, isLive }) => isLive || kind === 'chunks' || !holdsBack;
  }

  private interrupt(now: number): void {
    while (true) {
      const queue = this.byDeadline(isUrgent);
      const worker = queue.length > 0 ? this.leastHurried() : undefined;
      if (!worker) return;
      const waitMs = queue[0].request.arrivedAt + POLICY.gatherFrames(queue.length) * this.framePeriodMs - now;
      if (waitMs > 0) {
        this.dispatchAfter(waitMs);
        return;
      }
      this.start(worker, this.firstBatch(queue, 1), now);
    }
  }

  private dispatchAfter(delayMs: number): void {
    this.gathering ??= setTimeout(() => {
      this.gathering = undefined;
      this.dispatchSoon();
    }, Math.ceil(delayMs));
  }

  /** Of the workers that can be interrupted: one with an upload's job, or else the one with the latest block. */
  private leastHurried(): PoolWorker | undefined {
    const { long, urgent } = this.running;
    return [...long.values()]
      .filter(({ worker }) => worker.isInService && !urgent.has(worker))
      .sort(({ request: a }, { request: b }) => Number(a.isLive) - Number(b.isLive) || b.arrivedAt - a.arrivedAt)[0]
      ?.worker;
  }

  private hasRoomForUploadBlock(): boolean {
    if (this.liveSources.size === 0) return true;
    const blocks = [...this.running.long.values()].filter(
      ({ request }) => request.kind !== 'chunks' && !request.isLive,
    );
    return blocks.length < POLICY.uploadBlocks(this.pool.workers.length);
  }

  private byDeadline(isWanted: (request: Request) => boolean): Waiting[] {
    return this.waiting.all
      .filter(({ request }) => isWanted(request))
      .map((entry) => ({ entry, deadline: POLICY.deadline(entry.request, this.lastUploadAt) }))
      .sort((a, b) => a.deadline - b.deadline)
      .map(({ entry }) => entry);
  }

  private firstBatch(queue: readonly Waiting[], workerCount: number): Waiting[] {
    const { kind, isLive, mayJoin } = queue[0].request;
    const alike = queue.filter(({ request }) => request.kind === kind && request.isLive === isLive);
    if (kind === 'chunks') return alike.slice(0, POLICY.batchSize(alike.length, workerCount));
    const joining = mayJoin ? alike.filter(({ request }) => request.mayJoin) : [queue[0]];
    return joining.slice(0, POLICY.blockBatchSize(joining.length, this.pool.workers.length));
  }

  /** Returns whether there was anything to do. */
  private start(worker: PoolWorker, batch: readonly Waiting[], now: number): boolean {
    const { request } = batch[0];
    const waited = batch.find((entry) => isAwaited(entry.request))?.request;
    if (waited) this.load.liveJobStarted(this.latenessMs(waited, now), now);
    if (!request.isLive) this.lastUploadAt = now;
    const sources: JobSource[] = [];
    const jobsBy = <Job>(take: (source: JobSource) => Job | undefined): Job[] =>
      batch.flatMap(({ source }) => {
        this.waiting.remove(source, request.kind);
        const job = take(source);
        if (!job) return [];
        sources.push(source);
        if (request.kind !== 'preview') this.lastWorkers.set(source, worker);
        return [job];
      });
    const orders: Record<Request['kind'], () => Order> = {
      chunks: () => ({ type: 'chunks', jobs: jobsBy((own) => own.takeChunks(this.load)), isUrgent: isUrgent(request) }),
      block: () => ({ type: 'blocks', jobs: jobsBy((own) => own.takeBlock()) }),
      preview: () => ({ type: 'blocks', jobs: jobsBy((own) => own.takePreview()) }),
      sample: () => ({ type: 'samples', jobs: jobsBy((own) => own.sampling.take()) }),
    };
    const order = orders[request.kind]();
    if (sources.length === 0) return false;
    this.running.start(worker, request, sources, order, now);
    return true;
  }

  /**
   * Chunks go ahead of blocks, so theirs is not the only wait: for as long as live blocks queue, that of the last one counts too.
   * It has to be very late, since it holds up no words, and giving those up is the first step.
   */
  private latenessMs({ kind, arrivedAt }: Request, now: number): number {
    const waitMs = now - arrivedAt;
    if (kind === 'block') this.blockLatenessMs = waitMs > VERY_LATE_MS ? waitMs : 0;
    else if (!this.waiting.all.some(({ request }) => request.kind === 'block' && isAwaited(request)))
      this.blockLatenessMs = 0;
    return Math.max(kind === 'chunks' ? waitMs : 0, this.blockLatenessMs);
  }
}

import { clusterOf } from '../crew/shared-crew.js';
import { CELL, endLoan, type Station } from '../crew/station.js';
import type { WorkerSetup, WorkerThread } from '../jobs.js';

/** More helpers than this only wait for each other: a chunk has eight rows, and a frame a few shards. */
const MAX_HELPERS = 3;

export interface PoolWorker {
  readonly index: number;
  readonly cluster: number;
  readonly setup: WorkerSetup;
  readonly station: Station;
  thread: WorkerThread;
  /** False while it is being replaced. */
  isInService: boolean;
}

/** The workers in their clusters, and which of them is lent to which. */
export class Pool {
  readonly workers: readonly PoolWorker[];
  private readonly leaders = new Map<PoolWorker, PoolWorker>();

  constructor(
    threads: readonly WorkerThread[],
    setups: readonly WorkerSetup[],
    stations: readonly Station[],
    readonly clusterCount: number,
  ) {
    this.workers = threads.map((thread, index) => ({
      index,
      cluster: clusterOf(index, clusterCount),
      setup: setups[index],
      station: stations[index],
      thread,
      isInService: true,
    }));
  }

  get inService(): PoolWorker[] {
    return this.workers.filter(({ isInService }) => isInService);
  }

  /** How many steps of each shard (inner) each cluster (outer) has run. */
  get shardSteps(): number[][] {
    const each = Array.from({ length: this.clusterCount }, (_, index) => index);
    return each.map((cluster) => {
      const members = this.workers.filter((worker) => worker.cluster === cluster);
      return each.map((shard) => members.reduce((sum, { station }) => sum + station.shardSteps[shard], 0));
    });
  }

  /** Shares the idle workers among `leaders`. Those left over sleep. */
  lend(idle: readonly PoolWorker[], leaders: readonly PoolWorker[]): void {
    for (const [helper, leader] of this.leaders) if (!leaders.includes(leader)) this.recall(helper);
    if (leaders.length === 0) return;
    const free = idle.filter((worker) => !this.leaders.has(worker));
    while (free.length > 0) {
      const [crew] = leaders.map((leader) => this.crewOf(leader)).sort((a, b) => a.length - b.length);
      if (crew.length > Math.max(MAX_HELPERS, this.clusterCount - 1)) return;
      // A cluster that is not on the job yet brings its shard's owner.
      const newcomer = free.findIndex(({ cluster }) => crew.every((member) => member.cluster !== cluster));
      const [helper] = free.splice(Math.max(newcomer, 0), 1);
      this.leaders.set(helper, crew[0]);
      helper.thread.send({ type: 'help', leader: crew[0].index, loan: Atomics.load(helper.station.cells, CELL.loan) });
    }
  }

  recall(helper: PoolWorker): void {
    const leader = this.leaders.get(helper);
    if (!leader) return;
    this.leaders.delete(helper);
    endLoan(helper.station, leader.station);
  }

  /** Ends the loans of a worker, and those to it. */
  release(worker: PoolWorker): void {
    for (const member of this.crewOf(worker)) this.recall(member);
  }

  private crewOf(leader: PoolWorker): PoolWorker[] {
    return [leader, ...[...this.leaders].flatMap(([helper, other]) => (other === leader ? [helper] : []))];
  }
}

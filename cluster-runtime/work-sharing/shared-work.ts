import { runAlone, type SharedTask, type Task, type WorkSharing } from '../../engine/kernels/work-sharing.js';
import type { HelpOrder } from '../jobs.js';
import { CELL, POSTED, type Slot, wakeHelpers } from './slot.js';

/** About 100 µs. Most gaps between a job's steps are shorter, and waking a thread costs about half of that. */
const SPINS_BEFORE_SLEEP = 8000;
/** About 10 ms, which outlasts the scoring of a chunk. A thread that slept through that would often wake too late for its shard. */
const SPINS_WHILE_AWAKE = 100 * SPINS_BEFORE_SLEEP;
const NO_PART = -1;

export function clusterOf(worker: number, clusterCount: number): number {
  return worker % clusterCount;
}

/**
 * One worker's side of work sharing. As the leader of a job it posts each step's parts, and does every part that no
 * helper has taken by then, so it never waits for one to wake. With no helper it uses no barrier at all.
 */
export class SharedWork implements WorkSharing {
  /** What the job at hand gives way to, if it may be interrupted at present. */
  interruption?: () => void;
  /** A live chunk has too few rows to divide, so its helpers are there only for their shards. */
  sharesRows = true;
  readonly own: Slot;
  private readonly tasks: Task[] = [];
  private readonly cluster: number;
  private isInPart = false;

  constructor(
    private readonly slots: readonly Slot[],
    worker: number,
    readonly shardCount: number,
  ) {
    this.own = slots[worker];
    this.cluster = clusterOf(worker, shardCount);
  }

  get size(): number {
    return this.sharesRows ? this.teamSize : 1;
  }

  private get teamSize(): number {
    return this.isInPart ? 1 : Math.min(1 + this.own.cells[CELL.helpers], this.slots.length);
  }

  giveWay(): void {
    Atomics.add(this.own.cells, CELL.steps, 1);
    // Other workers wait for a part, and the slot holds one step at a time.
    if (!this.isInPart) this.interruption?.();
  }

  define(task: Task, kind?: 'shards'): SharedTask {
    const { shardJobs } = this.own;
    const counted: Task = (shard, shardCount, operands) => {
      shardJobs[shard]++;
      task(shard, shardCount, operands);
    };
    const id = this.tasks.push(kind === 'shards' ? counted : task) - 1;
    return (partCount, operands) => {
      if (partCount === 1 || this.teamSize === 1) runAlone(this.tasks[id], partCount, operands);
      else this.lead(id, partCount, operands);
    };
  }

  /** Takes parts from another worker's slot until the scheduler raises its count of `dismissals`. Throws what a part throws. */
  help({ leader, dismissals, staysAwake }: HelpOrder): void {
    const spins = staysAwake ? SPINS_WHILE_AWAKE : SPINS_BEFORE_SLEEP;
    const slot = this.slots[leader];
    const { cells } = slot;
    Atomics.add(cells, CELL.helpers, 1);
    while (true) {
      const wakeups = Atomics.load(cells, CELL.wakeups);
      if (Atomics.load(this.own.cells, CELL.dismissals) !== dismissals) break;
      Atomics.store(this.own.cells, CELL.holdsPartOf, leader + 1);
      const part = this.claim(slot);
      const failure = part === NO_PART ? undefined : this.runPart(slot, part);
      Atomics.store(this.own.cells, CELL.holdsPartOf, 0);
      if (failure) throw failure;
      if (part === NO_PART) awaitChange(cells, CELL.wakeups, wakeups, CELL.sleepingHelpers, spins);
    }
    Atomics.sub(cells, CELL.helpers, 1);
  }

  private lead(task: number, partCount: number, operands: readonly number[]): void {
    const { own } = this;
    const { cells, posted } = own;
    const ownPart = this.cluster % partCount;
    posted[POSTED.task] = task;
    posted[POSTED.partCount] = partCount;
    posted[POSTED.operandCount] = operands.length;
    posted.set(operands, POSTED.operands);
    Atomics.store(cells, CELL.unfinished, partCount);
    Atomics.store(cells, CELL.unclaimed, ((1 << partCount) - 1) ^ (1 << ownPart));
    wakeHelpers(own);

    let failure: unknown;
    for (let part = ownPart; part !== NO_PART; part = this.claim(own)) failure = this.runPart(own, part) ?? failure;
    for (let left = Atomics.load(cells, CELL.unfinished); left > 0; left = Atomics.load(cells, CELL.unfinished)) {
      awaitChange(cells, CELL.unfinished, left, CELL.isLeaderAsleep, SPINS_BEFORE_SLEEP);
    }
    if (Atomics.exchange(cells, CELL.hasFailed, 0)) throw failure ?? new Error('A part of the job failed on a helper.');
  }

  /** This cluster's own part if that is still there, or else any. */
  private claim({ cells }: Slot): number {
    while (true) {
      const unclaimed = Atomics.load(cells, CELL.unclaimed);
      if (unclaimed === 0) return NO_PART;
      const part = unclaimed & (1 << this.cluster) ? this.cluster : 31 - Math.clz32(unclaimed);
      if (Atomics.compareExchange(cells, CELL.unclaimed, unclaimed, unclaimed ^ (1 << part)) === unclaimed) return part;
    }
  }

  /** Returns what the part threw, which must wait until no other part is still writing. */
  private runPart({ cells, posted }: Slot, part: number): unknown {
    const operands: number[] = [];
    for (let index = 0; index < posted[POSTED.operandCount]; index++) operands.push(posted[POSTED.operands + index]);
    let failure: unknown;
    this.isInPart = true;
    try {
      this.tasks[posted[POSTED.task]](part, posted[POSTED.partCount], operands);
    } catch (error) {
      failure = error;
      Atomics.store(cells, CELL.hasFailed, 1);
    }
    this.isInPart = false;
    Atomics.add(cells, CELL.steps, 1);
    const isLast = Atomics.sub(cells, CELL.unfinished, 1) === 1;
    if (isLast && Atomics.load(cells, CELL.isLeaderAsleep)) Atomics.notify(cells, CELL.unfinished);
    return failure;
  }
}

/** Spins briefly, and then sleeps, counted in the cell `sleepers` so that nobody notifies for nothing. */
function awaitChange(cells: Int32Array, cell: number, value: number, sleepers: number, spins: number): void {
  for (let spin = 0; spin < spins; spin++) if (Atomics.load(cells, cell) !== value) return;
  Atomics.add(cells, sleepers, 1);
  Atomics.wait(cells, cell, value);
  Atomics.sub(cells, sleepers, 1);
}

import { MAX_OPERANDS, MAX_PARTS } from '../../engine/kernels/work-sharing.js';
import { ARENA_ALIGNMENT, Arena, type Region } from '../../engine/memory/arena.js';
import type { Heap } from '../../engine/memory/heap.js';
import { MAILBOX_BYTES, Mailbox } from './mailbox.js';

/** The cells of a slot, which are only used atomically. */
export const CELL = {
  /** Rises whenever a helper should look again. Helpers sleep on it. */
  wakeups: 0,
  /** A bit for each part of the posted task that nobody has taken. */
  unclaimed: 1,
  /** How many parts have not been done. The leader sleeps on it. */
  unfinished: 2,
  /** Only a hint for dividing the work: a helper that dies stays counted. */
  helpers: 3,
  sleepingHelpers: 4,
  isLeaderAsleep: 5,
  hasFailed: 6,
  /** Raised by the scheduler. The slot's own worker helps another for as long as this stays the same. */
  dismissals: 7,
  /** One more than the index of the worker whose part this slot's own worker may be holding, or 0. */
  holdsPartOf: 8,
  /** Rises with every few milliseconds of work on this worker's job, whoever does it. */
  steps: 9,
  /** Set by the scheduler when this worker's preview is to make way. */
  isAbandoned: 10,
} as const;

/** The fields of a posted task, which its operands follow. */
export const POSTED = { task: 0, partCount: 1, operandCount: 2, operands: 3 } as const;

const SLOT_BYTES = 5 * ARENA_ALIGNMENT + MAILBOX_BYTES;

/** Where one worker posts the parts of its job for others to take, and finds the orders that interrupt it. */
export interface Slot {
  readonly cells: Int32Array;
  /** Doubles, since an operand may be negative, or an address above 2^31. */
  readonly posted: Float64Array;
  /** A counter for each shard: how many of its jobs this worker has run. */
  readonly shardJobs: Float64Array;
  readonly mailbox: Mailbox;
}

export function slotBytes(workerCount: number): number {
  return workerCount * SLOT_BYTES;
}

export function openSlots(heap: Heap, region: Region): Slot[] {
  const arena = new Arena(heap, region);
  const doubles = (count: number): Float64Array =>
    new Float64Array(heap.memory.buffer, arena.allocate(count * Float64Array.BYTES_PER_ELEMENT), count);
  return Array.from({ length: region.bytes / SLOT_BYTES }, () => ({
    cells: arena.integers(Object.keys(CELL).length),
    posted: doubles(POSTED.operands + MAX_OPERANDS),
    shardJobs: doubles(MAX_PARTS),
    mailbox: new Mailbox(arena),
  }));
}

export function wakeHelpers({ cells }: Slot): void {
  Atomics.add(cells, CELL.wakeups, 1);
  if (Atomics.load(cells, CELL.sleepingHelpers) > 0) Atomics.notify(cells, CELL.wakeups);
}

/** Makes a helper leave as soon as it has finished the part at hand. */
export function dismissHelper(helper: Slot, leader: Slot): void {
  Atomics.add(helper.cells, CELL.dismissals, 1);
  wakeHelpers(leader);
}

/** Makes a leader's step fail at once, since one of its parts will never be done. */
export function abandonStep({ cells }: Slot): void {
  Atomics.store(cells, CELL.hasFailed, 1);
  Atomics.store(cells, CELL.unclaimed, 0);
  Atomics.store(cells, CELL.unfinished, 0);
  Atomics.notify(cells, CELL.unfinished);
}

/** For a worker that takes the place of a dead one, once no helper holds a part here. */
export function clearSlot({ cells }: Slot): void {
  const left = [CELL.unclaimed, CELL.unfinished, CELL.isLeaderAsleep, CELL.hasFailed, CELL.holdsPartOf];
  for (const cell of left) Atomics.store(cells, cell, 0);
}

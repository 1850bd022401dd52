import { MAX_OPERANDS, MAX_PARTS } from '../../engine/crew.js';
import { ARENA_ALIGNMENT, Arena, type Region } from '../../engine/memory/arena.js';
import type { Heap } from '../../engine/memory/heap.js';

/** The cells of a station, which are only used atomically. */
export const CELL = {
  /** Rises whenever a helper should look again. Helpers sleep on it. */
  bell: 0,
  /** A bit for each part of the posted task that nobody has taken. */
  unclaimed: 1,
  /** How many parts have not been done. The leader sleeps on it. */
  unfinished: 2,
  /** Only a hint for dividing the work: a helper that dies stays counted. */
  helpers: 3,
  sleepingHelpers: 4,
  isLeaderAsleep: 5,
  hasFailed: 6,
  /** Set by the scheduler. The station's own worker helps another for as long as this stays the same. */
  loan: 7,
  /** One more than the index of the worker whose part this station's own worker may be holding, or 0. */
  holdsPartOf: 8,
} as const;

/** The fields of a posted task, which its operands follow. */
export const POSTED = { task: 0, partCount: 1, operandCount: 2, operands: 3 } as const;

const STATION_BYTES = 4 * ARENA_ALIGNMENT;

/** Where one worker posts the parts of its job for others to take. */
export interface Station {
  readonly cells: Int32Array;
  readonly posted: Int32Array;
  /** A counter for each shard: how many of its steps this worker has run. */
  readonly shardSteps: Float64Array;
}

export function stationBytes(workerCount: number): number {
  return workerCount * STATION_BYTES;
}

export function openStations(heap: Heap, region: Region): Station[] {
  const arena = new Arena(heap, region);
  return Array.from({ length: region.bytes / STATION_BYTES }, () => ({
    cells: arena.integers(Object.keys(CELL).length),
    posted: arena.integers(POSTED.operands + MAX_OPERANDS),
    shardSteps: new Float64Array(heap.memory.buffer, arena.allocate(MAX_PARTS * 8), MAX_PARTS),
  }));
}

export function ring({ cells }: Station): void {
  Atomics.add(cells, CELL.bell, 1);
  if (Atomics.load(cells, CELL.sleepingHelpers) > 0) Atomics.notify(cells, CELL.bell);
}

/** Makes a helper leave as soon as it has finished the part at hand. */
export function endLoan(helper: Station, leader: Station): void {
  Atomics.add(helper.cells, CELL.loan, 1);
  ring(leader);
}

/** Makes a leader's step fail at once, since one of its parts will never be done. */
export function abandonStep({ cells }: Station): void {
  Atomics.store(cells, CELL.hasFailed, 1);
  Atomics.store(cells, CELL.unclaimed, 0);
  Atomics.store(cells, CELL.unfinished, 0);
  Atomics.notify(cells, CELL.unfinished);
}

/** For a worker that takes the place of a dead one, once no helper holds a part here. */
export function clearStation({ cells }: Station): void {
  const left = [CELL.unclaimed, CELL.unfinished, CELL.isLeaderAsleep, CELL.hasFailed, CELL.holdsPartOf];
  for (const cell of left) Atomics.store(cells, cell, 0);
}

import { Engine } from '../engine/controller/engine.js';
import { Recognizer } from '../engine/controller/recognizer.js';
import { DEFAULT_SETTINGS, SETTING_RANGES, type Settings } from '../engine/controller/settings.js';
import { QUALITIES } from '../engine/decoders/qualities.js';
import { alone } from '../engine/kernels/work-sharing.js';
import { ARENA_ALIGNMENT, Arena, type Region } from '../engine/memory/arena.js';
import { type Heap, MAX_BYTES } from '../engine/memory/heap.js';
import { alignUp } from '../engine/memory/layout.js';
import type { Bundle } from '../engine/model/bundle.js';
import { openBundles } from '../engine/model/bundles.js';
import type { Manifest } from '../engine/model/manifest.js';
import type { TreeShard } from '../engine/search/forward/shards.js';
import type { PauseJudge } from '../engine/text/pauses/pause-judge.js';
import { Allocator } from './allocator.js';
import { CapacityError } from './errors.js';
import type { WorkerSetup } from './jobs.js';
import type { Kernels } from './kernel-choice.js';
import { slotBytes } from './work-sharing/slot.js';

/** The most audio in one job. Each costs a message both ways, and most of all the waking of two threads. */
const JOB_SECONDS = 2;
const VOCABULARY_BYTES = 64 * 2 ** 20;
const DEFAULT_MAX_SESSIONS = 200;

/** The settings that take the most memory. */
const LARGEST_SETTINGS: Settings = {
  ...DEFAULT_SETTINGS,
  blockMs: SETTING_RANGES.blockMs[1],
  fullOverlapMs: SETTING_RANGES.fullOverlapMs[1],
  partialOverlapMs: SETTING_RANGES.partialOverlapMs[1],
};

export interface PoolSize {
  readonly workers: number;
  readonly clusters: number;
  /** By default 200, or as many as fit. */
  readonly maxSessions?: number;
}

/** The one memory of a runtime: the model, each worker's scratch, and each session's state. */
export class SharedMemory {
  readonly slots: Region;
  readonly maxSessions: number;
  /** What a session's input buffer holds. */
  readonly jobSamples: number;
  private readonly clusterCount: number;
  private readonly allocator: Allocator;
  /** This thread's engine never searches. It is here to measure what engines and recognisers take. */
  private readonly gauge: Engine;
  private gaugeRoom: Region;
  private readonly engineBytes: number;

  /** `bundles` are verified, the model's first, and are the last things in `heap`. The heap grows to what their pool needs. */
  constructor(
    readonly heap: Heap,
    readonly bundles: readonly Region[],
    size: PoolSize,
  ) {
    const { workers, clusters } = size;
    const scratch = restAfter(bundles[bundles.length - 1]);
    const arena = new Arena(heap, scratch);
    this.gauge = new Engine(arena, bundles, alone(clusters));
    this.engineBytes = arena.usedBytes;
    this.gaugeRoom = restAfter({ ...scratch, bytes: this.engineBytes });
    this.jobSamples = Math.ceil(JOB_SECONDS * this.manifest.sampleRate);
    this.clusterCount = clusters;

    const [usualState, largestState] = [DEFAULT_SETTINGS, LARGEST_SETTINGS].map((settings) =>
      Math.max(...QUALITIES.map((quality) => this.stateBytes({ ...settings, quality }))),
    );
    const inputBytes = alignUp(this.jobSamples * Float32Array.BYTES_PER_ELEMENT, ARENA_ALIGNMENT);
    this.gaugeRoom = { ...this.gaugeRoom, bytes: largestState };
    const free = restAfter(this.gaugeRoom);
    const workerBytes = slotBytes(1) + this.engineBytes;
    this.maxSessions = sessionLimit(size, {
      modelBytes: free.address + VOCABULARY_BYTES,
      workerBytes,
      sessionBytes: usualState + inputBytes,
    });
    // Pages cost nothing until they are used, so every session gets room for the largest settings if there is any.
    const wanted = workers * workerBytes + VOCABULARY_BYTES + this.maxSessions * (largestState + inputBytes);
    const bytes = Math.min(wanted, free.bytes);
    reserve(heap, free.address + bytes);
    this.allocator = new Allocator({ ...free, bytes });
    this.slots = this.allocate(slotBytes(workers), 'so many workers');
  }

  get manifest(): Manifest {
    return this.gauge.manifest;
  }

  get bundle(): Bundle<Manifest> {
    return openBundles(this.heap, this.bundles).model;
  }

  get qualities(): Engine['qualities'] {
    return this.gauge.qualities;
  }

  get pauseJudge(): PauseJudge {
    return this.gauge.pauseJudge();
  }

  /** One for each cluster. */
  get shards(): readonly TreeShard[] {
    return this.gauge.trees.shards;
  }

  get freeBytes(): number {
    return this.allocator.freeBytes;
  }

  allocateWorker(index: number, kernels: Kernels): WorkerSetup {
    const { bundles, slots, clusterCount } = this;
    const scratch = this.allocate(this.engineBytes, 'so many workers');
    return { memory: this.heap.memory, bundles, kernels, scratch, slots, index, clusterCount };
  }

  /** What a recogniser with these settings keeps in its arena. */
  stateBytes(settings: Settings): number {
    const arena = new Arena(this.heap, this.gaugeRoom);
    new Recognizer(this.gauge, arena, settings, () => {});
    return arena.usedBytes;
  }

  allocateIfFree(bytes: number): Region | undefined {
    return this.allocator.allocate(bytes);
  }

  allocate(bytes: number, purpose: string): Region {
    const region = this.allocateIfFree(bytes);
    if (!region) throw new CapacityError(`The shared memory has no room for ${purpose}.`);
    return region;
  }

  release(region: Region): void {
    this.allocator.release(region);
  }
}

interface Footprint {
  /** With all else that is there once. */
  readonly modelBytes: number;
  readonly workerBytes: number;
  /** With the default settings. */
  readonly sessionBytes: number;
}

/** Throws if the pool cannot fit. */
function sessionLimit(
  { workers, maxSessions }: PoolSize,
  { modelBytes, workerBytes, sessionBytes }: Footprint,
): number {
  const fitting = Math.floor((MAX_BYTES - modelBytes - workers * workerBytes) / sessionBytes);
  const sessions = maxSessions ?? Math.max(1, Math.min(fitting, DEFAULT_MAX_SESSIONS));
  if (sessions <= fitting) return sessions;

  const megabytes = (bytes: number): string => `${Number((bytes / 1e6).toFixed(bytes < 1e8 ? 1 : 0))} MB`;
  const total = modelBytes + workers * workerBytes + sessions * sessionBytes;
  const fittingWorkers = Math.floor((MAX_BYTES - modelBytes - sessionBytes) / workerBytes);
  throw new CapacityError(
    `--workers ${workers} with --max-sessions ${sessions} needs ${megabytes(total)} of shared memory, ` +
      `which has at most ${megabytes(MAX_BYTES)}. The model takes ${megabytes(modelBytes)}, ` +
      `each worker ${megabytes(workerBytes)} and each session ${megabytes(sessionBytes)}. ` +
      (fitting > 0
        ? `Lower --workers, or --max-sessions to ${fitting}.`
        : `Lower --workers to ${fittingWorkers} or less.`),
  );
}

function reserve(heap: Heap, bytes: number): void {
  try {
    heap.reserve(bytes);
  } catch {
    const megabytes = Math.ceil(bytes / 2 ** 20);
    throw new CapacityError(
      `The system refused a shared memory of ${megabytes} MB. Lower --workers or --max-sessions.`,
    );
  }
}

/** All that addresses can reach after a region. */
function restAfter(region: Region): Region {
  const address = alignUp(region.address + region.bytes, ARENA_ALIGNMENT);
  return { address, bytes: MAX_BYTES - address };
}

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
import { Allocator } from './allocator.js';
import { CapacityError } from './errors.js';
import type { WorkerSetup } from './jobs.js';
import type { Kernels } from './kernel-choice.js';
import { slotBytes } from './work-sharing/slot.js';

/** The most audio in one job. Each costs a message both ways, and most of all the waking of two threads. */
const JOB_SECONDS = 2;
const VOCABULARY_BYTES = 64 * 2 ** 20;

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
  readonly maxSessions: number;
}

/** The one memory of a runtime: the model, each worker's scratch, and each session's state. */
export class SharedMemory {
  readonly slots: Region;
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
    { workers, clusters, maxSessions }: PoolSize,
  ) {
    const scratch = restAfter(bundles[bundles.length - 1]);
    const arena = new Arena(heap, scratch);
    this.gauge = new Engine(arena, bundles, alone(clusters));
    this.engineBytes = arena.usedBytes;
    this.gaugeRoom = restAfter({ ...scratch, bytes: this.engineBytes });
    this.jobSamples = Math.ceil(JOB_SECONDS * this.manifest.sampleRate);
    this.clusterCount = clusters;

    const largestState = Math.max(...QUALITIES.map((quality) => this.stateBytes({ ...LARGEST_SETTINGS, quality })));
    const inputBytes = alignUp(this.jobSamples * Float32Array.BYTES_PER_ELEMENT, ARENA_ALIGNMENT);
    this.gaugeRoom = { ...this.gaugeRoom, bytes: largestState };
    const free = restAfter(this.gaugeRoom);
    // Pages cost nothing until they are used, so every session gets room for the largest settings if there is any.
    const wanted =
      slotBytes(workers) + workers * this.engineBytes + VOCABULARY_BYTES + maxSessions * (largestState + inputBytes);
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

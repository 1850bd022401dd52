import { alone } from '../engine/crew.js';
import { Engine } from '../engine/engine.js';
import { Arena, type Region } from '../engine/memory/arena.js';
import { Heap, MAX_PAGES, PAGE_BYTES, RESERVED_BYTES } from '../engine/memory/heap.js';
import { type Bundle, openBundle } from '../engine/model/bundle.js';
import type { Manifest } from '../engine/model/manifest.js';
import { Recognizer } from '../engine/recognizer.js';
import { DEFAULT_SETTINGS, type Settings } from '../engine/settings.js';
import { Allocator } from './allocator.js';
import { stationBytes } from './crew/station.js';
import { CapacityError } from './errors.js';
import type { WorkerSetup } from './jobs.js';

const MEGABYTE = 2 ** 20;
/** Upper bounds, to size the memory before anything can be measured in it. Pages cost nothing until they are used. */
const WORKER_BYTES = 128 * MEGABYTE;
const LARGEST_SESSION_BYTES = 32 * MEGABYTE;
const USUAL_SESSION_BYTES = 7 * MEGABYTE;
const SHARD_BYTES = MEGABYTE;
const VOCABULARY_BYTES = 64 * MEGABYTE;

/** The one memory of a runtime: the model, each worker's scratch, and each session's state. */
export class SharedMemory {
  readonly heap: Heap;
  readonly model: Region;
  readonly stations: Region;
  private readonly allocator: Allocator;
  /** This thread's engine never searches. It is here to measure what engines and recognisers take. */
  private gauge?: { engine: Engine; engineBytes: number; room: Region };

  constructor(
    modelBytes: number,
    workers: number,
    private readonly clusterCount: number,
    maxSessions: number,
  ) {
    const sessionBytes =
      VOCABULARY_BYTES +
      2 * this.largestSessionBytes +
      maxSessions * (USUAL_SESSION_BYTES + clusterCount * SHARD_BYTES);
    const bytes = Math.min(modelBytes + (workers + 1) * WORKER_BYTES + sessionBytes, MAX_PAGES * PAGE_BYTES);
    this.heap = Heap.create(bytes);
    this.allocator = new Allocator({ address: RESERVED_BYTES, bytes: this.heap.u8.length - RESERVED_BYTES });
    this.model = { address: this.allocate(modelBytes, 'the model').address, bytes: modelBytes };
    this.stations = this.allocate(stationBytes(workers), 'so many workers');
  }

  /** Once the model has been loaded. Throws if it cannot be used. */
  openModel(): void {
    this.stateBytes(DEFAULT_SETTINGS);
  }

  get manifest(): Manifest {
    return this.measure().engine.manifest;
  }

  get bundle(): Bundle<Manifest> {
    return openBundle(this.heap.bytes(this.model.address, this.model.bytes));
  }

  get freeBytes(): number {
    return this.allocator.freeBytes;
  }

  allocateWorker(index: number): WorkerSetup {
    const { model, stations, clusterCount } = this;
    const scratch = this.allocate(this.measure().engineBytes, 'so many workers');
    return { memory: this.heap.memory, model, scratch, stations, index, clusterCount };
  }

  /** What a recogniser with these settings keeps in its arena. */
  stateBytes(settings: Settings): number {
    const { engine, room } = this.measure();
    const arena = new Arena(this.heap, room);
    new Recognizer(engine, arena, settings, () => {});
    return arena.usedBytes;
  }

  allocate(bytes: number, purpose: string): Region {
    const region = this.allocator.allocate(bytes);
    if (!region) throw new CapacityError(`The shared memory has no room for ${purpose}.`);
    return region;
  }

  release(region: Region): void {
    this.allocator.release(region);
  }

  private get largestSessionBytes(): number {
    return LARGEST_SESSION_BYTES + this.clusterCount * SHARD_BYTES;
  }

  /** Possible once the model has been loaded. */
  private measure(): { engine: Engine; engineBytes: number; room: Region } {
    if (!this.gauge) {
      const arena = new Arena(this.heap, this.allocate(WORKER_BYTES, 'this model'));
      const engine = new Engine(arena, this.model, alone(this.clusterCount));
      this.gauge = { engine, engineBytes: arena.usedBytes, room: this.allocate(this.largestSessionBytes, 'a session') };
    }
    return this.gauge;
  }
}

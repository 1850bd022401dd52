import type { Settings } from '../engine/controller/settings.js';
import { MAX_PARTS } from '../engine/kernels/work-sharing.js';
import { ARENA_ALIGNMENT, type Region } from '../engine/memory/arena.js';
import { type Address, Heap, RESERVED_BYTES } from '../engine/memory/heap.js';
import { alignUp } from '../engine/memory/layout.js';
import { openBundle } from '../engine/model/bundle.js';
import { openBundles } from '../engine/model/bundles.js';
import { ModelError, SettingsError } from '../engine/model/errors.js';
import { packWeights } from '../engine/network/pack-weights.js';
import { Costs } from './capacity/costs.js';
import { CapacityError } from './errors.js';
import type { KernelChoice, Kernels } from './kernel-choice.js';
import { factsOf, type ModelFacts } from './model-facts.js';
import type { Load } from './scheduling/load.js';
import { defaultClusterCount, Pool, type ShardJobCounts } from './scheduling/pool.js';
import type { SchedulerOptions } from './scheduling/running-jobs.js';
import { Scheduler } from './scheduling/scheduler.js';
import type { SessionEvent } from './session/events.js';
import type { DeclaredPace } from './session/pace.js';
import { Session, type SessionHost } from './session/session.js';
import { type PoolSize, SharedMemory } from './shared-memory.js';
import { usableCores } from './startup/cores.js';
import { bundlePath, bundlesOf, DEFAULT_MODEL, loadBundle } from './startup/model-files.js';
import { bindKernels, chooseKernels } from './startup/native-addon.js';
import { defaultWorkerCount, startWorker } from './startup/worker-threads.js';
import { Vocabularies } from './vocabularies.js';
import { openSlots } from './work-sharing/slot.js';

export const DEFAULT_HANG_MS = 15_000;
export const MAX_CLUSTERS = MAX_PARTS;

const SCHEDULING: SchedulerOptions = {
  startWorker,
  hangMs: DEFAULT_HANG_MS,
  onWorkerFailure() {},
};

export interface RuntimeOptions extends Partial<SchedulerOptions> {
  /** `neural`, `parakeet`, `sphinx`, or the path of a bundle. */
  readonly model?: string;
  /** By default one for each core that the process may use, up to 8. */
  readonly workers?: number;
  /** Each owns a shard of the lexical trees. By default the square root of `workers`, rounded down. */
  readonly clusters?: number;
  /** By default 200, or as many as fit in the shared memory. */
  readonly maxSessions?: number;
  readonly kernels?: KernelChoice;
  /** False keeps every session from having previews. */
  readonly previews?: boolean;
  /** Where the first bundle goes. Tests move everything to high addresses with it. */
  readonly firstAddress?: Address;
}

export interface ClusterStatus extends ShardJobCounts {
  readonly workers: number;
  /** The size of the tree nodes that it owns. */
  readonly shardBytes: number;
  /** The share of its recent time that went to the jobs that it led. */
  readonly load: number;
}

export interface RuntimeStatus {
  readonly sessions: number;
  readonly queueDepth: number;
  readonly workersInService: number;
  /** The share of the workers' recent time that went to live streams. */
  readonly liveLoad: number;
  readonly clusters: readonly ClusterStatus[];
  /** How many steps the server has given way by. */
  readonly overloadStep: number;
  readonly freeBytes: number;
  readonly takesSessions: boolean;
}

/** A fixed pool of workers over one shared memory, which holds the model once and the state of every session. */
export class Runtime {
  readonly model: ModelFacts;
  /** How many cores' time the workers can have together. */
  readonly cores: number;
  readonly costs: Costs;
  readonly maxSessions: number;
  private readonly host: SessionHost;
  private readonly sessions = new Set<Session>();
  private nextSessionId = 0;
  private isClosed = false;

  private constructor(
    name: string,
    readonly memory: SharedMemory,
    readonly pool: Pool,
    readonly kernels: Kernels,
    scheduling: SchedulerOptions,
    allowsPreviews: boolean,
  ) {
    const bundles = openBundles(memory.heap, memory.bundles);
    this.model = factsOf(name, bundles);
    this.maxSessions = memory.maxSessions;
    this.costs = new Costs(memory.qualities);
    this.cores = Math.min(pool.workers.length, usableCores());
    this.host = {
      memory,
      model: this.model,
      allowsPreviews,
      costs: this.costs,
      scheduler: new Scheduler(pool, memory.manifest.framePeriodMs, scheduling),
      vocabularies: new Vocabularies(memory),
      onClose: (session) => this.sessions.delete(session),
    };
  }

  static async start(options: RuntimeOptions = {}): Promise<Runtime> {
    const {
      model = DEFAULT_MODEL,
      workers = defaultWorkerCount(),
      maxSessions,
      firstAddress = RESERVED_BYTES,
    } = options;
    const { clusters = defaultClusterCount(workers) } = options;
    for (const [name, count] of Object.entries({ workers, clusters, maxSessions })) {
      if (count === undefined) continue;
      if (!Number.isInteger(count) || count < 1) throw new SettingsError(`${name} must be at least 1, not ${count}.`);
    }
    if (clusters > MAX_CLUSTERS) throw new SettingsError(`clusters must be at most ${MAX_CLUSTERS}, not ${clusters}.`);
    const kernels = chooseKernels(options.kernels);
    const { name, memory } = await loadIntoMemory(model, kernels, { workers, clusters, maxSessions }, firstAddress);
    const setups = Array.from({ length: workers }, (_, index) => memory.allocateWorker(index, kernels));
    const scheduling = { ...SCHEDULING, ...options };
    const starts = await Promise.allSettled(setups.map((setup) => scheduling.startWorker(setup)));
    const started = starts.flatMap((start) => (start.status === 'fulfilled' ? [start.value] : []));
    const pool = new Pool(started, setups, openSlots(memory.heap, memory.slots), clusters);
    const runtime = new Runtime(name, memory, pool, kernels, scheduling, options.previews ?? true);
    const failure = starts.find((start) => start.status === 'rejected');
    if (!failure) return runtime;
    await runtime.close();
    throw failure.reason;
  }

  get workerCount(): number {
    return this.pool.workers.length;
  }

  get load(): Load {
    return this.host.scheduler.load;
  }

  get status(): RuntimeStatus {
    const { load, clusterTimes, queueDepth } = this.host.scheduler;
    const now = performance.now();
    const workersInService = this.pool.inService.length;
    return {
      sessions: this.sessions.size,
      queueDepth,
      workersInService,
      liveLoad: load.busy.share(now),
      clusters: this.pool.clusters.map((members, index) => ({
        workers: members.length,
        shardBytes: this.memory.shards[index].nodes.bytes,
        load: clusterTimes[index].share(now),
        ...this.pool.shardJobsOf(index),
      })),
      overloadStep: load.stepAt(now),
      freeBytes: this.memory.freeBytes,
      takesSessions: this.sessions.size < this.maxSessions && workersInService > 0,
    };
  }

  /** Throws a `CapacityError` unless so many more sessions may be open. */
  checkRoom(sessionCount: number): void {
    if (this.sessions.size + sessionCount <= this.maxSessions) return;
    const cure = "Try again later, or raise the server's --max-sessions.";
    throw new CapacityError(`All ${this.maxSessions} sessions are in use. ${cure}`);
  }

  /** Throws a `SettingsError` or a `CapacityError`. The listener is never called from within a call to the session. */
  openSession(settings: Partial<Settings>, listener: (event: SessionEvent) => void, pace?: DeclaredPace): Session {
    if (this.isClosed) throw new Error('The recogniser has been closed.');
    this.checkRoom(1);
    const session = new Session(this.nextSessionId++, this.host, settings, listener, pace);
    this.sessions.add(session);
    return session;
  }

  /** Sessions that are still open get an error. */
  async close(): Promise<void> {
    this.isClosed = true;
    for (const session of this.sessions) session.fail(new Error('The recogniser was closed before the session ended.'));
    await this.host.scheduler.close();
  }
}

interface LoadedModel {
  /** What the bundle that the user chose calls itself. */
  readonly name: string;
  readonly memory: SharedMemory;
}

async function loadIntoMemory(
  model: string,
  kernels: Kernels,
  size: PoolSize,
  firstAddress: Address,
): Promise<LoadedModel> {
  const heap = Heap.create(RESERVED_BYTES);
  const native = bindKernels(kernels, heap);
  const bundles: Region[] = [];
  let address = firstAddress;
  const names = await bundlesOf(model);
  for (const name of names) {
    const { length } = await loadBundle(name, (bytes) => {
      heap.reserve(address + bytes);
      native?.adviseHugePages(address, bytes);
      return heap.bytes(address, bytes);
    });
    bundles.push({ address, bytes: length });
    address = alignUp(address + length, ARENA_ALIGNMENT);
  }
  try {
    const memory = new SharedMemory(heap, bundles, size);
    for (const { address, bytes } of bundles) {
      if (native) packWeights(openBundle(heap.bytes(address, bytes)), native);
    }
    const chosen = bundles[names.indexOf(model)];
    return { name: openBundle<{ name: string }>(heap.bytes(chosen.address, chosen.bytes)).manifest.name, memory };
  } catch (cause) {
    if (cause instanceof CapacityError) throw cause;
    throw new ModelError(bundlePath(model), `it holds no model that can be used (${cause}). Build it again.`);
  }
}

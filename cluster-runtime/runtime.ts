import { MAX_PARTS } from '../engine/crew.js';
import { resolveSettings, type Settings, SettingsError } from '../engine/settings.js';
import { openStations } from './crew/station.js';
import { CapacityError } from './errors.js';
import { DEFAULT_POLICY, type Policy } from './scheduling/policy.js';
import { Pool } from './scheduling/pool.js';
import { Scheduler } from './scheduling/scheduler.js';
import type { SessionEvent } from './session/events.js';
import { Session, type SessionHost } from './session/session.js';
import { SharedMemory } from './shared-memory.js';
import { loadBundle } from './startup/model-files.js';
import { defaultWorkerCount, startWorker } from './startup/worker-threads.js';
import { Vocabularies } from './vocabularies.js';

const DEFAULT_MAX_SESSIONS = 200;
export const MAX_CLUSTERS = MAX_PARTS;

export interface RuntimeOptions {
  /** The name of a built-in model, or the path of a bundle. */
  readonly model?: string;
  /** By default one for each core, up to 8. */
  readonly workers?: number;
  /** Each owns a shard of the lexical trees. */
  readonly clusters?: number;
  readonly maxSessions?: number;
  readonly policy?: Policy;
}

/** A fixed pool of workers over one shared memory, which holds the model once and the state of every session. */
export class Runtime {
  readonly model: { readonly name: string; readonly sampleRate: number };
  private readonly host: SessionHost;
  private readonly sessions = new Set<Session>();
  private nextSessionId = 0;
  private isClosed = false;

  private constructor(
    readonly memory: SharedMemory,
    readonly pool: Pool,
    private readonly maxSessions: number,
    policy: Policy,
  ) {
    this.model = { name: memory.manifest.name, sampleRate: memory.manifest.sampleRate };
    this.host = {
      memory,
      scheduler: new Scheduler(pool, policy),
      vocabularies: new Vocabularies(memory),
      onClose: (session) => this.sessions.delete(session),
    };
  }

  static async start(options: RuntimeOptions = {}): Promise<Runtime> {
    const { model, workers = defaultWorkerCount(), clusters = 1, maxSessions = DEFAULT_MAX_SESSIONS } = options;
    for (const [name, count] of Object.entries({ workers, clusters, maxSessions })) {
      if (!Number.isInteger(count) || count < 1) throw new SettingsError(`${name} must be at least 1, not ${count}.`);
    }
    if (clusters > MAX_CLUSTERS) throw new SettingsError(`clusters must be at most ${MAX_CLUSTERS}, not ${clusters}.`);
    let memory!: SharedMemory;
    await loadBundle(model, (bytes) => {
      memory = new SharedMemory(bytes, workers, clusters, maxSessions);
      return memory.heap.bytes(memory.model.address, bytes);
    });
    const setups = Array.from({ length: workers }, (_, index) => memory.allocateWorker(index));
    const starts = await Promise.allSettled(setups.map(startWorker));
    const started = starts.flatMap((start) => (start.status === 'fulfilled' ? [start.value] : []));
    const pool = new Pool(started, openStations(memory.heap, memory.stations), clusters);
    const runtime = new Runtime(memory, pool, maxSessions, options.policy ?? DEFAULT_POLICY);
    const failure = starts.find((start) => start.status === 'rejected');
    if (!failure) return runtime;
    await runtime.close();
    throw failure.reason;
  }

  get workerCount(): number {
    return this.pool.workers.length;
  }

  /** Throws a `SettingsError` or a `CapacityError`. The listener is never called from within a call to the session. */
  openSession(settings: Partial<Settings>, listener: (event: SessionEvent) => void): Session {
    if (this.isClosed) throw new Error('The recogniser has been closed.');
    if (this.sessions.size >= this.maxSessions) {
      throw new CapacityError(
        `All ${this.maxSessions} sessions are in use. Try again later, or raise the server's --max-sessions.`,
      );
    }
    if (this.host.scheduler.load.givesUp('new sessions', performance.now())) {
      throw new CapacityError('The server cannot keep up with the streams that it has. Try again later.');
    }
    const session = new Session(this.nextSessionId++, this.host, resolveSettings(settings), listener);
    this.sessions.add(session);
    return session;
  }

  /** Sessions that are still open get an error. */
  async close(): Promise<void> {
    this.isClosed = true;
    for (const session of this.sessions) session.fail(new Error('The recogniser was closed before the session ended.'));
    await Promise.all(this.pool.workers.map(({ thread }) => thread.stop()));
  }
}

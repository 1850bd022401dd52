import { resolveSettings, type Settings, SettingsError } from '../engine/settings.js';
import { CapacityError } from './errors.js';
import type { WorkerThread } from './jobs.js';
import { Scheduler } from './scheduler.js';
import { Session, type SessionEvent, type SessionHost } from './session.js';
import { SharedMemory } from './shared-memory.js';
import { loadBundle } from './startup/model-files.js';
import { defaultWorkerCount, startWorker } from './startup/worker-threads.js';

const DEFAULT_MAX_SESSIONS = 200;

export interface RuntimeOptions {
  /** The name of a built-in model, or the path of a bundle. */
  readonly model?: string;
  /** By default one for each core, up to 8. */
  readonly workers?: number;
  readonly maxSessions?: number;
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
    private readonly workers: readonly WorkerThread[],
    private readonly maxSessions: number,
  ) {
    this.model = { name: memory.manifest.name, sampleRate: memory.manifest.sampleRate };
    this.host = { memory, scheduler: new Scheduler(workers), onClose: (session) => this.sessions.delete(session) };
  }

  static async start(options: RuntimeOptions = {}): Promise<Runtime> {
    const { model, workers = defaultWorkerCount(), maxSessions = DEFAULT_MAX_SESSIONS } = options;
    for (const [name, count] of Object.entries({ workers, maxSessions })) {
      if (!Number.isInteger(count) || count < 1) throw new SettingsError(`${name} must be at least 1, not ${count}.`);
    }
    let memory!: SharedMemory;
    await loadBundle(model, (bytes) => {
      memory = new SharedMemory(bytes, workers, maxSessions);
      return memory.heap.bytes(memory.model.address, bytes);
    });
    const setups = Array.from({ length: workers }, () => memory.allocateWorker());
    const starts = await Promise.allSettled(setups.map(startWorker));
    const started = starts.flatMap((start) => (start.status === 'fulfilled' ? [start.value] : []));
    const runtime = new Runtime(memory, started, maxSessions);
    const failure = starts.find((start) => start.status === 'rejected');
    if (!failure) return runtime;
    await runtime.close();
    throw failure.reason;
  }

  get workerCount(): number {
    return this.workers.length;
  }

  /** Throws a `SettingsError` or a `CapacityError`. The listener is never called from within a call to the session. */
  openSession(settings: Partial<Settings>, listener: (event: SessionEvent) => void): Session {
    if (this.isClosed) throw new Error('The recogniser has been closed.');
    if (this.sessions.size >= this.maxSessions) {
      throw new CapacityError(`All ${this.maxSessions} sessions are in use. Try again later.`);
    }
    const session = new Session(this.nextSessionId++, this.host, resolveSettings(settings), listener);
    this.sessions.add(session);
    return session;
  }

  /** Sessions that are still open get an error. */
  async close(): Promise<void> {
    this.isClosed = true;
    for (const session of this.sessions) session.fail(new Error('The recogniser was closed before the session ended.'));
    await Promise.all(this.workers.map((worker) => worker.stop()));
  }
}

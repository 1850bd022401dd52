import type { BlockEvent, GraphEvent, TranscriptEvent, UtteranceEvent } from '../engine/events.js';
import type { Region } from '../engine/memory/arena.js';
import { FIXED_SETTINGS, resolveSettings, type Settings, SettingsError } from '../engine/settings.js';
import { Backlog, type Ending, type Portion } from './backlog.js';
import type { Job, JobResult } from './jobs.js';
import type { JobSource, Scheduler } from './scheduler.js';
import type { SharedMemory } from './shared-memory.js';

/** The most audio in one job. It bounds how long other sessions wait for the worker. */
const JOB_SECONDS = 0.5;
/** A writer is asked to wait once this much of its audio does. */
const BACKLOG_SECONDS = 4;

export interface TimedBlockEvent extends BlockEvent {
  /** How long the block's last sample waited for a worker. */
  queueMs: number;
  /** When that sample was written, in `performance.now()` time. */
  arrivedAt: number;
}

/** `done` and `error` come last, and the session is then closed. */
export type SessionEvent =
  | TranscriptEvent
  | GraphEvent
  | UtteranceEvent
  | TimedBlockEvent
  | { type: 'flushed' }
  | { type: 'done' }
  | { type: 'error'; error: Error };

export interface SessionHost {
  readonly memory: SharedMemory;
  readonly scheduler: Scheduler;
  onClose(session: Session): void;
}

/** One stream's pipeline on the gateway's thread: audio waits here, becomes jobs, and comes back as events. */
export class Session {
  private readonly backlog = new Backlog();
  private readonly source: JobSource = { takeJob: () => this.takeJob(), finishJob: (result) => this.finishJob(result) };
  private readonly sampleRate: number;
  /** Taken with the first job, when the settings that size them are final. */
  private input?: Region;
  private state?: Region;
  private running?: { portion: Portion; startedAt: number };
  private searchedSamples = 0;
  private hasAudio = false;
  private isEnded = false;
  private isClosed = false;
  private drainWaiters: (() => void)[] = [];

  constructor(
    private readonly id: number,
    private readonly host: SessionHost,
    private settings: Settings,
    private readonly listener: (event: SessionEvent) => void,
  ) {
    this.sampleRate = host.memory.manifest.sampleRate;
  }

  /** Applies to the audio written from now on. Throws a `SettingsError`, and then changes nothing. */
  configure(changes: Partial<Settings>): void {
    const settings = resolveSettings(changes, this.settings);
    const fixed = FIXED_SETTINGS.find((name) => settings[name] !== this.settings[name]);
    if (fixed && this.hasAudio) throw new SettingsError(`${fixed} can only be set before the first audio.`);
    this.settings = settings;
  }

  /** Keeps the array, which holds mono samples in [-1, 1] at the model's rate. False asks to wait for `drained`. */
  write(samples: Float32Array): boolean {
    if (samples.length > 0) {
      this.hasAudio = true;
      this.enqueue(samples);
    }
    return !this.isBehind;
  }

  drained(): Promise<void> {
    return this.isBehind ? new Promise((resolve) => this.drainWaiters.push(resolve)) : Promise.resolve();
  }

  /** Ends the utterance now. Its events are followed by `flushed`. */
  flush(): void {
    this.enqueue(new Float32Array(), 'flush');
  }

  /** The remaining events are followed by `done`. */
  end(): void {
    this.enqueue(new Float32Array(), 'end');
    this.isEnded = true;
  }

  /** Abandons the session. Its memory is freed as soon as no worker is in it. */
  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.wakeWriters();
    this.host.scheduler.forget(this.source, this.id);
    if (!this.running) this.release();
    this.host.onClose(this);
  }

  /** Closes the session, and tells its listener why. */
  fail(error: Error): void {
    this.closeWith({ type: 'error', error });
  }

  private get isBehind(): boolean {
    return !this.isClosed && this.backlog.sampleCount > BACKLOG_SECONDS * this.sampleRate;
  }

  private enqueue(samples: Float32Array, ending?: Ending): void {
    if (this.isEnded || this.isClosed) return;
    if (!this.hasAudio && ending) {
      // There is nothing to search, and the settings may still change.
      queueMicrotask(() => this.acknowledge(ending));
      return;
    }
    this.backlog.add(samples, this.settings, ending);
    if (!this.running) this.host.scheduler.request(this.source);
  }

  private takeJob(): Job | undefined {
    const { memory } = this.host;
    const isFirst = !this.state;
    const capacity = Math.ceil(JOB_SECONDS * this.sampleRate);
    try {
      this.input ??= memory.allocate(capacity * Float32Array.BYTES_PER_ELEMENT, 'another session');
      this.state ??= memory.allocate(memory.stateBytes(this.settings), 'another session');
    } catch (error) {
      queueMicrotask(() => this.fail(error as Error));
      return undefined;
    }
    const portion = this.backlog.take(memory.heap.floats(this.input.address, capacity));
    this.running = { portion, startedAt: performance.now() };
    if (!this.isBehind) this.wakeWriters();
    const { settings, sampleCount, ending } = portion;
    const { id: session, state, input } = this;
    return { type: 'job', session, state, isFirst, settings, samples: input.address, sampleCount, flushes: !!ending };
  }

  private finishJob({ events, error }: JobResult): void {
    if (!this.running) return;
    const { portion, startedAt } = this.running;
    const firstSample = this.searchedSamples;
    this.running = undefined;
    this.searchedSamples += portion.sampleCount;
    if (this.isClosed) this.release();
    else if (!error && !this.backlog.isEmpty) this.host.scheduler.request(this.source);

    for (const event of events) {
      if (event.type !== 'block') {
        this.emit(event);
        continue;
      }
      const endsPortion = portion.ending && event === events.at(-1);
      const lastSample = endsPortion ? Number.POSITIVE_INFINITY : event.audioEnd * this.sampleRate - firstSample;
      const { arrivals } = portion;
      const { arrivedAt } =
        arrivals.find(({ sampleCount }) => sampleCount >= Math.round(lastSample)) ?? arrivals[arrivals.length - 1];
      this.emit({ ...event, arrivedAt, queueMs: startedAt - arrivedAt });
    }
    if (error) this.fail(error);
    else if (portion.ending) this.acknowledge(portion.ending);
  }

  private acknowledge(ending: Ending): void {
    if (ending === 'flush') this.emit({ type: 'flushed' });
    else this.closeWith({ type: 'done' });
  }

  private emit(event: SessionEvent): void {
    if (!this.isClosed) this.listener(event);
  }

  private closeWith(event: SessionEvent): void {
    if (this.isClosed) return;
    this.close();
    this.listener(event);
  }

  private release(): void {
    for (const region of [this.input, this.state]) if (region) this.host.memory.release(region);
  }

  private wakeWriters(): void {
    for (const wake of this.drainWaiters.splice(0)) wake();
  }
}

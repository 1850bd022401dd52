import { CapacityError } from '../../cluster-runtime/errors.js';
import type { KernelChoice } from '../../cluster-runtime/kernel-choice.js';
import { languageOn, type ModelFacts } from '../../cluster-runtime/model-facts.js';
import { DEFAULT_HANG_MS, Runtime, type RuntimeStatus } from '../../cluster-runtime/runtime.js';
import type { Sacrifice } from '../../cluster-runtime/scheduling/load.js';
import { resolveSettings, type Settings } from '../../engine/controller/settings.js';
import { startThread } from '../audio/startup/worker-thread.js';
import { DecoderThread } from '../audio/thread/decoder-thread.js';
import { StreamError } from '../contract/errors.js';
import { Admission } from './admission.js';
import { drain } from './drain.js';
import { toStreamError } from './failures.js';
import { chooseHearing, type Hearing } from './language-defaults.js';
import { Recognition, type RecognitionListener } from './recognition.js';
import { type StreamOptions, sortOptions } from './stream-options.js';

export type { ModelFacts, StreamOptions };

export interface ServiceOptions {
  /** A built-in model's name, or a bundle's path. */
  model?: string;
  /** How many threads recognise: by default one for each core that the process may use, up to 8. */
  workers?: number;
  /** Groups of workers, each of which owns a shard of the lexical trees. */
  clusters?: number;
  /** `auto`, the default, takes the native kernels wherever they can run, and otherwise WebAssembly's. */
  kernels?: KernelChoice;
  /** For streams that do not choose their own. */
  quality?: Settings['quality'];
  /** The same: a tag such as `de`, a list, or `auto`. By default English, and for Parakeet's uploads `auto`. */
  language?: string;
  /** False saves the CPU time that idle workers spend on better provisional words. */
  previews?: boolean;
  /** Streams beyond this many at once are refused. */
  maxSessions?: number;
}

/** How many sessions one key may have open. */
export interface Quota {
  readonly key: number;
  readonly maxSessions: number;
}

export interface ServiceObserver {
  opened(): void;
  closed(stream: Recognition): void;
  overloaded(sacrifice: Sacrifice): void;
  block(latencyMs: number): void;
  workerFailed(cause: Error): void;
}

function shuttingDown(): StreamError {
  return new StreamError('shutting_down', 'Backpass is shutting down. Connect again, and go on after the last word.');
}

/** The runtime and the streams that are open on it. The gateway and the in-process API both stand on this. */
export class Service {
  /** Each with the key that it counts against. */
  private readonly streams = new Map<Recognition, number | undefined>();
  private admission?: Admission;
  private draining?: Promise<void>;
  private closing?: Promise<unknown>;

  static async start(options: ServiceOptions, observer?: ServiceObserver, hangMs = DEFAULT_HANG_MS): Promise<Service> {
    const { model, workers, clusters, kernels, maxSessions, previews, language } = options;
    const { quality } = resolveSettings({ quality: options.quality, previews });
    const onWorkerFailure = (cause: Error): void => observer?.workerFailed(cause);
    const runtime = await Runtime.start({
      model,
      workers,
      clusters,
      kernels,
      maxSessions,
      previews,
      hangMs,
      onWorkerFailure,
    });
    try {
      if (language !== undefined) languageOn(runtime.model, String(language));
    } catch (error) {
      await runtime.close();
      throw error;
    }
    return new Service(runtime, new DecoderThread(startThread, hangMs), { quality, language }, observer);
  }

  private constructor(
    readonly runtime: Runtime,
    private readonly decoders: DecoderThread,
    private readonly defaults: Partial<Hearing>,
    private readonly observer?: ServiceObserver,
  ) {}

  get model(): ModelFacts {
    return this.runtime.model;
  }

  get workerCount(): number {
    return this.runtime.workerCount;
  }

  get status(): RuntimeStatus {
    return this.runtime.status;
  }

  get isOpen(): boolean {
    return !this.draining && !this.closing;
  }

  /** Whether it would take another live stream. */
  get hasRoom(): boolean {
    return this.status.takesSessions && (this.admission?.hasRoom(this.hearingOf({}).quality, 1) ?? true);
  }

  /** For a server, whose clients can go elsewhere. Without it, too many live streams only get their words late. */
  async admitByLoad(): Promise<void> {
    const streams = (): Recognition[] => [...this.streams.keys()];
    this.admission = new Admission(this.runtime, streams, (sacrifice) => this.observer?.overloaded(sacrifice));
    await this.admission.estimateCosts(this.hearingOf({}).quality);
  }

  /** The language and the quality that a stream with these options gets. Throws a `StreamError`. */
  hearingOf(options: StreamOptions): Hearing {
    try {
      return chooseHearing(this.model, this.defaults, options);
    } catch (error) {
      throw toStreamError(error);
    }
  }

  /** Throws the `StreamError` with which `open` would now refuse the stream for want of room. */
  checkRoom(options: StreamOptions, quota?: Quota): void {
    if (!this.isOpen) throw shuttingDown();
    try {
      this.admit(options, (options.multichannel && options.encoding && options.channels) || 1, quota);
    } catch (error) {
      throw toStreamError(error);
    }
  }

  /** Sends `ready` to the listener, or throws a `StreamError`. */
  open(options: StreamOptions, listener: RecognitionListener, quota?: Quota): Recognition {
    if (!this.isOpen) throw shuttingDown();
    const { format, opening, samples } = sortOptions(options);
    try {
      const settled = { ...opening, ...this.hearingOf(opening) };
      const stream = new Recognition(this.runtime, format, settled, listener, {
        openCompressed: this.decoders.open,
        admit: (sessionCount, asker) => this.admit(settled, sessionCount, quota, asker),
        onBlock: (latencyMs) => this.observer?.block(latencyMs),
        onClose: (closed) => this.streams.delete(closed) && this.observer?.closed(closed),
      });
      // Its listener may have failed on `ready`.
      if (!stream.isClosed) this.streams.set(stream, quota?.key);
      this.observer?.opened();
      for (const bytes of samples) {
        const sample = stream.knownSpeakers.add();
        sample.write(bytes);
        sample.end();
      }
      return stream;
    } catch (error) {
      throw toStreamError(error);
    }
  }

  /** Refuses new streams, and gives the open ones this long to get their last words and `shutting_down`. */
  drain(durationMs: number): Promise<void> {
    this.draining ??= drain([...this.streams.keys()], shuttingDown(), durationMs);
    return this.draining;
  }

  /** Fails the open streams with `shutting_down` at once, then stops the workers. */
  async close(): Promise<void> {
    for (const stream of this.streams.keys()) stream.fail(shuttingDown());
    this.closing ??= Promise.all([this.runtime.close(), this.decoders.close()]);
    await this.closing;
  }

  private admit(options: StreamOptions, sessionCount: number, quota?: Quota, asker?: Recognition): void {
    if (quota) this.checkQuota(quota, sessionCount);
    this.runtime.checkRoom(sessionCount);
    if (options.pace === 'upload') return;
    this.admission?.check(this.hearingOf(options).quality, sessionCount, asker, options.resumes);
  }

  private checkQuota({ key, maxSessions }: Quota, wantedCount: number): void {
    const own = [...this.streams].filter(([, other]) => other === key);
    if (own.reduce((sum, [{ channelCount }]) => sum + channelCount, wantedCount) <= maxSessions) return;
    const cure = "Try again later, or raise the server's --max-sessions-per-key.";
    throw new CapacityError(`All ${maxSessions} sessions of this key are in use. ${cure}`);
  }
}

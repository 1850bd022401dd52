import { Runtime } from '../cluster-runtime/runtime.js';
import { resolveSettings, type Settings } from '../engine/settings.js';
import type { AudioFormat } from './audio/audio-input.js';
import { startThread } from './audio/startup/worker-thread.js';
import { DecoderThread } from './audio/thread/decoder-thread.js';
import { StreamError } from './errors.js';
import { Recognition, type RecognitionListener, type SessionOptions, toStreamError } from './recognition.js';

export interface ServiceOptions {
  /** A built-in model's name, or a bundle's path. */
  model?: string;
  /** How many threads recognise. */
  workers?: number;
  /** Groups of workers, each of which owns a shard of the lexical trees. */
  clusters?: number;
  /** For streams that do not choose their own. */
  quality?: Settings['quality'];
  /** Streams beyond this many at once are refused. */
  maxSessions?: number;
}

export type StreamOptions = AudioFormat & SessionOptions;

function shuttingDown(): StreamError {
  return new StreamError('shutting_down', 'Backpass is shutting down. Start a new stream once it is back.');
}

/** The runtime and the streams that are open on it. The gateway and the in-process API both stand on this. */
export class Service {
  private readonly streams = new Set<Recognition>();
  private readonly decoders = new DecoderThread(startThread);
  private closing?: Promise<void>;

  static async start({ model, workers, clusters, quality, maxSessions }: ServiceOptions): Promise<Service> {
    const defaults = resolveSettings({ quality });
    return new Service(await Runtime.start({ model, workers, clusters, maxSessions }), defaults.quality);
  }

  private constructor(
    private readonly runtime: Runtime,
    private readonly quality: Settings['quality'],
  ) {}

  get modelName(): string {
    return this.runtime.model.name;
  }

  get workerCount(): number {
    return this.runtime.workerCount;
  }

  get isOpen(): boolean {
    return !this.closing;
  }

  /** Sends `ready` to the listener, or throws a `StreamError`. */
  open(options: StreamOptions, listener: RecognitionListener): Recognition {
    if (this.closing) throw shuttingDown();
    const { encoding, sampleRate, channels, channel, quality = this.quality, ...settings } = options;
    const format = { encoding, sampleRate, channels, channel };
    try {
      const stream = new Recognition(
        this.runtime,
        format,
        { ...settings, quality },
        listener,
        (closed) => this.streams.delete(closed),
        this.decoders.open,
      );
      this.streams.add(stream);
      return stream;
    } catch (error) {
      throw toStreamError(error);
    }
  }

  /** Fails the open streams with `shutting_down` at once, then stops the workers. */
  close(): Promise<void> {
    for (const stream of this.streams) stream.fail(shuttingDown());
    this.closing ??= Promise.all([this.runtime.close(), this.decoders.close()]).then(() => {});
    return this.closing;
  }
}

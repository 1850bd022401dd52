import type { WordGraph } from './diffs.js';
import { SpeechError } from './errors.js';
import { type Deferred, defer, type SpeechEvent, type SpeechEvents } from './events.js';
import type { ClientMessage, Word } from './messages.js';
import { type ConnectOptions, type Plan, planOf, type Settings } from './options.js';
import type { AudioData } from './outbox.js';
import { commonestLanguage } from './output/languages.js';
import { textOf } from './output/written-words.js';
import { Relay } from './relay.js';
import type { Rival } from './rivals.js';

/** All that was recognised in a stream. */
interface Transcript {
  readonly text: string;
  /** The one that has the most words. */
  readonly language?: string;
  readonly words: readonly Word[];
  readonly utterances: readonly SpeechEvents['utterance'][];
  readonly warnings: readonly SpeechEvents['warning'][];
}

interface Subscriber {
  /** Without one, it takes every event but `error`. */
  readonly type?: string;
  readonly listener: (event: never) => void;
}

/** Audio in, words out, over a connection that mends itself. */
export class SpeechStream implements AsyncIterable<SpeechEvent> {
  private readonly relay: Relay;
  private readonly hasGraph: boolean;
  private readonly subscribers = new Set<Subscriber>();
  /** By their message, as each new connection may repeat them. */
  private readonly warnings = new Map<string, SpeechEvents['warning']>();
  private readonly result = defer<Transcript>();
  private drained?: Deferred<void>;
  private state: 'open' | 'stopping' | 'ended' | 'over' = 'open';
  private error?: SpeechError;

  /** `stopSource` is for a microphone. It is called once, and resolves when no more audio will come. */
  constructor(
    plan: Plan,
    private stopSource?: () => Promise<void>,
  ) {
    this.hasGraph = /[?&]graph=true/.test(plan.urls[0]);
    this.relay = new Relay(plan, {
      event: (event) => this.report(event),
      drained: () => {
        this.drained?.resolve();
        this.drained = undefined;
      },
      failed: (error) => this.fail(error),
    });
  }

  /** The words so far. The array is replaced when they change. */
  get words(): readonly Word[] {
    return this.relay.timeline.words;
  }

  /** How many of `words` will never change again. */
  get stable(): number {
    return this.relay.timeline.stableCount;
  }

  /** `words` in their written forms. */
  get text(): string {
    return textOf(this.words);
  }

  /** The word graph of the latest utterance, with the option `graph`. */
  get graph(): WordGraph | undefined {
    return this.relay.timeline.graph;
  }

  /** What else `words[index]` may have been, likeliest first. It needs the option `graph`. */
  alternativesAt(index: number): Rival[] {
    if (!this.hasGraph) throw new TypeError('alternativesAt needs the word graph. Connect with { graph: true }.');
    const { words, rivals } = this.relay.timeline;
    if (!words[index]) throw new RangeError(`There is no word ${index}: the stream has ${words.length}.`);
    return rivals.of(words[index], index);
  }

  /** Returns the function that stops listening. */
  on<Type extends keyof SpeechEvents>(type: Type, listener: (event: SpeechEvents[Type]) => void): () => void {
    return this.subscribe({ type, listener });
  }

  /** Resolves once the audio is on its way. Await it to send a file in pieces; live audio need not. */
  send(audio: AudioData): Promise<void> {
    if (this.state === 'ended' || this.state === 'over') {
      const refusal = defer();
      refusal.reject(this.error ?? new SpeechError('closed', 'The stream has ended. Connect again to send more.'));
      return refusal.promise;
    }
    this.relay.outbox.addAudio(audio);
    this.drained ??= defer();
    const { promise } = this.drained;
    this.relay.pump();
    return promise;
  }

  /** Changes settings for the audio that follows. */
  configure(settings: Settings): void {
    if (this.state === 'open') this.command({ ...settings, type: 'configure' });
  }

  /** Asks for the words now. More audio may follow, and their sentence may go on in it. */
  flush(): void {
    if (this.state === 'open') this.command({ type: 'flush' });
  }

  /** Says that there is no more audio, and resolves once the last words have come. */
  end(): Promise<Transcript> {
    const sendEnd = (): void => {
      if (this.state === 'over') return;
      this.state = 'ended';
      this.command({ type: 'end' });
    };
    if (this.state === 'open') {
      this.state = 'stopping';
      if (this.stopSource) this.releaseSource().then(sendEnd);
      else sendEnd();
    }
    return this.result.promise;
  }

  /** Abandons the stream at once. No event follows. */
  close(): void {
    this.finish(new SpeechError('closed', 'The stream was closed before its end. Use end() to get the last words.'));
  }

  /** Begins with the state so far, and throws the stream's error. Leaving the loop closes the stream. */
  async *[Symbol.asyncIterator](): AsyncGenerator<SpeechEvent, void> {
    const inbox = [...this.warnings.values(), ...this.relay.timeline.summary()];
    if (this.state === 'over' && !this.error) inbox.push({ type: 'done' });
    let arrival = defer();
    const wake = (): void => arrival.resolve();
    this.result.promise.then(wake, wake);
    this.subscribe({
      listener: (event: SpeechEvent) => {
        inbox.push(event);
        wake();
      },
    });
    try {
      while (inbox.length > 0 || this.state !== 'over') {
        if (inbox.length === 0) await arrival.promise;
        arrival = defer();
        yield* inbox.splice(0);
      }
      if (this.error && this.error.code !== 'closed') throw this.error;
    } finally {
      this.close();
    }
  }

  private subscribe(subscriber: Subscriber): () => void {
    this.subscribers.add(subscriber);
    return () => void this.subscribers.delete(subscriber);
  }

  private command(message: ClientMessage): void {
    this.relay.outbox.addCommand(message);
    this.relay.pump();
  }

  private report(event: SpeechEvent): void {
    if (event.type === 'warning') this.warnings.set(event.message, event);
    if (event.type === 'done') this.finish();
    this.emit(event, ({ type = event.type }) => type === event.type);
  }

  private fail(error: SpeechError): void {
    // Who uses the microphone awaits nothing, and would never find out.
    const isUnheard = this.stopSource && ![...this.subscribers].some(({ type = 'error' }) => type === 'error');
    if (isUnheard) console.error(error);
    this.finish(error);
    this.emit(error, ({ type }) => type === 'error');
  }

  private emit(payload: SpeechEvent | SpeechError, wants: (subscriber: Subscriber) => boolean): void {
    for (const { listener } of [...this.subscribers].filter(wants)) {
      try {
        listener(payload as never);
      } catch (error) {
        // It must reach the app, but not through the socket's handler, and not keep the other listeners out.
        setTimeout(() => {
          throw error;
        });
      }
    }
  }

  private finish(error?: SpeechError): void {
    if (this.state === 'over') return;
    this.state = 'over';
    this.error = error;
    this.relay.close();
    this.releaseSource();
    const utterances = this.relay.timeline.finalUtterances;
    const words = utterances === this.relay.timeline.utterances ? this.words : utterances.flatMap(({ words }) => words);
    const warnings = [...this.warnings.values()];
    if (error) for (const waiter of [this.drained, this.result]) waiter?.reject(error);
    else this.result.resolve({ text: textOf(words), ...commonestLanguage(utterances), words, utterances, warnings });
  }

  private async releaseSource(): Promise<void> {
    const { stopSource } = this;
    this.stopSource = undefined;
    await stopSource?.();
  }
}

/** Opens a stream to a server, or to the first of several that answers. Audio may be sent at once. */
export function connect(url: string | readonly string[], options: ConnectOptions = {}): SpeechStream {
  return new SpeechStream(planOf(url, options));
}

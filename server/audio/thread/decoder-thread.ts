import type { OpenCompressed } from '../decoder.js';
import type { Reply, StartThread, Thread } from './messages.js';
import { RemoteDecoder } from './remote-decoder.js';

/**
 * The thread that runs the codecs of all streams. It starts with the first that needs it, and sleeps between calls.
 * If it dies or hangs, the streams that it was decoding fail, and the next one gets a new thread.
 */
export class DecoderThread {
  private readonly decoders = new Map<number, RemoteDecoder>();
  private running?: { readonly thread: Thread; readonly watchdog: ReturnType<typeof setInterval> };
  private owesAnswer = false;
  private nextStream = 0;

  /** A turn takes milliseconds, so a thread that does not answer for `stuckMs` is caught in a codec. */
  constructor(
    private readonly startThread: StartThread,
    private readonly stuckMs = 15_000,
  ) {}

  readonly open: OpenCompressed = (format, context) => {
    const thread = this.running?.thread ?? this.start();
    const stream = this.nextStream++;
    const decoder = new RemoteDecoder(
      context,
      (call) => thread.send({ stream, ...call }),
      () => {
        if (this.decoders.delete(stream)) thread.send({ stream, type: 'close' });
      },
    );
    this.decoders.set(stream, decoder);
    const { sampleRate, channel, multichannel } = context;
    thread.send({ stream, type: 'open', format, sampleRate, channel, multichannel });
    return decoder;
  };

  close(): Promise<void> {
    return this.stop(new Error('The decoder thread was closed.'));
  }

  private start(): Thread {
    const thread: Thread = this.startThread(
      (reply) => this.receive(reply),
      (cause) => {
        if (this.running?.thread === thread) this.stop(cause);
      },
    );
    this.running = { thread, watchdog: setInterval(() => this.watch(thread), this.stuckMs) };
    this.owesAnswer = false;
    return thread;
  }

  private receive(reply: Reply): void {
    this.owesAnswer = false;
    if (reply.type !== 'ping') this.decoders.get(reply.stream)?.receive(reply);
  }

  /** A turn may also be long because it waits for ffmpeg, so the thread is asked before it is given up. */
  private watch(thread: Thread): void {
    if (this.owesAnswer) {
      this.stop(new Error('The decoder thread does not answer.'));
      return;
    }
    this.owesAnswer = [...this.decoders.values()].some((decoder) => decoder.isWaiting);
    if (this.owesAnswer) thread.send({ type: 'ping' });
  }

  private async stop(cause: Error): Promise<void> {
    const { running } = this;
    const lost = [...this.decoders.values()];
    this.running = undefined;
    this.decoders.clear();
    clearInterval(running?.watchdog);
    for (const decoder of lost) decoder.lose(cause);
    await running?.thread.stop();
  }
}

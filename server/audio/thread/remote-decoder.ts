import { StreamError } from '../../contract/errors.js';
import type { Decoder, DecoderContext, Pcm } from '../decoder.js';
import type { Call, News, Turn } from './messages.js';

/** Stands in for a decoder that runs on the decoder thread. It asks for more only once the last has been taken. */
export class RemoteDecoder implements Decoder {
  private waiting?: { resolve(turn: Turn): void; reject(cause: Error): void };
  private loss?: Error;

  constructor(
    private readonly context: DecoderContext,
    private readonly send: (call: Call) => void,
    readonly close: () => void,
  ) {}

  get isWaiting(): boolean {
    return this.waiting !== undefined;
  }

  decode(bytes: Uint8Array): AsyncGenerator<Pcm> {
    // A view would be sent with the whole of its buffer.
    return this.call({ type: 'decode', bytes: new Uint8Array(bytes) });
  }

  flush(): AsyncGenerator<Pcm> {
    return this.call({ type: 'flush' });
  }

  end(): AsyncGenerator<Pcm> {
    return this.call({ type: 'end' });
  }

  receive(news: News): void {
    if (news.type === 'warning') this.context.warn(news.code, news.message);
    else if (news.type === 'wake') this.context.wake();
    else this.waiting?.resolve(news);
  }

  /** The thread is gone, and the decoder's state with it. */
  lose(cause: Error): void {
    this.loss = cause;
    if (this.waiting) this.waiting.reject(cause);
    else this.context.wake();
  }

  private async *call(first: Call): AsyncGenerator<Pcm> {
    for (let call = first; ; call = { type: 'more' }) {
      const { planes, hasMore, failure } = await this.takeTurn(call);
      if (planes.length > 0) yield { planes, sampleRate: this.context.sampleRate };
      if (failure?.code) throw new StreamError(failure.code, failure.message);
      if (failure) throw Object.assign(new Error(failure.message), { stack: failure.stack });
      if (!hasMore) return;
    }
  }

  private async takeTurn(call: Call): Promise<Turn> {
    if (this.loss) throw this.loss;
    try {
      return await new Promise((resolve, reject) => {
        this.waiting = { resolve, reject };
        this.send(call);
      });
    } finally {
      this.waiting = undefined;
    }
  }
}

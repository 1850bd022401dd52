import type { ServerMessage } from '../../clients/messages.js';
import type { StreamError } from '../contract/errors.js';
import { MAX_KNOWN_SPEAKERS } from '../contract/limits.js';
import type { Recognition } from '../recognition/recognition.js';
import type { Socket } from '../transports/transport.js';
import { CLOSES, Connection } from './connection.js';
import type { Backend, Endpoint } from './endpoint.js';
import { LONG_RECORDING_WORDS, SIGN_OF_LIFE_MS, serialiseInSlices } from './long-recordings.js';
import { parseClientMessage, serialise } from './stream-messages.js';
import { readQuery } from './stream-query.js';
import { StreamSamples } from './stream-samples.js';

/** One connection to `/v1/stream`. */
export class StreamConnection extends Connection {
  /** Absent if the stream was refused. */
  private readonly stream?: Recognition;
  private readonly samples = new StreamSamples();
  private input: 'open' | 'ended' | 'ignored' = 'open';
  private isLong = false;
  /** The `mended` message of a long recording, which `done` waits for. */
  private writing?: Promise<void>;

  constructor(socket: Socket, url: URL, backend: Backend) {
    super(socket, backend, { protocol: 'stream' });
    try {
      const { options, complaints } = readQuery(url.searchParams);
      this.stream = this.open(options);
      for (const message of complaints) this.report({ type: 'warning', code: 'unknown_parameter', message });
    } catch (error) {
      this.fail(error);
    }
  }

  protected async receive(data: string | Uint8Array): Promise<void> {
    const { stream } = this;
    if (!stream || this.input === 'ignored') return;
    if (this.input === 'open')
      return typeof data === 'string' ? this.obey(data, stream) : this.samples.route(data, stream);
    this.input = 'ignored';
    const message = 'What came after "end" is ignored. To end an utterance and go on, send "flush" instead.';
    this.report({ type: 'warning', code: 'after_end', message });
  }

  protected report(message: ServerMessage): void {
    if (message.type === 'transcript' && message.stable > LONG_RECORDING_WORDS && !this.isLong) {
      this.isLong = true;
      this.showLifeAfterEnd();
    }
    if (message.type === 'mended' && this.isLong)
      this.writing = serialiseInSlices(message).then((text) => this.send(text));
    else if (this.writing) this.writing = this.writing.then(() => this.write(message));
    else this.write(message);
    this.writing?.catch((error) => this.fail(error));
  }

  /** A client sends no more pings after `end`. */
  private showLifeAfterEnd(): void {
    if (!this.isOpen) return;
    if (this.input !== 'open') this.write({ type: 'pong' });
    setTimeout(() => this.showLifeAfterEnd(), SIGN_OF_LIFE_MS);
  }

  private write(message: ServerMessage): void {
    this.send(serialise(message.type === 'ready' ? { ...message, maxKnownSpeakers: MAX_KNOWN_SPEAKERS } : message));
    if (message.type === 'done') this.finish();
  }

  protected closeWith({ code, message, retryable }: StreamError): void {
    this.socket.send(serialise({ type: 'error', code, message, retryable }));
    this.socket.close(...CLOSES[code]);
  }

  private async obey(text: string, stream: Recognition): Promise<void> {
    const message = parseClientMessage(text);
    switch (message.type) {
      case 'warning':
        return this.report(message);
      case 'ping':
        this.muteWatch.noteKeepAlive();
        return this.report({ type: 'pong' });
      case 'speaker':
        return this.samples.begin(message, stream);
      case 'flush':
        return stream.finalize();
      case 'end':
        this.samples.checkWhole();
        this.input = 'ended';
        stream.end();
        // A client that waits for its last words is not idle.
        return stream.caughtUp();
      case 'configure': {
        const { type: _, ...changes } = message;
        return stream.configure(changes);
      }
    }
  }
}

export const streamEndpoint: Endpoint = {
  upgrade: (url, backend) => ({ accept: (socket) => new StreamConnection(socket, url, backend) }),
};

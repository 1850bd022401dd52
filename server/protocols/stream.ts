import type { ErrorCode, ServerMessage } from '../../clients/messages.js';
import { StreamError } from '../errors.js';
import type { Logger } from '../logger.js';
import { type Recognition, toStreamError } from '../recognition.js';
import type { Service } from '../service.js';
import type { Socket, SocketListener } from '../transports/transport.js';
import { BackPressure } from './back-pressure.js';
import type { SocketEndpoint } from './endpoint.js';
import { parseClientMessage, serialise } from './stream-messages.js';
import { readQuery } from './stream-query.js';

const MAX_UNSENT_BYTES = 64 * 2 ** 20;

/** A close reason has room for 123 bytes, so the details go in the `error` message before it. */
const CLOSES: Record<ErrorCode, [code: number, reason: string]> = {
  invalid_option: [1008, 'The query is not valid'],
  unsupported_audio: [1003, 'The audio format is not supported'],
  invalid_audio: [1007, 'The audio cannot be decoded'],
  over_capacity: [1013, 'The server is full; try again later'],
  slow_reader: [1008, 'The client does not read its messages'],
  shutting_down: [1001, 'The server is shutting down'],
  internal_error: [1011, 'Recognition failed inside the server'],
};

/** One connection to `/v1/stream`. */
export class StreamConnection implements SocketListener {
  private readonly backPressure: BackPressure;
  /** Absent if the stream was refused. */
  private readonly recognition?: Recognition;
  private input: 'open' | 'ended' | 'ignored' = 'open';

  constructor(
    private readonly socket: Socket,
    url: URL,
    service: Pick<Service, 'open'>,
    private readonly logger: Logger,
  ) {
    this.backPressure = new BackPressure(socket);
    try {
      const { options, complaints } = readQuery(url.searchParams);
      this.recognition = service.open(options, {
        message: (message) => this.send(message),
        failed: (error) => this.fail(error),
      });
      logger.info({ session: this.recognition.id }, 'stream opened');
      for (const message of complaints) this.send({ type: 'warning', code: 'unknown_parameter', message });
    } catch (error) {
      this.fail(toStreamError(error));
    }
  }

  message(data: string | Uint8Array): void {
    const { recognition } = this;
    if (!recognition || recognition.isClosed || this.input === 'ignored') return;
    if (this.input === 'ended') {
      this.input = 'ignored';
      const message = 'What came after "end" is ignored. To end an utterance and go on, send "flush" instead.';
      this.send({ type: 'warning', code: 'after_end', message });
      return;
    }
    const handled = typeof data === 'string' ? this.obey(data, recognition) : recognition.write(data);
    this.backPressure.holdUntil(handled, data);
  }

  closed(): void {
    if (!this.recognition || this.recognition.isClosed) return;
    this.recognition.close();
    this.logger.info({ session: this.recognition.id }, 'stream abandoned');
  }

  private async obey(text: string, recognition: Recognition): Promise<void> {
    const message = parseClientMessage(text);
    switch (message.type) {
      case 'warning':
        return this.send(message);
      case 'flush':
        return recognition.flush();
      case 'end':
        this.input = 'ended';
        return recognition.end();
      case 'configure': {
        const { type: _, ...changes } = message;
        return recognition.configure(changes);
      }
    }
  }

  private send(message: ServerMessage): void {
    this.socket.send(serialise(message));
    if (message.type === 'done') {
      this.socket.close(1000, 'Done');
      this.logger.info({ session: this.recognition?.id }, 'stream finished');
    } else if (this.socket.unsentBytes > MAX_UNSENT_BYTES) {
      const cause = `More than ${MAX_UNSENT_BYTES / 2 ** 20} MiB of messages are unread. Read them while you send audio.`;
      this.recognition?.fail(new StreamError('slow_reader', cause));
    }
  }

  private fail({ code, message, cause }: StreamError): void {
    this.socket.send(serialise({ type: 'error', code, message }));
    this.socket.close(...CLOSES[code]);
    const fields = { session: this.recognition?.id, code };
    if (code === 'internal_error') this.logger.error({ ...fields, err: cause }, 'stream failed');
    else this.logger.warn(fields, 'stream failed');
  }
}

export const streamEndpoint: SocketEndpoint = {
  upgrade: (url, { service, logger }) => ({ accept: (socket) => new StreamConnection(socket, url, service, logger) }),
};

import type { UtteranceMessage, WarningCode } from '../../../clients/messages.js';
import { StreamError } from '../../contract/errors.js';
import type { Recognition, RecognitionMessage } from '../../recognition/recognition.js';
import type { Socket } from '../../transports/transport.js';
import { CLOSES, Connection, closeReason } from '../connection.js';
import type { Backend, Endpoint } from '../endpoint.js';
import { parseObject } from '../json-object.js';
import { UnsentWords } from '../unsent-words.js';
import { DEFAULT_CONFIG, optionsOf, readConfig, type VoskConfig } from './config.js';
import { finalReply, partialReply } from './replies.js';

/** Vosk's clients count replies: exactly one for each message but `config`, and nothing else. */
class VoskConnection extends Connection {
  private config: VoskConfig = { ...DEFAULT_CONFIG, sampleRate: this.backend.voskSampleRate };
  /** Opened by the first message that is not `config`. */
  private stream?: Recognition;
  private readonly unsent = new UnsentWords();
  private readonly finished: UtteranceMessage[] = [];
  private finishedWordCount = 0;
  /** Goes with every later final. */
  private warning?: WarningCode;

  constructor(socket: Socket, backend: Backend) {
    super(socket, backend, { protocol: 'vosk' });
    try {
      backend.service.checkRoom({});
    } catch (error) {
      this.fail(error);
    }
  }

  protected receive(data: string | Uint8Array): Promise<void> {
    return this.inTurn(() => (typeof data === 'string' ? this.obey(data) : this.hear(data)));
  }

  protected report(message: RecognitionMessage): void {
    if (message.type === 'warning' && message.code === 'foreign_speech') this.warning = message.code;
    if (message.type === 'transcript') this.unsent.apply(message);
    else if (message.type === 'warning' || message.type === 'vocabulary') this.logUntold(message);
    else if (message.type === 'utterance') {
      this.finished.push(message);
      this.finishedWordCount += message.words.length;
    } else if (message.type === 'done') {
      this.send(this.takeFinal());
      this.finish();
    }
  }

  /** The protocol has no message for errors, and Jigasi throws on any that it does not know. */
  protected closeWith({ code, message }: StreamError): void {
    if (this.finished.length > 0) this.socket.send(this.takeFinal());
    this.socket.close(CLOSES[code][0], closeReason(message));
  }

  private started(): Recognition {
    this.stream ??= this.open(optionsOf(this.config));
    return this.stream;
  }

  private async hear(bytes: Uint8Array): Promise<void> {
    const stream = this.started();
    stream.write(bytes);
    await stream.caughtUp();
    if (this.finished.length > 0) this.send(this.takeFinal());
    else this.send(JSON.stringify(partialReply(this.unsent.words, this.config)));
  }

  private async obey(text: string): Promise<void> {
    const { object: message, fault = 'it has no config, reset or eof' } = parseObject(text);
    if ('config' in message) {
      if (!this.stream) this.config = readConfig(message.config, this.config);
    } else if ('eof' in message) {
      this.started().end();
      await this.started().caughtUp();
    } else if ('reset' in message) {
      this.started().flush();
      await this.started().caughtUp();
      this.send(this.takeFinal());
    } else {
      throw new StreamError('invalid_option', `A text frame is refused: ${fault}. Send audio in binary frames.`);
    }
  }

  private takeFinal(): string {
    this.unsent.takeUpTo(this.finishedWordCount);
    return JSON.stringify({ ...finalReply(this.finished.splice(0), this.config), warning: this.warning });
  }
}

export const voskEndpoint: Endpoint = {
  upgrade: (_url, backend) => ({ accept: (socket) => new VoskConnection(socket, backend) }),
};

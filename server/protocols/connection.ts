import type { ErrorCode, VocabularyMessage, WarningMessage } from '../../clients/messages.js';
import { StreamError } from '../contract/errors.js';
import { inMebibytes, MAX_FRAME_BYTES, MAX_UNSENT_BYTES } from '../contract/limits.js';
import { toStreamError } from '../recognition/failures.js';
import type { Recognition, RecognitionMessage } from '../recognition/recognition.js';
import type { StreamOptions, StreamSettings } from '../recognition/stream-options.js';
import type { Socket, SocketListener } from '../transports/transport.js';
import { BackPressure } from './back-pressure.js';
import { type Backend, logFailure } from './endpoint.js';
import { IdleWatch } from './idle-watch.js';
import { MuteWatch } from './mute-watch.js';

const MAX_CLOSE_REASON_BYTES = 123;

/** The close code for each error, and a reason for protocols that have given the details in a message. */
export const CLOSES: Record<ErrorCode, [code: number, reason: string]> = {
  invalid_option: [1008, 'The query is not valid'],
  unsupported_audio: [1003, 'The audio format is not supported'],
  invalid_audio: [1007, 'The audio cannot be decoded'],
  over_capacity: [1013, 'The server is full; try again later'],
  limit_exceeded: [1009, 'The stream is beyond a limit of the server'],
  idle_timeout: [1008, 'The client has sent nothing for too long'],
  slow_reader: [1008, 'The client does not read its messages'],
  shutting_down: [1001, 'The server is shutting down'],
  internal_error: [1011, 'Recognition failed inside the server'],
};

/** As much of a text as a close frame holds. */
export function closeReason(text: string): string {
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(MAX_CLOSE_REASON_BYTES)).read);
}

/** What every protocol on a socket does alike: it carries one recognition at a time, holds its client to the limits, and logs. */
export abstract class Connection implements SocketListener {
  private readonly backPressure: BackPressure;
  private readonly idleWatch: IdleWatch;
  protected readonly muteWatch = new MuteWatch(() => this.recognition?.noteMute());
  private recognition?: Recognition;
  private lastStep: Promise<void> = Promise.resolve();
  private hasEnded = false;
  /** That one is not held against the client: `mended` alone can be over the limit, however fast it is read. */
  private largestMessageBytes = 0;

  constructor(
    protected readonly socket: Socket,
    protected readonly backend: Backend,
    private readonly logFields: { readonly protocol: string; readonly request?: string },
    idleSeconds: number = backend.idleSeconds,
  ) {
    this.backPressure = new BackPressure(socket);
    this.idleWatch = new IdleWatch(1000 * idleSeconds, () => {
      const cure = 'Keep sending audio or pings, or close the stream and open another later.';
      this.fail(new StreamError('idle_timeout', `Nothing came for ${idleSeconds} s. ${cure}`));
    });
  }

  message(data: string | Uint8Array): void {
    if (this.hasEnded) return;
    if (data.length > MAX_FRAME_BYTES) {
      const cause = `A frame has more than ${inMebibytes(MAX_FRAME_BYTES)}. Send the audio in pieces.`;
      this.fail(new StreamError('limit_exceeded', cause));
      return;
    }
    const handled = this.receive(data).catch((error) => this.fail(error));
    if (typeof data !== 'string') this.muteWatch.noteAudio(handled);
    this.idleWatch.busyUntil(handled);
    this.backPressure.holdUntil(handled, data);
  }

  /** Resolves once the message has been dealt with. What it throws ends the stream. */
  protected abstract receive(data: string | Uint8Array): Promise<void>;

  protected abstract report(message: RecognitionMessage, channel: number): void;

  /** For a protocol that holds stable words until their turn ends, when the server cuts the stream off. */
  protected sendHeldWords?(): void;

  /** Tells the client, and closes the socket. */
  protected abstract closeWith(error: StreamError): void;

  closed(): void {
    const isAbandoned = this.recognition?.isClosed === false;
    if (this.end() && isAbandoned) this.log('info', 'stream abandoned');
  }

  protected get isOpen(): boolean {
    return !this.hasEnded;
  }

  /** Throws a `StreamError` if the stream is refused. */
  protected open(options: StreamOptions, { keepsChannelsApart = false } = {}): Recognition {
    this.recognition = this.backend.service.open(options, {
      keepsChannelsApart,
      message: (message, channel) => this.report(message, channel),
      failed: (error) => this.fail(error),
    });
    this.log('info', 'stream opened');
    return this.recognition;
  }

  /** Deals with a client's message once those before it have been dealt with. */
  protected inTurn(step: () => Promise<void>): Promise<void> {
    this.lastStep = this.lastStep.then(() => (this.hasEnded ? undefined : step())).catch((error) => this.fail(error));
    return this.lastStep;
  }

  /** Why the changes were refused, if they were. Otherwise the audio before them has given all of its messages. */
  protected async reconfigure(stream: Recognition, changes: StreamSettings): Promise<string | undefined> {
    let refusal: string | undefined;
    await stream.configure(changes, (message) => {
      refusal = message;
    });
    if (!refusal) await stream.caughtUp();
    return refusal;
  }

  protected send(text: string): void {
    if (this.hasEnded) return;
    const unsentBefore = this.socket.unsentBytes;
    this.socket.send(text);
    const { unsentBytes } = this.socket;
    this.largestMessageBytes = Math.max(this.largestMessageBytes, unsentBytes - unsentBefore);
    if (unsentBytes <= MAX_UNSENT_BYTES + this.largestMessageBytes) return;
    const cause = `More than ${inMebibytes(MAX_UNSENT_BYTES)} of messages are unread. Read them while you send audio.`;
    this.fail(new StreamError('slow_reader', cause));
  }

  protected finish(): void {
    if (!this.end()) return;
    this.socket.close(1000, 'Done');
    this.log('info', 'stream finished');
  }

  protected fail(cause: unknown): void {
    const error = toStreamError(cause);
    if (error.retryable && !this.hasEnded) this.sendHeldWords?.();
    if (!this.end()) return;
    this.closeWith(error);
    logFailure(this.backend, { session: this.recognition?.id, ...this.logFields }, error);
  }

  protected log(level: 'info' | 'warn', event: string, fields?: object): void {
    this.backend.logger[level]({ session: this.recognition?.id, ...this.logFields, ...fields }, event);
  }

  /** For what the protocol has no way to tell its client. */
  protected logUntold(message: WarningMessage | VocabularyMessage): void {
    if (message.type === 'warning') this.log('warn', 'stream warned', { code: message.code });
    else if (message.rejected.length > 0) this.log('warn', 'entries rejected', { count: message.rejected.length });
  }

  /** False if it had ended already. */
  private end(): boolean {
    if (this.hasEnded) return false;
    this.hasEnded = true;
    this.idleWatch.close();
    this.muteWatch.cancel();
    this.recognition?.close();
    return true;
  }
}

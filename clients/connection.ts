import { SpeechError } from './errors.js';
import type { SpeechEvent } from './events.js';
import type { ServerMessage } from './messages.js';
import type { Plan, Socket } from './options.js';
import { FRAME_BYTES, type Outbox } from './outbox.js';
import type { Sample } from './voice-samples.js';

/** The most audio that is on its way to the server. */
const WINDOW_BYTES = 16 * FRAME_BYTES;
const TICKS_PER_TIMEOUT = 4;
const PING = '{"type":"ping"}';
const END = '{"type":"end"}';

/** The close codes that blame what was sent. */
const REFUSING_CLOSES = [1003, 1007, 1008, 1009];
/** How runtimes other than browsers word an HTTP status that blames the request. */
const REFUSED_UPGRADE = /(response|status)\D*4(?!08|29)\d\d/i;

export interface ConnectionListener {
  message(message: Exclude<SpeechEvent, { type: 'reconnecting' }>): void;
  /** The server has read more. */
  receipt(): void;
  /** Nothing follows. */
  lost(error: SpeechError, isWorthRetrying: boolean): void;
}

/**
 * One WebSocket. Pings among the audio tell how much the server has read, and that it is still there:
 * browsers hide the protocol's own pings, and React Native has no `bufferedAmount`.
 */
export class Connection {
  /** How far in the stream's audio the server has read. */
  receivedByte: number;
  private readonly socket: Socket;
  private readonly watchdog: ReturnType<typeof setInterval>;
  /** Where in the audio each unanswered ping stands. */
  private readonly pings: number[] = [];
  private state: 'connecting' | 'open' | 'ended' | 'closed' = 'connecting';
  private refusal?: Extract<ServerMessage, { type: 'error' }>;
  /** Nothing but the first `configure` is sent until the server has taken its vocabulary. */
  private awaitsVocabulary = false;
  private ticks = 0;
  private lastHeardTick = 0;

  constructor(
    private readonly url: string,
    apiKey: string | undefined,
    private readonly plan: Plan,
    private readonly outbox: Outbox,
    private readonly samples: Sample[],
    private readonly listener: ConnectionListener,
  ) {
    this.receivedByte = outbox.startByte;
    this.socket = plan.open(url, apiKey);
    this.socket.onmessage = ({ data }: MessageEvent) => this.receive(data);
    this.socket.onerror = ({ message }: ErrorEvent) => this.lose(message, !REFUSED_UPGRADE.test(message));
    this.socket.onclose = ({ code, reason }: CloseEvent) => this.lose(reason, !REFUSING_CLOSES.includes(code));
    // Ticks rather than a deadline, so that a busy or sleeping app does not blame the server.
    this.watchdog = setInterval(() => this.tick(), plan.timeoutMs / TICKS_PER_TIMEOUT);
  }

  /** Whether it has lasted, and the server has read all there is and waits for more. */
  get isSettled(): boolean {
    const hasLasted = this.state === 'open' && this.ticks >= TICKS_PER_TIMEOUT;
    return hasLasted && this.outbox.isDrained && this.pings.length === 0;
  }

  /** Sends what waits, as far as the window allows. */
  pump(): void {
    const { outbox, pings } = this;
    while (this.maySend && !outbox.isDrained && outbox.sentByte - this.receivedByte < WINDOW_BYTES) {
      this.awaitsVocabulary = outbox.isAtFirstVocabulary;
      const data = outbox.take();
      this.socket.send(data as never);
      if (data === END) this.state = 'ended';
      if (outbox.sentByte - (pings[pings.length - 1] ?? this.receivedByte) >= FRAME_BYTES) this.ping();
    }
  }

  close(): void {
    this.state = 'closed';
    clearInterval(this.watchdog);
    this.socket.close(1000);
  }

  private get maySend(): boolean {
    return this.state === 'open' && !this.awaitsVocabulary;
  }

  private ping(): void {
    if (this.state !== 'open') return;
    this.pings.push(this.outbox.sentByte);
    this.socket.send(PING as never);
  }

  private sendSamples(): void {
    let unpingedBytes = 0;
    for (const [header, frames] of this.samples.splice(0)) {
      this.socket.send(JSON.stringify(header) as never);
      for (const { data, bytes } of frames) {
        this.socket.send(data as never);
        unpingedBytes = (unpingedBytes % FRAME_BYTES) + bytes;
        if (unpingedBytes >= FRAME_BYTES) this.ping();
      }
    }
  }

  private tick(): void {
    const silentTicks = this.ticks++ - this.lastHeardTick;
    if (silentTicks >= TICKS_PER_TIMEOUT) this.lose(`no answer in ${this.plan.timeoutMs} ms`, true);
    // While audio waits for an answer, another ping would tell the server that the microphone is muted.
    else if (silentTicks > 0 && this.pings.length === 0) this.ping();
  }

  private receive(text: string): void {
    if (this.state === 'closed') return;
    this.lastHeardTick = this.ticks;
    let message: ServerMessage;
    try {
      message = { ...JSON.parse(text) };
    } catch {
      this.lose('it is no Backpass server', false);
      return;
    }
    if (message.type === 'error') {
      this.refusal = message;
    } else if (this.awaitsVocabulary && message.type === 'warning' && message.code === 'invalid_setting') {
      this.refuse(message.message.replace(/ Nothing was changed\.$/, ''));
    } else if (message.type === 'ready' && !message.maxKnownSpeakers && this.plan.knownSpeakers.length > 0) {
      this.refuse('The server takes no knownSpeakers. Upgrade it.');
    } else if (message.type === 'warning' && message.message.includes('"redact" is unknown')) {
      this.refuse('The server takes no redact. Upgrade it.');
    } else if (message.type === 'pong') {
      this.receivedByte = this.pings.shift() ?? this.receivedByte;
      this.listener.receipt();
    } else {
      if (message.type === 'ready') this.state = 'open';
      if (message.type === 'ready' && message.maxKnownSpeakers) this.sendSamples();
      if (message.type === 'vocabulary') this.awaitsVocabulary = false;
      this.listener.message(message);
    }
  }

  private refuse(cause: string): void {
    this.close();
    this.listener.lost(new SpeechError('invalid_option', cause), false);
  }

  private lose(detail: string | undefined, isWorthRetrying: boolean): void {
    const { state, refusal } = this;
    if (state === 'closed') return;
    this.close();
    // `ws` would wait half a minute for a dead server to agree.
    this.socket.terminate?.();
    if (refusal) {
      this.listener.lost(new SpeechError(refusal.code, refusal.message), refusal.retryable);
      return;
    }
    // The query may hold a secret.
    const server = `${this.url.split('?')[0]}${detail ? ` (${detail})` : ''}`;
    const [code, message] =
      state === 'connecting'
        ? ([
            'connection_failed',
            `Cannot connect to ${server}. Check the address, the API key, the server's --allow-origin and that Backpass runs there.`,
          ] as const)
        : (['connection_lost', `Lost the connection to ${server}. Check the network and the server.`] as const);
    this.listener.lost(new SpeechError(code, message), isWorthRetrying);
  }
}

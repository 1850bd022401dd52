import { WebSocket } from 'ws';
import type { ClientMessage, ServerMessage } from '../../../clients/messages.js';
import type { Pace } from '../../../clients/pace.js';
import { describeError } from '../terminal.js';
import { SAMPLE_RATE, type Tape } from './tape.js';

const READY_TIMEOUT_MS = 10_000;

export interface Endpoint {
  readonly url: URL;
  readonly apiKey?: string;
}

type Listener = (message: ServerMessage) => void;

/** Why a session did not reach `done`: one of the server's error codes, `disconnected` or `timed_out`. */
export interface Fault {
  readonly code: string;
  readonly message: string;
}

/** One session on a bare socket. Unlike a real client it never retries, and keeps nothing. */
export class Connection {
  /** Settles on `ready`, or once the session is over. */
  readonly ready: Promise<void>;
  /** Settles on `done`, or with the fault that came first. */
  readonly over: Promise<Fault | undefined>;
  private readonly socket: WebSocket;
  private settle!: (fault?: Fault) => void;
  private isSettled = false;

  constructor(server: Endpoint, listener?: Listener, pace: Pace = 'live') {
    const url = new URL(server.url);
    const format = { encoding: 's16le', sampleRate: String(SAMPLE_RATE), channels: '1', pace };
    for (const [name, value] of Object.entries(format)) url.searchParams.set(name, value);
    const headers = server.apiKey ? { authorization: `Bearer ${server.apiKey}` } : undefined;
    this.socket = new WebSocket(url, { headers, perMessageDeflate: false });
    this.over = new Promise((resolve) => {
      this.settle = resolve;
    });
    const disconnect = (message: string): void => this.close({ code: 'disconnected', message });
    this.socket.on('close', (code) => disconnect(`the connection closed with ${code}`));
    this.socket.on('error', (error) =>
      disconnect(describeError(error instanceof AggregateError ? error.errors[0] : error)),
    );

    const timer = setTimeout(() => this.close({ code: 'timed_out', message: 'it does not answer' }), READY_TIMEOUT_MS);
    this.ready = new Promise<void>((resolve) => {
      this.over.then(() => resolve());
      this.socket.on('message', (data) => {
        if (this.isSettled) return;
        try {
          const message: ServerMessage = JSON.parse(String(data));
          listener?.(message);
          if (message.type === 'ready') resolve();
          else if (message.type === 'done') this.close();
          else if (message.type === 'error') this.close(message);
        } catch {
          disconnect('it does not speak the protocol of /v1/stream');
        }
      });
    }).finally(() => clearTimeout(timer));
  }

  get isOver(): boolean {
    return this.isSettled;
  }

  /** Only once `ready`. */
  send(data: Uint8Array | ClientMessage): void {
    if (!this.isSettled) this.socket.send(data instanceof Uint8Array ? data : JSON.stringify(data));
  }

  /** Without a fault the session counts as finished. */
  close(fault?: Fault): void {
    this.isSettled = true;
    this.settle(fault);
    // A closing handshake would wait behind all the audio that the server has not read.
    this.socket.terminate();
  }
}

/** Sends all of the audio at once and waits for `done`. Throws if that does not come. */
export async function upload(server: Endpoint, audio: Tape, listener?: Listener): Promise<void> {
  const connection = new Connection(server, listener, 'upload');
  await connection.ready;
  for (const { bytes } of audio) connection.send(bytes);
  connection.send({ type: 'end' });
  const fault = await connection.over;
  if (!fault) return;
  const isUnreachable = fault.code === 'disconnected' || fault.code === 'timed_out';
  const check = fault.message.endsWith(' 401') ? '--api-key' : 'that "backpass serve" runs there';
  const cure = isUnreachable ? ` Check ${check}.` : '';
  throw new Error(`Cannot stream to ${server.url.host}: ${fault.message.replace(/\.$/, '')}.${cure}`);
}

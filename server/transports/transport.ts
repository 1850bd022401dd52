/** The contract between the gateway and whatever speaks HTTP and WebSocket for it. */

/** A client that answers no ping for this long has lost its network. */
export const HEARTBEAT_SECONDS = 30;
/** How long connections get to close by themselves when the server stops. */
export const CLOSE_GRACE_MS = 1000;

/** What it costs to keep a message. There is an overhead, so that a flood of empty ones counts too. */
export function messageCost(data: string | Uint8Array): number {
  return data.length + 512;
}

export interface Socket {
  /** Does nothing once the socket is closing. */
  send(text: string): void;
  /** What was sent and has not left yet. */
  readonly unsentBytes: number;
  /** Holds messages back, by TCP or else in a `Spool`. A few may still arrive. */
  pause(): void;
  resume(): void;
  close(code: number, reason: string): void;
}

export interface SocketListener {
  /** The listener may keep the bytes. */
  message(data: string | Uint8Array): void;
  /** Called once, however the connection ended. */
  closed(): void;
}

export type AcceptSocket = (socket: Socket) => SocketListener;

export interface Upgrade {
  /** One of the subprotocols that the client offered. */
  readonly protocol?: string;
  /** For the 101 response. */
  readonly headers?: Record<string, string>;
  /** Never called if the client leaves during the handshake. */
  readonly accept: AcceptSocket;
}

export const EVENT_STREAM = 'text/event-stream';

/** The body of any other response is read whole before it is sent. */
export function isStreamed(response: Response): response is Response & { body: ReadableStream<Uint8Array> } {
  return response.body !== null && response.headers.get('content-type') === EVENT_STREAM;
}

/** Neither method rejects. */
export interface Routes {
  /** The request's body arrives as it is read, and its signal aborts if the client is seen to leave. */
  respond(request: Request): Promise<Response>;
  /** Answers a request for a WebSocket. A `Response` refuses it. */
  upgrade(request: Request): Promise<Upgrade | Response>;
}

export interface Address {
  readonly host: string;
  /** 0 asks for any free one. */
  readonly port: number;
  readonly tls?: Tls;
}

/** A certificate with its chain, and its key, in PEM. Some transports want the files, and others their text. */
export interface Tls {
  readonly certFile: string;
  readonly keyFile: string;
  readonly cert: string;
  readonly key: string;
}

export interface Listening {
  readonly port: number;
  /** Stops listening, and resolves once every connection has closed or has been dropped. */
  close(): Promise<void>;
}

export type Transport = (routes: Routes, address: Address) => Promise<Listening>;

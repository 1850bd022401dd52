/** The contract between the gateway and whatever speaks HTTP and WebSocket for it. */

export interface Socket {
  /** Does nothing once the socket is closing. */
  send(text: string): void;
  /** What was sent and has not left yet. */
  readonly unsentBytes: number;
  /** Stops reading, so that TCP slows the client. A few messages may still arrive. */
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

export interface Routes {
  respond(request: Request): Response;
  /** Answers a request for a WebSocket. A `Response` refuses it. */
  upgrade(request: Request): AcceptSocket | Response;
}

export interface Address {
  readonly host: string;
  /** 0 asks for any free one. */
  readonly port: number;
}

export interface Listening {
  readonly port: number;
  /** Stops listening, and resolves once every connection has closed or has been dropped. */
  close(): Promise<void>;
}

export type Transport = (routes: Routes, address: Address) => Promise<Listening>;

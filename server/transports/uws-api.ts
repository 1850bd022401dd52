/** The part of uWebSockets.js that is used. It is an optional peer, so the build cannot count on its own types. */
import { createRequire } from 'node:module';

/** Valid only until its handler returns. */
export interface UwsRequest {
  getCaseSensitiveMethod(): string;
  getUrl(): string;
  getQuery(): string | undefined;
  getHeader(name: string): string;
  forEach(visit: (name: string, value: string) => void): void;
}

/** Every method throws once the response has been aborted or ended. */
export interface UwsResponse {
  onAborted(handler: () => void): void;
  onData(handler: (chunk: ArrayBuffer, isLast: boolean) => void): void;
  pause(): void;
  resume(): void;
  cork(write: () => void): void;
  writeStatus(status: string): void;
  writeHeader(name: string, value: string): void;
  write(chunk: Uint8Array): void;
  end(body?: ArrayBuffer): void;
  endWithoutBody(reportedLength: number): void;
  upgrade(userData: object, key: string, protocol: string, extensions: string, context: object): void;
}

/** Every method throws once the socket has closed. */
export interface UwsSocket<UserData> {
  getUserData(): UserData;
  getBufferedAmount(): number;
  send(text: string): void;
  end(code: number, reason: string): void;
}

export interface UwsBehaviour<UserData> {
  maxPayloadLength: number;
  maxBackpressure: number;
  idleTimeout: number;
  upgrade(response: UwsResponse, request: UwsRequest, context: object): void;
  open(socket: UwsSocket<UserData>): void;
  /** The bytes are valid only during the call. */
  message(socket: UwsSocket<UserData>, bytes: ArrayBuffer, isBinary: boolean): void;
  close(socket: UwsSocket<UserData>): void;
}

interface UwsApp {
  ws<UserData>(pattern: string, behaviour: UwsBehaviour<UserData>): UwsApp;
  any(pattern: string, handler: (response: UwsResponse, request: UwsRequest) => void): UwsApp;
  listen(host: string, port: number, options: number, done: (listener: object | false) => void): void;
  /** Drops every connection. */
  close(): void;
}

export interface Uws {
  App(): UwsApp;
  SSLApp(options: { cert_file_name: string; key_file_name: string }): UwsApp;
  us_socket_local_port(listener: object): number;
  us_listen_socket_close(listener: object): void;
  readonly LIBUS_LISTEN_EXCLUSIVE_PORT: number;
}

export function loadUws(): Uws {
  try {
    return createRequire(import.meta.url)('uWebSockets.js');
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const fault = code === 'MODULE_NOT_FOUND' ? 'is not installed' : `does not load (${message.split('\n')[0]})`;
    const cure = 'Install a release for this Node with "npm install github:uNetworking/uWebSockets.js#TAG"';
    throw new Error(`The transport uws needs uWebSockets.js, which ${fault}. ${cure}, or use ws.`, { cause });
  }
}

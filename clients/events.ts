import type { SpeechError } from './errors.js';
import type { ServerMessage } from './messages.js';

/** The server's messages, numbered and timed as if the connection had never dropped, and the news that it has. */
export type SpeechEvent =
  | Exclude<ServerMessage, { type: 'error' | 'pong' }>
  | { type: 'reconnecting'; attempt: number; delayMs: number; cause: SpeechError };

export type SpeechEvents = { [Event in SpeechEvent as Event['type']]: Event } & { error: SpeechError };

export interface Deferred<Value> {
  readonly promise: Promise<Value>;
  resolve(value: Value): void;
  reject(error: unknown): void;
}

/** Its promise may be ignored: a failure that nobody awaits is no unhandled rejection. */
export function defer<Value = void>(): Deferred<Value> {
  let settlers!: Omit<Deferred<Value>, 'promise'>;
  const promise = new Promise<Value>((resolve, reject) => {
    settlers = { resolve, reject };
  });
  promise.catch(() => {});
  return { promise, ...settlers };
}

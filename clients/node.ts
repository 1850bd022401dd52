/** `backpass/client` on Node, which before version 22 has no WebSocket of its own. */
import { WebSocket } from 'ws';
import { type ConnectOptions, connect as connectAnywhere, type SpeechStream } from './index.js';

export * from './index.js';

export function connect(url: string | readonly string[], options: ConnectOptions = {}): SpeechStream {
  return connectAnywhere(url, { ...options, WebSocket: options.WebSocket ?? globalThis.WebSocket ?? WebSocket });
}

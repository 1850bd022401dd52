import { Gateway, type GatewayOptions, STREAM_PATH, startBackend, VOSK_PATH } from './gateway.js';
import { chooseTransport, DEFAULT_TRANSPORT, type TransportName } from './transports/choice.js';
import type { Listening } from './transports/transport.js';

export const DEFAULT_HOST = '127.0.0.1';
export const DEFAULT_PORT = 8080;

export interface ServeOptions extends GatewayOptions {
  host?: string;
  /** 0 takes any free port. */
  port?: number;
  /** A second port, which speaks Vosk's protocol at any path. 0 takes any free one. */
  voskPort?: number;
  /** What speaks HTTP and WebSocket: by default `ws` on Node and `deno` on Deno. */
  transport?: TransportName;
}

export interface Server {
  /** Where to stream, such as `ws://127.0.0.1:8080/v1/stream`. */
  readonly url: string;
  /** The address of `voskPort`, if that was given. */
  readonly voskUrl?: string;
  /** Ends the open streams with `shutting_down`, stops listening and stops the workers. */
  close(): Promise<void>;
}

/** Resolves once the server can recognise. */
export async function serve(options: ServeOptions = {}): Promise<Server> {
  const { host = DEFAULT_HOST, port = DEFAULT_PORT, voskPort, transport = DEFAULT_TRANSPORT } = options;
  const listen = chooseTransport(transport);
  const backend = await startBackend(options);
  const { service, logger } = backend;
  const listeners: Listening[] = [];
  let closing: Promise<unknown> | undefined;
  const close = async (): Promise<void> => {
    closing ??= Promise.all([service.close(), ...listeners.map((listener) => listener.close())]);
    await closing;
  };
  try {
    listeners.push(await listen(new Gateway(backend), { host, port }));
    if (voskPort !== undefined)
      listeners.push(await listen(new Gateway(backend, () => VOSK_PATH), { host, port: voskPort }));
  } catch (error) {
    await close();
    throw error;
  }
  const [origin, voskUrl] = listeners.map(
    (listener) => `ws://${host.includes(':') ? `[${host}]` : host}:${listener.port}`,
  );
  const url = origin + STREAM_PATH;
  logger.info({ url, voskUrl, transport, model: service.modelName, workers: service.workerCount }, 'listening');
  return { url, voskUrl, close };
}

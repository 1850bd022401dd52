import { Gateway, type GatewayOptions, STREAM_PATH, startBackend } from './gateway.js';
import { chooseTransport, DEFAULT_TRANSPORT, type TransportName } from './transports/choice.js';

export const DEFAULT_HOST = '127.0.0.1';
export const DEFAULT_PORT = 8080;

export interface ServeOptions extends GatewayOptions {
  host?: string;
  /** 0 takes any free port. */
  port?: number;
  /** What speaks HTTP and WebSocket: by default `ws` on Node and `deno` on Deno. */
  transport?: TransportName;
}

export interface Server {
  /** Where to stream, such as `ws://127.0.0.1:8080/v1/stream`. */
  readonly url: string;
  /** Ends the open streams with `shutting_down`, stops listening and stops the workers. */
  close(): Promise<void>;
}

/** Resolves once the server can recognise. */
export async function serve(options: ServeOptions = {}): Promise<Server> {
  const { host = DEFAULT_HOST, port = DEFAULT_PORT, transport = DEFAULT_TRANSPORT } = options;
  const listen = chooseTransport(transport);
  const backend = await startBackend(options);
  const { service, logger } = backend;
  const listening = await listen(new Gateway(backend), { host, port }).catch(async (error) => {
    await service.close();
    throw error;
  });
  const url = `ws://${host.includes(':') ? `[${host}]` : host}:${listening.port}${STREAM_PATH}`;
  logger.info({ url, transport, model: service.modelName, workers: service.workerCount }, 'listening');
  return {
    url,
    async close() {
      await Promise.all([service.close(), listening.close()]);
    },
  };
}

import { Gateway, STREAM_PATH } from './gateway.js';
import { type Logger, SILENT_LOGGER } from './logger.js';
import { Service, type ServiceOptions } from './service.js';
import type { Transport } from './transports/transport.js';
import { listenWithWs } from './transports/ws.js';

export const DEFAULT_HOST = '127.0.0.1';
export const DEFAULT_PORT = 8080;

export interface ServeOptions extends ServiceOptions {
  host?: string;
  /** 0 takes any free port. */
  port?: number;
  /** A pino logger, or anything with its `info`, `warn` and `error`. Without one nothing is logged. */
  logger?: Logger;
}

export interface Server {
  /** Where to stream, such as `ws://127.0.0.1:8080/v1/stream`. */
  readonly url: string;
  /** Ends the open streams with `shutting_down`, stops listening and stops the workers. */
  close(): Promise<void>;
}

/** Resolves once the server can recognise. */
export async function serve(options: ServeOptions = {}): Promise<Server> {
  const { host = DEFAULT_HOST, port = DEFAULT_PORT, logger = SILENT_LOGGER } = options;
  const listen: Transport = listenWithWs;
  const service = await Service.start(options);
  const listening = await listen(new Gateway(service, logger), { host, port }).catch(async (error) => {
    await service.close();
    throw error;
  });
  const url = `ws://${host.includes(':') ? `[${host}]` : host}:${listening.port}${STREAM_PATH}`;
  logger.info({ url, model: service.modelName, workers: service.workerCount }, 'listening');
  return {
    url,
    async close() {
      await Promise.all([service.close(), listening.close()]);
    },
  };
}

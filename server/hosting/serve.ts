import { reportKernels } from '../../cluster-runtime/kernel-choice.js';
import { isLoopback } from '../access/origins.js';
import { type BackendOptions, type SharedBackend, startBackend } from '../gateway/backend.js';
import { chooseTransport, DEFAULT_TRANSPORT, type TransportName } from '../transports/choice.js';
import { readTls } from '../transports/tls.js';
import type { Listening } from '../transports/transport.js';
import type { OtherPorts, Urls } from './ports.js';

export const DEFAULT_HOST = '127.0.0.1';
export const DEFAULT_PORT = 8080;

export interface ServeOptions extends BackendOptions, OtherPorts {
  host?: string;
  /** 0 takes any free port. */
  port?: number;
  /** What speaks HTTP and WebSocket: by default `ws` on Node and `deno` on Deno. */
  transport?: TransportName;
  /** The paths of a certificate and its key, in PEM. With them, `port` and `voskPort` speak only TLS. */
  tlsCert?: string;
  tlsKey?: string;
}

export interface Server extends Urls {
  /** Gives the open streams their last words and `shutting_down`, stops listening and stops the workers. */
  close(): Promise<void>;
}

/** What to tell whoever starts a server that others can reach and that asks for no key. */
export function exposureWarning({ host = DEFAULT_HOST, apiKey = [], wyomingPort }: ServeOptions): string | undefined {
  if (isLoopback(host)) return undefined;
  if (apiKey.length === 0) {
    return `Backpass listens on ${host} with no API key, so anybody who can reach it can use it. Set BACKPASS_API_KEY.`;
  }
  if (wyomingPort === undefined) return undefined;
  return `Wyoming has no keys, so anybody who can reach its port on ${host} can use it. Keep that port to your own network.`;
}

/** Resolves once the server can recognise. */
export async function serve(options: ServeOptions = {}): Promise<Server> {
  const { backend: _, ...server } = await startServer(options);
  return server;
}

/** `serve`, for those of the project's own programs that look inside. */
export async function startServer(options: ServeOptions): Promise<Server & { backend: SharedBackend }> {
  const { host = DEFAULT_HOST, port = DEFAULT_PORT, transport = DEFAULT_TRANSPORT } = options;
  const listen = chooseTransport(transport);
  const tls = await readTls(options.tlsCert, options.tlsKey);
  // The protocols' libraries take as long to load as the workers take to start.
  const [backend, { openPorts }] = await Promise.all([startBackend(options), import('./ports.js')]);
  const { service, logger } = backend;
  const listeners: Listening[] = [];
  let closing: Promise<unknown> | undefined;
  const close = async (): Promise<void> => {
    // The ports stay open meanwhile, so that a balancer sees /readyz fail.
    await service.drain(backend.drainMs);
    closing ??= Promise.all([service.close(), ...listeners.map((listener) => listener.close())]);
    await closing;
  };
  const urls = await openPorts(backend, listen, { ...options, host, port, tls }, listeners).catch(async (error) => {
    await close();
    throw error;
  });
  const { model, workerCount: workers, runtime } = service;
  logger.info({ ...urls, transport, model: model.name, workers, ...reportKernels(runtime.kernels) }, 'listening');
  const warning = exposureWarning(options);
  if (warning && options.logger) logger.warn({ host }, warning);
  else if (warning) console.warn(`WARNING: ${warning}`);
  return { ...urls, close, backend };
}

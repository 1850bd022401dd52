import type { Logger } from './logger.js';
import { StreamConnection } from './protocols/stream.js';
import type { Service } from './service.js';
import type { AcceptSocket, Routes, Socket, SocketListener } from './transports/transport.js';

type Protocol = new (socket: Socket, url: URL, service: Service, logger: Logger) => SocketListener;

export const STREAM_PATH = '/v1/stream';

const PROTOCOLS = new Map<string, Protocol>([[STREAM_PATH, StreamConnection]]);

function reply(status: number, text: string, headers?: Record<string, string>): Response {
  return new Response(`${text}\n`, { status, headers: { 'cache-control': 'no-store', ...headers } });
}

function notFound(): Response {
  return reply(404, `Nothing is here. Open a WebSocket to ${STREAM_PATH}, or GET /healthz.`);
}

/** Decides what answers each request. It knows nothing of the runtime that it is on. */
export class Gateway implements Routes {
  constructor(
    private readonly service: Service,
    private readonly logger: Logger,
  ) {}

  respond(request: Request): Response {
    const { pathname } = new URL(request.url);
    if (PROTOCOLS.has(pathname)) return reply(426, 'Connect with a WebSocket.', { upgrade: 'websocket' });
    if (pathname !== '/healthz') return notFound();
    if (request.method !== 'GET' && request.method !== 'HEAD') return reply(405, 'Use GET.', { allow: 'GET, HEAD' });
    return this.service.isOpen ? reply(200, 'ok') : reply(503, 'shutting down');
  }

  upgrade(request: Request): AcceptSocket | Response {
    const url = new URL(request.url);
    const Connection = PROTOCOLS.get(url.pathname);
    // Some HTTP clients offer an upgrade to HTTP/2 with every request.
    if (!Connection) return this.respond(request);
    return (socket) => new Connection(socket, url, this.service, this.logger);
  }
}

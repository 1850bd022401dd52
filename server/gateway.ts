import { ApiKeys, keyInProtocols } from './api-keys.js';
import { demoPage } from './demo-page.js';
import { oneOf } from './errors.js';
import { type Logger, SILENT_LOGGER } from './logger.js';
import { deepgramEndpoint } from './protocols/deepgram/endpoint.js';
import { type Endpoint, reply } from './protocols/endpoint.js';
import { openAiEndpoint } from './protocols/openai/endpoint.js';
import { streamEndpoint } from './protocols/stream.js';
import { voskEndpoint } from './protocols/vosk/endpoint.js';
import { Service, type ServiceOptions } from './service.js';
import type { Routes, Upgrade } from './transports/transport.js';

export const STREAM_PATH = '/v1/stream';
export const VOSK_PATH = '/vosk';

const ENDPOINTS = new Map<string, Endpoint>([
  [STREAM_PATH, streamEndpoint],
  [VOSK_PATH, voskEndpoint],
  ['/v1/listen', deepgramEndpoint],
  ['/v1/audio/transcriptions', openAiEndpoint],
]);

const NOT_FOUND = `Nothing is here. Speech goes to ${oneOf([...ENDPOINTS.keys()])}.`;
const KEY_NEEDED =
  'The API key is missing or wrong. Send "Authorization: Bearer KEY", or offer the subprotocols "token" and KEY.';

export interface GatewayOptions extends ServiceOptions {
  /** One key or several. With any, every route that recognises needs one of them. */
  apiKey?: string | readonly string[];
  /** A pino logger, or anything with its `info`, `warn` and `error`. Without one nothing is logged. */
  logger?: Logger;
}

/** What all the gateways of a server share. */
interface GatewayBackend {
  readonly service: Service;
  readonly logger: Logger;
  readonly keys: ApiKeys;
}

export async function startBackend(options: GatewayOptions): Promise<GatewayBackend> {
  const keys = await ApiKeys.from(options.apiKey);
  return { keys, logger: options.logger ?? SILENT_LOGGER, service: await Service.start(options) };
}

function refuse(endpoint: Endpoint, status: number, message: string, headers: Record<string, string>): Response {
  const response = (endpoint.refuse ?? reply)(status, message);
  for (const [name, value] of Object.entries(headers)) response.headers.set(name, value);
  return response;
}

/** Decides what answers each request. It knows nothing of the runtime that it is on. */
export class Gateway implements Routes {
  constructor(
    private readonly backend: GatewayBackend,
    /** The route that a request's path stands for. */
    private readonly routeOf = (path: string): string => path,
  ) {}

  respond(request: Request): Promise<Response> {
    return this.guarded(request, async (route, endpoint) => {
      if (!endpoint) return this.respondPublicly(request, route);
      if ('upgrade' in endpoint) return refuse(endpoint, 426, 'Connect with a WebSocket.', { upgrade: 'websocket' });
      if (request.method !== 'POST') return refuse(endpoint, 405, 'Use POST.', { allow: 'POST' });
      return endpoint.post(request, this.backend);
    });
  }

  upgrade(request: Request): Promise<Upgrade | Response> {
    return this.guarded(request, async (_route, endpoint) => {
      if (!endpoint || !('upgrade' in endpoint)) return this.respond(request);
      const answer = endpoint.upgrade(new URL(request.url), this.backend);
      return answer instanceof Response ? answer : { ...answer, protocol: keyInProtocols(request.headers).protocol };
    });
  }

  /** The only way to an endpoint: it checks the key, and keeps a fault from the transport. */
  private async guarded<Answer>(
    request: Request,
    answer: (route: string, endpoint?: Endpoint) => Promise<Answer>,
  ): Promise<Answer | Response> {
    const { keys, logger } = this.backend;
    try {
      const route = this.routeOf(new URL(request.url).pathname);
      const endpoint = ENDPOINTS.get(route);
      if (!endpoint || (await keys.admit(request.headers))) return await answer(route, endpoint);
      logger.warn({ route }, 'key refused');
      return refuse(endpoint, 401, KEY_NEEDED, { 'www-authenticate': 'Bearer' });
    } catch (error) {
      logger.error({ err: error }, 'request failed');
      return reply(500, 'The request failed inside the server. Its log has the cause.');
    }
  }

  private async respondPublicly({ method }: Request, route: string): Promise<Response> {
    if (route !== '/healthz') return (await demoPage(method, route)) ?? reply(404, NOT_FOUND);
    if (method !== 'GET' && method !== 'HEAD') return reply(405, 'Use GET.', { allow: 'GET, HEAD' });
    return this.backend.service.isOpen ? reply(200, 'ok') : reply(503, 'shutting down');
  }
}

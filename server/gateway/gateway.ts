import { type Caller, keyInProtocols } from '../access/api-keys.js';
import { grantToken, TOKEN_ROUTES, type TokenRoute } from '../access/token-route.js';
import { oneOf } from '../contract/errors.js';
import { STREAM_PATH, VOSK_PATH } from '../contract/routes.js';
import type { Failure } from '../observability/metrics.js';
import { deepgramEndpoint, fluxEndpoint } from '../protocols/deepgram/endpoint.js';
import { type Backend, type Endpoint, reply } from '../protocols/endpoint.js';
import { modelsEndpointAt } from '../protocols/models.js';
import { openAiEndpoint } from '../protocols/openai/endpoint.js';
import { realtimeEndpoint } from '../protocols/openai/realtime/endpoint.js';
import { streamEndpoint } from '../protocols/stream.js';
import { voskEndpoint } from '../protocols/vosk/endpoint.js';
import type { Routes, Upgrade } from '../transports/transport.js';
import type { SharedBackend } from './backend.js';
import { CLIENT_MODULE_PATH, clientModule } from './client-module.js';
import { demoPage } from './demo-page.js';
import { METRICS_PATH, onlyForGet, respondWithStatus } from './status-routes.js';

const SPEECH_ENDPOINTS = new Map<string, Endpoint>([
  [STREAM_PATH, streamEndpoint],
  [VOSK_PATH, voskEndpoint],
  ['/v1/listen', deepgramEndpoint],
  ['/v2/listen', fluxEndpoint],
  ['/v1/audio/transcriptions', openAiEndpoint],
  ['/v1/realtime', realtimeEndpoint],
]);

const NOT_FOUND = `Nothing is here. Speech goes to ${oneOf([...SPEECH_ENDPOINTS.keys()])}.`;

function withHeaders(response: Response, headers: Record<string, string> = {}): Response {
  for (const [name, value] of Object.entries(headers)) response.headers.set(name, value);
  return response;
}

function refuse(
  endpoint: Pick<Endpoint, 'refuse'>,
  status: number,
  message: string,
  headers?: Record<string, string>,
): Response {
  return withHeaders((endpoint.refuse ?? reply)(status, message), headers);
}

export interface GatewayOptions {
  /** The route that a request's path stands for. */
  readonly routeOf?: (path: string) => string;
  /** For a server whose metrics have a port of their own. */
  readonly hidesMetrics?: boolean;
}

/** Decides what answers each request. It knows nothing of the runtime that it is on. */
export class Gateway implements Routes {
  constructor(
    private readonly backend: SharedBackend,
    private readonly options: GatewayOptions = {},
  ) {}

  async respond(request: Request): Promise<Response> {
    const { origins, keys } = this.backend;
    const cors = origins.corsHeaders(request.headers);
    // A browser asks this before it sends a key.
    if (cors && request.method === 'OPTIONS') return reply(200, 'ok', cors);
    const response = await this.guarded(request, async (caller, endpoint) => {
      const { method } = request;
      if ('grant' in endpoint) return grantToken(endpoint, request, keys, caller);
      if (endpoint.post && method === 'POST') return endpoint.post(request, this.backendOf(caller));
      if (endpoint.get && (method === 'GET' || method === 'HEAD')) return endpoint.get(this.backendOf(caller));
      if (endpoint.upgrade) return refuse(endpoint, 426, 'Connect with a WebSocket.', { upgrade: 'websocket' });
      const allow = endpoint.post ? 'POST' : 'GET';
      return refuse(endpoint, 405, `Use ${allow}.`, { allow });
    });
    return withHeaders(response, cors);
  }

  upgrade(request: Request): Promise<Upgrade | Response> {
    return this.guarded(request, async (caller, endpoint) => {
      if ('grant' in endpoint || !endpoint.upgrade) return this.respond(request);
      const answer = endpoint.upgrade(new URL(request.url), this.backendOf(caller));
      return answer instanceof Response ? answer : { ...answer, protocol: keyInProtocols(request.headers).protocol };
    });
  }

  /** The only way to an endpoint or a token: it checks the origin and the key, and keeps a fault from the transport. */
  private async guarded<Answer>(
    request: Request,
    answer: (caller: Caller, endpoint: Endpoint | TokenRoute) => Promise<Answer>,
  ): Promise<Answer | Response> {
    const { keys, origins, logger, metrics } = this.backend;
    try {
      const path = new URL(request.url).pathname;
      const route = this.options.routeOf?.(path) ?? path;
      const endpoint = SPEECH_ENDPOINTS.get(route) ?? modelsEndpointAt(route) ?? TOKEN_ROUTES.get(route);
      if (!endpoint)
        return onlyForGet(request.method, await this.respondPublicly(request, route)) ?? reply(404, NOT_FOUND);
      const turnAway = (code: Failure, status: number, message: string, headers?: Record<string, string>): Response => {
        metrics.countFailure(code);
        logger.warn({ route, code }, 'request refused');
        return refuse(endpoint, status, message, headers);
      };
      const refusal = origins.refusalOfOrigin(request);
      if (refusal) return turnAway('forbidden_origin', 403, refusal);
      const caller = await keys.admit(request.headers);
      if (typeof caller === 'string') return turnAway('unauthorized', 401, caller, { 'www-authenticate': 'Bearer' });
      return await answer(caller, endpoint);
    } catch (error) {
      logger.error({ err: error }, 'request failed');
      return reply(500, 'The request failed inside the server. Its log has the cause.');
    }
  }

  private backendOf({ key }: Caller): Backend {
    const { service, maxSessionsPerKey: maxSessions } = this.backend;
    const quota = key === undefined ? undefined : { key, maxSessions };
    const open: Backend['service']['open'] = (options, listener) => service.open(options, listener, quota);
    const checkRoom: Backend['service']['checkRoom'] = (options) => service.checkRoom(options, quota);
    const hearingOf = service.hearingOf.bind(service);
    return { ...this.backend, service: { model: service.model, open, checkRoom, hearingOf } };
  }

  /** Tokens are for pages, which have no business here. */
  private async respondWithMetrics({ headers }: Request): Promise<Response | undefined> {
    const caller = await this.backend.keys.admit(headers);
    if (typeof caller !== 'string' && !caller.hasToken) return respondWithStatus(METRICS_PATH, this.backend);
    this.backend.metrics.countFailure('unauthorized');
    const cure = 'Send "Authorization: Bearer KEY", or serve the metrics on --metrics-port.';
    return reply(401, `The metrics need an API key. ${cure}`, { 'www-authenticate': 'Bearer' });
  }

  private async respondPublicly(request: Request, route: string): Promise<Response | undefined> {
    if (route === METRICS_PATH) return this.options.hidesMetrics ? undefined : this.respondWithMetrics(request);
    if (route === CLIENT_MODULE_PATH) return clientModule(request, this.backend.origins);
    return (await respondWithStatus(route, this.backend)) ?? demoPage(route);
  }
}

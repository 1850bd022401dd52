import { reply } from '../protocols/endpoint.js';
import type { Routes } from '../transports/transport.js';
import type { SharedBackend } from './backend.js';

export const METRICS_PATH = '/metrics';

/** What balancers, orchestrators and Prometheus ask. Undefined for any other route. */
export async function respondWithStatus(
  route: string,
  { service, metrics }: SharedBackend,
): Promise<Response | undefined> {
  switch (route) {
    case '/healthz':
      return service.status.workersInService > 0 ? reply(200, 'ok') : reply(503, 'no worker is in service');
    case '/readyz':
      if (!service.isOpen) return reply(503, 'shutting down');
      return service.hasRoom ? reply(200, 'ready') : reply(503, 'no room for another session');
    case METRICS_PATH:
      return metrics.respond(service.status);
    default:
      return undefined;
  }
}

/** For a port that serves nothing else. */
export function statusRoutes(backend: SharedBackend): Routes {
  const respond = async ({ url, method }: Request): Promise<Response> =>
    onlyForGet(method, await respondWithStatus(new URL(url).pathname, backend)) ??
    reply(404, `This port has only ${METRICS_PATH}, /healthz and /readyz.`);
  return { respond, upgrade: respond };
}

export function onlyForGet(method: string, response: Response | undefined): Response | undefined {
  return !response || method === 'GET' || method === 'HEAD' ? response : reply(405, 'Use GET.', { allow: 'GET, HEAD' });
}

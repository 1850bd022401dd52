import { reply } from '../protocols/endpoint.js';
import type { Routes } from '../transports/transport.js';
import type { SharedBackend } from './backend.js';

/** For a port on loopback: `routes`, but only for requests that name a host of this server. */
export function guardHosts(routes: Routes, { origins, metrics, logger }: SharedBackend): Routes {
  const refusalOf = (request: Request): Response | undefined => {
    const refusal = origins.refusalOfHost(request);
    if (!refusal) return undefined;
    metrics.countFailure('forbidden_host');
    logger.warn({ code: 'forbidden_host', cure: '--allow-origin' }, 'request refused');
    return reply(403, refusal);
  };
  return {
    respond: async (request) => refusalOf(request) ?? routes.respond(request),
    upgrade: async (request) => refusalOf(request) ?? routes.upgrade(request),
  };
}

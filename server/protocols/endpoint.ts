import { StreamError } from '../contract/errors.js';
import type { Logger } from '../observability/logger.js';
import type { Metrics } from '../observability/metrics.js';
import type { Service } from '../recognition/service.js';
import type { Upgrade } from '../transports/transport.js';

/** What a protocol is given to work with. */
export interface Backend {
  readonly service: Pick<Service, 'open' | 'checkRoom' | 'hearingOf' | 'model'>;
  readonly logger: Logger;
  readonly metrics: Pick<Metrics, 'countFailure'>;
  readonly idleSeconds: number;
  readonly uploadBlockMs: number;
  readonly voskSampleRate: number;
}

/** A route that needs a key, with the kinds of request that it takes. */
export interface Endpoint {
  upgrade?(url: URL, backend: Backend): Upgrade | Response;
  post?(request: Request, backend: Backend): Promise<Response>;
  get?(backend: Backend): Response;
  /** An HTTP error in the form that the protocol's clients read. Plain text by default. */
  refuse?(status: number, message: string): Response;
}

/** Logs the code and never the message, which may quote the client. */
export function logFailure({ logger, metrics }: Backend, fields: object, { code, cause }: StreamError): void {
  metrics.countFailure(code);
  if (code === 'internal_error') logger.error({ ...fields, code, err: cause }, 'stream failed');
  else logger.warn({ ...fields, code }, 'stream failed');
}

/** For protocols whose clients are told at the handshake. What `upgrade` throws is a bad request, or a want of room. */
export function upgradeOrRefuse(
  backend: Backend,
  protocol: string,
  refuse: (status: number, message: string) => Response,
  upgrade: () => Upgrade,
): Upgrade | Response {
  try {
    return upgrade();
  } catch (error) {
    if (!(error instanceof StreamError)) throw error;
    if (!error.retryable) return refuse(400, error.message);
    logFailure(backend, { protocol }, error);
    // Pipecat retries no 4xx, not even 429.
    return refuse(503, error.message);
  }
}

export function reply(status: number, text: string, headers?: Record<string, string>): Response {
  const plainText = { 'content-type': 'text/plain; charset=utf-8', 'x-content-type-options': 'nosniff' };
  return new Response(`${text}\n`, { status, headers: { ...plainText, 'cache-control': 'no-store', ...headers } });
}

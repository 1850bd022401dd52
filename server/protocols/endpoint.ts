import type { StreamError } from '../contract/errors.js';
import type { Logger } from '../observability/logger.js';
import type { Metrics } from '../observability/metrics.js';
import type { Service } from '../recognition/service.js';
import type { Upgrade } from '../transports/transport.js';

/** What a protocol is given to work with. */
export interface Backend {
  readonly service: Pick<Service, 'open' | 'checkRoom' | 'model'>;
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

export function reply(status: number, text: string, headers?: Record<string, string>): Response {
  const plainText = { 'content-type': 'text/plain; charset=utf-8', 'x-content-type-options': 'nosniff' };
  return new Response(`${text}\n`, { status, headers: { ...plainText, 'cache-control': 'no-store', ...headers } });
}

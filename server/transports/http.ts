/** What the transports share on the way from their own requests to web-standard ones. */
import type { Address } from './transport.js';

const LISTEN_FAULTS: Record<string, string> = {
  EADDRINUSE: 'the port is in use. Stop what is listening there, or choose another port',
  EACCES: 'this user may not use the port. Choose one above 1023',
  EADDRNOTAVAIL: 'the address is not one of this machine. Choose another host',
  ENOTFOUND: 'the host name is unknown. Choose another host',
};

export interface RequestParts {
  readonly method: string;
  /** As in the request line: a path with its query, or a whole URL. */
  readonly target: string;
  readonly headers: [string, string][];
  readonly body?: ReadableStream<Uint8Array>;
  readonly signal?: AbortSignal;
}

export function invalidRequest(): Response {
  return new Response('The method, the address or a header of the request is not valid.\n', { status: 400 });
}

/** A proxy in front judges a path as it is written, so it must not stand for another: `/./metrics` is not `/metrics`. */
export function isDisguised(target: string): boolean {
  return /\\|\/(\.|%2e){1,2}(\/|$)/i.test(target.split(/[?#]/)[0]);
}

/** What `handle` makes of the request, or a refusal if HTTP can say what a `Request` cannot. */
export async function route<Answer>(
  { method, target, headers, body, signal }: RequestParts,
  handle: (request: Request) => Promise<Answer>,
): Promise<Answer | Response> {
  if (isDisguised(target)) return invalidRequest();
  const init = { method, headers, signal, body: method === 'GET' || method === 'HEAD' ? null : body, duplex: 'half' };
  let request: Request;
  try {
    request = new Request(target.startsWith('/') ? `http://localhost${target}` : target, init);
  } catch {
    return invalidRequest();
  }
  return handle(request);
}

export function listenError({ host, port }: Address, cause: unknown): Error {
  const { code = '', message } = cause as NodeJS.ErrnoException;
  const fault = LISTEN_FAULTS[code] ?? message.replace(/\.$/, '');
  return new Error(`Cannot listen on ${host}, port ${port}: ${fault}.`, { cause });
}

import { type IncomingMessage, type ServerResponse, STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import { type RequestParts, route } from './http.js';
import { isStreamed, type Routes } from './transport.js';

/** By default, `node:http` drops a request that is still arriving after 300 s. Bodies have their own limit for stalls. */
export const TIMEOUTS = { requestTimeout: 0, headersTimeout: 60_000 };

/** How long a client that has its answer may go on sending before it is cut off. */
const MAX_LINGER_MS = 300_000;

/**
 * A server that is not ours keeps its `requestTimeout`, and `node:http` has no public way to lift that for one request.
 * This takes the connection off the list that is checked, to which it returns at the body's end.
 */
function exemptFromTimeout({ socket, complete }: IncomingMessage): void {
  if (!complete) (socket as { parser?: { remove?(): void } }).parser?.remove?.();
}

function closingHeaders(headers: Iterable<[string, string]>): string {
  return `${[...headers].map(([name, value]) => `${name}: ${value}\r\n`).join('')}connection: close\r\n\r\n`;
}

export function headOf({ url = '/', method = 'GET', rawHeaders }: IncomingMessage): RequestParts {
  const headers: [string, string][] = [];
  for (let index = 0; index < rawHeaders.length; index += 2) headers.push([rawHeaders[index], rawHeaders[index + 1]]);
  return { method, target: url, headers };
}

/** The head of a request again, as the last of its connection and with no offer to upgrade. */
export function lastPlainRequest(incoming: IncomingMessage): Buffer {
  const { method, target, headers } = headOf(incoming);
  const kept = headers.filter(([name]) => !/^(connection|upgrade)$/i.test(name));
  return Buffer.from(`${method} ${target} HTTP/${incoming.httpVersion}\r\n${closingHeaders(kept)}`, 'latin1');
}

/** Answers a request of `node:http`. */
export async function respond(routes: Routes, incoming: IncomingMessage, outgoing: ServerResponse): Promise<void> {
  const departure = new AbortController();
  outgoing.on('close', () => outgoing.writableEnded || departure.abort());
  const chunks = incoming.iterator({ destroyOnReturn: false });
  const pull = async (stream: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
    exemptFromTimeout(incoming);
    const { done, value } = await chunks.next();
    if (done) stream.close();
    else stream.enqueue(value);
  };
  const body = new ReadableStream({ pull }, { highWaterMark: 0 });
  const parts = { ...headOf(incoming), body, signal: departure.signal };
  const response = await route(parts, (request) => routes.respond(request));

  outgoing.statusCode = response.status;
  for (const [name, value] of response.headers) outgoing.setHeader(name, value);
  if (isStreamed(response)) for await (const chunk of response.body) outgoing.write(chunk);
  outgoing.end(response.bodyUsed ? undefined : new Uint8Array(await response.arrayBuffer()));
  // Many clients read no answer until they have sent all of the body.
  if (!incoming.complete) {
    const deadline = setTimeout(() => incoming.complete || incoming.socket.destroy(), MAX_LINGER_MS).unref();
    incoming.once('close', () => clearTimeout(deadline));
  }
  await chunks.return?.();
  incoming.resume();
}

/** After the event `upgrade`, `node:http` has let go of the connection. */
export async function refuseUpgrade(connection: Duplex, response: Response): Promise<void> {
  const body = Buffer.from(await response.arrayBuffer());
  const headers = closingHeaders(new Map(response.headers).set('content-length', `${body.length}`));
  connection.write(`HTTP/1.1 ${response.status} ${STATUS_CODES[response.status]}\r\n${headers}`);
  connection.end(body, () => connection.destroy());
}

import { type IncomingMessage, type ServerResponse, STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import { type RequestParts, route } from './http.js';
import type { Routes } from './transport.js';

export function headOf({ url = '/', method = 'GET', rawHeaders }: IncomingMessage): RequestParts {
  const headers: [string, string][] = [];
  for (let index = 0; index < rawHeaders.length; index += 2) headers.push([rawHeaders[index], rawHeaders[index + 1]]);
  return { method, target: url, headers };
}

/** Answers a request of `node:http`. */
export async function respond(routes: Routes, incoming: IncomingMessage, outgoing: ServerResponse): Promise<void> {
  const departure = new AbortController();
  outgoing.on('close', () => outgoing.writableEnded || departure.abort());
  const chunks = incoming.iterator({ destroyOnReturn: false });
  const pull = async (stream: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
    const { done, value } = await chunks.next();
    if (done) stream.close();
    else stream.enqueue(value);
  };
  const body = new ReadableStream({ pull }, { highWaterMark: 0 });
  const parts = { ...headOf(incoming), body, signal: departure.signal };
  const response = await route(parts, (request) => routes.respond(request));

  outgoing.statusCode = response.status;
  for (const [name, value] of response.headers) outgoing.setHeader(name, value);
  outgoing.end(new Uint8Array(await response.arrayBuffer()));
  // Many clients read no answer until they have sent all of the body.
  await chunks.return?.();
  incoming.resume();
}

/** After the event `upgrade`, `node:http` has let go of the connection. */
export async function refuseUpgrade(connection: Duplex, response: Response): Promise<void> {
  const body = Buffer.from(await response.arrayBuffer());
  const headers = { ...Object.fromEntries(response.headers), 'content-length': body.length, connection: 'close' };
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
  connection.write(`HTTP/1.1 ${response.status} ${STATUS_CODES[response.status]}\r\n${lines.join('')}\r\n`);
  connection.end(body, () => connection.destroy());
}

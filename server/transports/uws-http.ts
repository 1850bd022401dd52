import { STATUS_CODES } from 'node:http';
import { type RequestParts, route } from './http.js';
import { isStreamed, type Routes } from './transport.js';
import type { UwsRequest, UwsResponse } from './uws-api.js';

const PAUSE_ABOVE_BYTES = 2 ** 20;
/**
 * The library drops a request whose body brings under 16 kB a second for 10 s, with no answer. `pause` stops that
 * time, and `resume` starts it anew, also after the body's end. So may data that was read before a pause.
 */
const REPRIEVE_MS = 2000;

/** Copies the request, and watches for the client's departure. Both must happen before the handler returns. */
export function partsOf(outgoing: UwsResponse, incoming: UwsRequest): RequestParts & { signal: AbortSignal } {
  const departure = new AbortController();
  outgoing.onAborted(() => departure.abort());
  const headers: [string, string][] = [];
  incoming.forEach((name, value) => void headers.push([name, value]));
  const target = `${incoming.getUrl()}?${incoming.getQuery() ?? ''}`;
  return { method: incoming.getCaseSensitiveMethod(), target, headers, signal: departure.signal };
}

interface UwsBody {
  readonly body: ReadableStream<Uint8Array>;
  /** Lets the rest go by. */
  discard(): void;
  /** To be called as soon as the response has ended. */
  close(): void;
}

/** The body as a stream, which pauses the connection while it is not read. */
function bodyOf(outgoing: UwsResponse, signal: AbortSignal): UwsBody {
  let isPaused = false;
  let isWanted = true;
  const setPaused = (shouldPause: boolean): void => {
    if (shouldPause === isPaused || signal.aborted) return;
    isPaused = shouldPause;
    if (shouldPause) outgoing.pause();
    else outgoing.resume();
  };
  const reprieves = setInterval(() => {
    setPaused(!isPaused);
    setPaused(!isPaused);
  }, REPRIEVE_MS);
  const discard = (): void => {
    isWanted = false;
    setPaused(false);
  };
  const start = (stream: ReadableStreamDefaultController<Uint8Array>): void => {
    signal.addEventListener('abort', () => stream.error(signal.reason));
    outgoing.onData((chunk, isLast) => {
      if (!isWanted) return;
      stream.enqueue(new Uint8Array(chunk.slice(0)));
      if (isLast) stream.close();
      setPaused(!isLast && (stream.desiredSize ?? 0) <= 0);
    });
  };
  const strategy = { highWaterMark: PAUSE_ABOVE_BYTES, size: (chunk: Uint8Array) => chunk.length };
  const body = new ReadableStream({ start, pull: () => setPaused(false), cancel: discard }, strategy);
  return { body, discard, close: () => clearInterval(reprieves) };
}

export function writeHead(outgoing: UwsResponse, status: number, headers: Iterable<[string, string]>): void {
  outgoing.writeStatus(`${status} ${STATUS_CODES[status]}`);
  // The library writes the length itself.
  for (const [name, value] of headers) if (name !== 'content-length') outgoing.writeHeader(name, value);
}

async function sendInPieces(
  outgoing: UwsResponse,
  response: Response & { body: ReadableStream },
  signal?: AbortSignal,
): Promise<void> {
  const unlessAborted = (write: () => void): void => (signal?.aborted ? undefined : outgoing.cork(write));
  unlessAborted(() => writeHead(outgoing, response.status, response.headers));
  for await (const chunk of response.body) unlessAborted(() => outgoing.write(chunk));
  unlessAborted(() => outgoing.end());
}

export async function send(outgoing: UwsResponse, response: Response, { method, signal }: RequestParts): Promise<void> {
  if (isStreamed(response)) return sendInPieces(outgoing, response, signal);
  const body = await response.arrayBuffer();
  if (signal?.aborted) return;
  outgoing.cork(() => {
    writeHead(outgoing, response.status, response.headers);
    if (method === 'HEAD') outgoing.endWithoutBody(body.byteLength);
    else outgoing.end(body);
  });
}

export async function respond(routes: Routes, outgoing: UwsResponse, incoming: UwsRequest): Promise<void> {
  const parts = partsOf(outgoing, incoming);
  const { body, discard, close } = bodyOf(outgoing, parts.signal);
  const response = await route({ ...parts, body }, (request) => routes.respond(request));
  discard();
  await send(outgoing, response, parts).finally(close);
}

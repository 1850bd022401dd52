import { once } from 'node:events';
import { type IncomingMessage, request } from 'node:http';
import { text } from 'node:stream/consumers';
import { type ClientOptions, WebSocket } from 'ws';

export const UPLOAD_PATH = '/v1/audio/transcriptions';

/** The address of a path on the server of a stream's URL. */
export function at(streamUrl: string, path: string): string {
  return new URL(path, streamUrl).href;
}

export function httpAt(streamUrl: string, path: string): string {
  return at(streamUrl, path).replace('ws:', 'http:');
}

export function formOf(audio: Uint8Array, fields: Record<string, string> = {}): FormData {
  const form = new FormData();
  form.set('file', new Blob([audio]), 'recording');
  for (const [name, value] of Object.entries(fields)) form.set(name, value);
  return form;
}

/** A POST by `node:http`, which sends any header and, like most clients, all of the body whatever the answer. */
export async function post(url: string, body: BodyInit, headers: Record<string, string> = {}) {
  const encoded = new Response(body);
  const outgoing = request(url, { method: 'POST', headers: { ...Object.fromEntries(encoded.headers), ...headers } });
  outgoing.end(Buffer.from(await encoded.arrayBuffer()));
  const [[response]] = await Promise.all([once(outgoing, 'response'), once(outgoing, 'finish')]);
  return { status: response.statusCode, body: await text(response) };
}

/** The HTTP answer to a request for a WebSocket. */
export async function handshake(url: string, options: ClientOptions & { protocols?: string[] } = {}) {
  const socket = new WebSocket(url, options.protocols, options).on('error', () => {});
  const response = await new Promise<IncomingMessage>((resolve) => {
    socket.on('upgrade', resolve).on('unexpected-response', (_request, refusal) => resolve(refusal));
  });
  const body = response.statusCode === 101 ? '' : await text(response);
  socket.terminate();
  return { status: response.statusCode, headers: response.headers, body };
}

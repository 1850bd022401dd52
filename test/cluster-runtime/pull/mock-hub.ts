/** The hub on loopback, with the small transducer. As the real one, it sends the weights from another host. */
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { type AddressInfo, connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { PARAKEET } from '../../../cluster-runtime/startup/hub-models.js';
import { SMALL_TRANSDUCER, smallTransducerBundle } from '../../support/transducer.js';

export const WEIGHTS = SMALL_TRANSDUCER.weights.bytes;
const BUNDLE = smallTransducerBundle();

const sha256 = (bytes: Uint8Array) => createHash('sha256').update(bytes).digest('hex');

function pinned(kind: keyof typeof PARAKEET.files) {
  const { bytes } = SMALL_TRANSDUCER[kind];
  return { path: PARAKEET.files[kind].path, bytes: bytes.length, sha256: sha256(bytes) };
}

export const SMALL_MODEL = {
  ...PARAKEET,
  files: { config: pinned('config'), tokenizer: pinned('tokenizer'), weights: pinned('weights') },
  bundleBytes: BUNDLE.length,
};

const HUB_MODELS = new URL('../../../dist/cluster-runtime/startup/hub-models.js', import.meta.url);
/** A module that makes `parakeet` the small model, for a process to load first. */
export const SMALL_PINS = `data:text/javascript,${encodeURIComponent(
  `import { PARAKEET } from '${HUB_MODELS}'; Object.assign(PARAKEET, ${JSON.stringify(SMALL_MODEL)});`,
).replaceAll("'", '%27')}`;

/** How to answer one request for the weights, which asks for those from `start` on. */
export type Answer = (response: ServerResponse, start: number) => void;

/** Sends them up to `end`, and then does `next` instead of finishing. */
export function upTo(end: number, next?: (response: ServerResponse) => void, weights = WEIGHTS): Answer {
  return (response, start) => {
    const range = { 'content-range': `bytes ${start}-${weights.length - 1}/${weights.length}` };
    response.writeHead(start > 0 ? 206 : 200, { 'content-length': weights.length - start, ...(start > 0 && range) });
    response.write(weights.subarray(start, end), () => next?.(response));
  };
}

export const whole = (weights = WEIGHTS) => upTo(weights.length, (response) => response.end(), weights);

export function status(code: number, headers = {}): Answer {
  return (response) => response.writeHead(code, headers).end();
}

async function listen(server: Server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** For the present test, with an empty cache. After the `answers`, the weights come whole. */
export async function mockHub(...answers: Answer[]) {
  const hubRequests: IncomingMessage[] = [];
  const weightRequests: IncomingMessage[] = [];
  const starts: number[] = [];
  const storage = await listen(
    createServer((request, response) => {
      const start = Number(/\d+/.exec(request.headers.range ?? '0'));
      weightRequests.push(request);
      starts.push(start);
      (answers.shift() ?? whole())(response, start);
    }),
  );
  const hub = createServer((request, response) => {
    hubRequests.push(request);
    const name = request.url?.replace(`/${PARAKEET.repository}/resolve/${PARAKEET.revision}/`, '');
    if (name === 'model.safetensors') response.writeHead(302, { location: `${storage}/blob?signature=1` }).end();
    else if (name === 'config.json') response.end(SMALL_TRANSDUCER.config.bytes);
    else if (name === 'tokenizer.json') response.end(SMALL_TRANSDUCER.tokenizer.bytes);
    else response.writeHead(404).end();
  });
  const cache = mkdtempSync(join(tmpdir(), 'backpass-test-'));
  onTestFinished(() => rmSync(cache, { recursive: true }));
  const proxies = ['http', 'https', 'all', 'no'].flatMap((name) => [`${name}_proxy`, `${name.toUpperCase()}_PROXY`]);
  const variables: Record<string, string> = {
    ...Object.fromEntries([...proxies, 'HF_TOKEN', 'HF_HUB_OFFLINE'].map((name) => [name, ''])),
    HF_ENDPOINT: await listen(hub),
    HF_HUB_DOWNLOAD_TIMEOUT: '100',
    BACKPASS_CACHE: cache,
  };
  return {
    ...{ server: hub, hubRequests, weightRequests, starts, cache, variables },
    files: () => readdirSync(cache),
    /** Whether the cache has the in-memory compiler's bundle, and nothing else. */
    hasOnlyTheBundle: () =>
      readdirSync(cache).length === 1 && readFileSync(join(cache, readdirSync(cache)[0])).equals(BUNDLE),
  };
}

/** A proxy for the present test, which tunnels only to loopback. */
export async function mockProxy() {
  const targets: string[] = [];
  const server = createServer().on('connect', (request, client) => {
    targets.push(request.url ?? '');
    const upstream = connect(Number(request.url?.split(':')[1]), '127.0.0.1', () => {
      client.write('HTTP/1.1 200 OK\r\n\r\n');
      client.pipe(upstream).pipe(client);
    });
    for (const socket of [client, upstream]) socket.on('error', () => {}).on('close', () => upstream.destroy());
  });
  return { url: await listen(server), targets };
}

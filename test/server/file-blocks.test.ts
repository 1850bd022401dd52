/** A sentence of 7 s is one block of a file, and three of a live stream. The server's metrics count them. */
import { readFileSync } from 'node:fs';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { type Server, serve } from '../../dist/server/index.js';
import { recording } from '../support/speech.js';
import { s16le, wav } from './support/bytes.js';
import { runCli, startCli } from './support/cli.js';
import { TestClient } from './support/client.js';
import { formOf, httpAt, post, UPLOAD_PATH } from './support/http.js';

const server = await serve({ port: 0, workers: 1 });
afterAll(() => server.close());

const { path, samples } = recording('austen-0870');
const file = readFileSync(path);

async function blocksSoFar({ url }: Server) {
  const metrics = await (await fetch(httpAt(url, '/metrics'))).text();
  return Number(metrics.match(/block_latency_seconds_count (\d+)/)?.[1]);
}

/** `recognise` gives the text. */
async function blocksOf(on: Server, recognise: (url: string) => Promise<string>) {
  const before = await blocksSoFar(on);
  expect(await recognise(on.url)).toMatch(/john dashwood had then leisure to consider how much/i);
  return (await blocksSoFar(on)) - before;
}

const upload = async (url: string) => (await post(httpAt(url, UPLOAD_PATH), formOf(file))).body;
const stream = async (url: string) => (await (await TestClient.connect(url)).send(file).end()).text;

it('takes an upload in long blocks, and a stream in short ones', async () => {
  expect([await blocksOf(server, upload), await blocksOf(server, stream)]).toEqual([1, 3]);
});

it("takes an upload, but no stream, in the server's own blockMs", async () => {
  const other = await serve({ port: 0, workers: 1, blockMs: 5000 });
  onTestFinished(() => other.close());
  expect([await blocksOf(other, upload), await blocksOf(other, stream)]).toEqual([2, 3]);
});

it.each([
  [[], 1],
  [['--block-ms', '5000'], 2],
  [['--block-ms', '5000', '--boost', 'Dashwood'], 2],
])('transcribe %j takes %d', async (flags, blockCount) => {
  const transcribe = async (url: string) => (await runCli(['transcribe', '--url', url, ...flags, path])).stdout;
  expect(await blocksOf(server, transcribe)).toBe(blockCount);
});

it("transcribe --live keeps a stream's blocks", async () => {
  const transcribe = async (url: string) => {
    const { child, exited } = startCli(['transcribe', '--url', url, '--live', '-']);
    child.stdin.end(wav(s16le(samples.subarray(0, 68_000))));
    return (await exited).stdout;
  };
  expect(await blocksOf(server, transcribe)).toBe(2);
});

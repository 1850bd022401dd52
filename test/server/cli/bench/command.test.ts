import { once } from 'node:events';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { WebSocketServer } from 'ws';
import { runCli } from '../../support/cli.js';

const SPEECH = 'test/fixtures/speech/go-forward.flac';
const folder = await mkdtemp(join(tmpdir(), 'backpass-bench-'));
const servers: WebSocketServer[] = [];
afterAll(async () => {
  for (const server of servers) server.close();
  await rm(folder, { recursive: true });
});

/** Sends each session a block for each chunk, after the message that `greet` gives for its number. */
async function mockServer(greet: (session: number) => object | undefined, authorization?: string) {
  const verifyClient = ({ req }: { req: IncomingMessage }) => req.headers.authorization === authorization;
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0, verifyClient });
  servers.push(server);
  const sessions: { bytes: number }[] = [];
  server.on('connection', (socket) => {
    const send = (message: object) => socket.send(JSON.stringify(message));
    const session = { bytes: 0 };
    const greeting = greet(sessions.push(session) - 1);
    if (greeting) send(greeting);
    send({ type: 'ready', session: '' });
    socket.on('message', (data: Buffer, isBinary) => {
      if (!isBinary) return send({ type: 'done' });
      session.bytes += data.length;
      send({ type: 'block', audioEnd: session.bytes / 32_000, latencyMs: 1, queueMs: 0, forwardMs: 1, backwardMs: 1 });
    });
  });
  await once(server, 'listening');
  return { server, sessions, url: `ws://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

const bench = (...args: string[]) => runCli(['bench', '--warm-up', '0', '--seconds', '1', ...args]);

it.concurrent('counts streams that are warned or refused as degraded, and says what --url cannot know', async () => {
  const overloaded = { type: 'warning', code: 'overloaded', message: '' };
  const refused = { type: 'error', code: 'over_capacity', message: '' };
  // The first session only checks that the server is there.
  const { url, sessions } = await mockServer((session) => [undefined, overloaded, refused][session]);
  const { stdout, exitCode } = await bench('--url', url, '--streams', '3', SPEECH);
  expect(exitCode).toBe(0);
  expect(stdout).toMatch(/^## 3 live streams: 2 degraded \((?=.*1 overloaded)(?=.*1 over_capacity)/);
  expect(stdout).toContain('cannot be known through --url');
  expect(sessions.map(({ bytes }) => bytes)).toEqual([0, 32_000, 0, 32_000]);
});

it.concurrent('finds the capacity of a server that refuses a second stream', async () => {
  const refused = { type: 'error', code: 'over_capacity', message: '' };
  const { url } = await mockServer((session) => (session === 3 ? refused : undefined));
  const { stdout } = await bench('--url', url, '--find-capacity', '--streams', '1', '--budget-ms', '600000', SPEECH);
  expect(stdout).toContain('## Capacity: 1 live stream\n');
  expect(stdout).toMatch(/1 degraded \(1 over_capacity\).*\| +2 \|/);
});

it.concurrent('asks for a key that the server wants, and keeps it out of the report', async () => {
  const { url } = await mockServer(() => undefined, 'Bearer sesame');
  expect((await bench('--url', url, SPEECH)).stderr).toContain('Check --api-key');
  const json = join(folder, 'keyed.json');
  expect((await bench('--url', url, '--api-key', 'sesame', '--json', json, SPEECH)).exitCode).toBe(0);
  expect(await readFile(json, 'utf8')).not.toContain('sesame');
});

it.concurrent('says that no server is there', async () => {
  const { server, url } = await mockServer(() => undefined);
  await new Promise((resolve) => server.close(resolve));
  const stderr = expect.stringMatching(/^backpass: Cannot stream to 127.*connection refused.*backpass serve/);
  expect(await bench('--url', url, SPEECH)).toEqual({ exitCode: 1, stdout: '', stderr });
});

it.concurrent.each([
  [['absent.wav'], 'absent.wav: no such file'],
  [['package.json'], 'package.json: '],
  [['--model', 'absent', SPEECH], 'absent'],
  [['--html', join(folder, 'absent', 'report.html'), SPEECH], 'report.html: no such file'],
  [['--json', SPEECH, 'other.wav'], 'is a recording, and is not overwritten'],
  [['--json', 'talk.wav', 'talk.wav'], 'talk.wav is named twice'],
])('refuses %j', async (args, cause) => {
  expect(await bench(...args)).toEqual({ exitCode: 1, stdout: '', stderr: expect.stringContaining(cause) });
});

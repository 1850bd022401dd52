import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { type ServeOptions, startServer } from '../../dist/server/hosting/serve.js';
import { eventsOf, only, open, replayAsOneSession, spoken } from '../clients/support/streams.js';
import { recording } from '../support/speech.js';
import { holdJobs, stopClocks } from '../support/time.js';
import { s16le } from './support/bytes.js';
import { TestClient } from './support/client.js';
import { at, httpAt } from './support/http.js';
import { openServer } from './support/shared-server.js';

const command = s16le(recording('go-forward').samples);
const sentence = s16le(recording('austen-0870').samples);
const midSentence = sentence.subarray(0, 120_000);

async function start(options: ServeOptions = {}) {
  const logger = { info: vi.fn(), warn: vi.fn(), error: vi.fn() };
  const server = await startServer({ port: 0, workers: 1, logger, ...options });
  onTestFinished(() => server.close());
  const get = async (path: string) => {
    const response = await fetch(httpAt(server.url, path));
    return { status: response.status, text: await response.text() };
  };
  const connect = (query = '?encoding=s16le') => TestClient.connect(server.url + query);
  return { ...server, logger, get, connect, runtime: server.backend.service.runtime };
}

describe('a server that is stopping', () => {
  it('fails /readyz, refuses newcomers, and lets a speaker come to a pause', async () => {
    const server = await start({ shutdownSeconds: 200 });
    const speaker = (await server.connect()).send(midSentence);
    await speaker.first('block');
    const closed = server.close();
    expect([(await server.get('/readyz')).status, (await server.get('/healthz')).status]).toEqual([503, 200]);
    expect(await (await server.connect()).first('error')).toMatchObject({ code: 'shutting_down' });

    speaker.send(sentence.subarray(midSentence.length), Buffer.alloc(48_000));
    await Promise.all([closed, speaker.closed]);
    expect(speaker.text).toMatch(/john .* for them$/);
    expect(speaker.messages.at(-1)).toMatchObject({ code: 'shutting_down', retryable: true });
  });

  it('gives those who do not pause their words so far, in each protocol', async () => {
    const server = await start({ shutdownSeconds: 7, quality: 'fast' });
    const paths = [
      '/v1/stream?encoding=s16le',
      '/v1/listen?encoding=linear16&sample_rate=16000&interim_results=true',
      '/vosk',
    ];
    const clients = await Promise.all(paths.map((path) => TestClient.connect(at(server.url, path))));
    clients[2].send({ config: { sample_rate: 16_000 } });
    for (const client of clients) client.send(command.subarray(0, 50_000));
    for (const { messages } of clients) await expect.poll(() => JSON.stringify(messages)).toContain('forward');
    stopClocks('performance');
    const closing = server.close();
    // Past the wait for a pause, and short of the end.
    vi.advanceTimersByTime(4000);
    await closing;
    const [stream, deepgram, vosk] = clients.map(({ messages }) => messages);
    const words = expect.stringMatching(/^go forward/i);
    expect(stream).toContainEqual(expect.objectContaining({ type: 'utterance', text: words }));
    expect(deepgram.at(-2)).toMatchObject({ is_final: true, channel: { alternatives: [{ transcript: words }] } });
    expect(vosk.at(-1)).toMatchObject({ text: words });
    expect(await Promise.all(clients.map(async ({ closed }) => (await closed).code))).toEqual([1001, 1001, 1001]);
  });

  it('finishes a stream that has sent all of its audio', async () => {
    const server = await start({ shutdownSeconds: 200 });
    const client = (await server.connect()).send(sentence, { type: 'end' });
    await client.first('transcript');
    await server.close();
    expect([(await client.closed).code, client.text]).toEqual([1000, expect.stringMatching(/for them$/)]);
  });
});

it("carries the client library's stream over the death of its worker", async () => {
  const server = await start();
  const stream = open(server.url);
  const stopListening = stream.on('block', () => {
    stopListening();
    server.runtime.pool.workers[0].thread.stop();
  });
  stream.send(Buffer.concat([sentence, sentence, sentence]));
  stream.end();
  const events = await eventsOf(stream);
  expect(only('reconnecting', events).map(({ cause }) => cause.code)).toEqual(['internal_error']);
  expect(spoken(replayAsOneSession(events).words).match(/how much/g)).toHaveLength(3);
  expect(server.logger.error).toHaveBeenCalledWith(expect.anything(), 'worker failed');
  expect((await server.get('/metrics')).text).toContain('backpass_worker_failures_total 1\n');
});

it('reports sessions, latency, load and refusals, and is not ready while it is full', async () => {
  const server = await start({ maxSessions: 1, clusters: 2, workers: 2 });
  await (await server.connect()).send(command).end();
  expect((await server.get('/readyz')).status).toBe(200);
  await (await server.connect()).first('ready');
  await (await server.connect()).closed;
  expect((await server.get('/readyz')).status).toBe(503);
  const lines = (await server.get('/metrics')).text.split('\n').filter((line) => /^backpass/.test(line));
  const figures = Object.fromEntries(
    lines.map((line) => line.slice('backpass_'.length).split(' ')).map(([name, value]) => [name, Number(value)]),
  );
  expect(figures).toMatchObject({
    sessions_open: 1,
    sessions_opened_total: 2,
    audio_seconds_total: command.length / 32_000,
    block_latency_seconds_count: 1,
    queue_depth: 0,
    workers: 2,
    'refusals_total{reason="over_capacity"}': 1,
  });
  expect(figures['cluster_load{cluster="0"}'] + figures['cluster_load{cluster="1"}']).toBeGreaterThan(0);
  const total = (name: string) => figures[`${name}{cluster="0"}`] + figures[`${name}{cluster="1"}`];
  expect(total('cluster_jobs_total')).toBeGreaterThan(total('cluster_jobs_taken_over_total'));
  expect(total('cluster_shard_bytes')).toBeGreaterThan(4e6);
  // A scrape counts nothing twice.
  const jobLines = async () => (await server.get('/metrics')).text.match(/^backpass_cluster_jobs.*/gm);
  expect(await jobLines()).toEqual(lines.filter((line) => line.startsWith('backpass_cluster_jobs')));
});

it('serves metrics on their own port, and nothing else there', async () => {
  const server = await start({ metricsPort: 0 });
  const metricsUrl = server.metricsUrl as string;
  expect(await (await fetch(metricsUrl)).text()).toContain('backpass_workers 1');
  expect([(await server.get('/metrics')).status, (await server.get('/readyz')).status]).toEqual([404, 200]);
  expect((await fetch(new URL('/v1/models', metricsUrl))).status).toBe(404);
});

describe('limits', () => {
  it('close a client that is idle, but not one that pings or waits for the server', async () => {
    const server = await start({ idleSeconds: 1, quality: 'fast' });
    stopClocks('timeouts', 'performance');
    const release = holdJobs();
    const [idle, pinging, ...waiting] = await Promise.all([1, 2, 3, 4].map(() => server.connect()));
    // One waits for room in its backlog, and the other for its last words.
    await Promise.all([
      waiting[0].send(sentence, sentence, sentence).hasBeenRead(),
      waiting[1].send(command, { type: 'end' }).hasBeenRead(),
    ]);
    vi.advanceTimersByTime(600);
    await pinging.send({ type: 'ping' }).first('pong');
    vi.advanceTimersByTime(600);
    vi.useRealTimers();
    release();
    expect(await idle.closed).toEqual({ code: 1008, reason: expect.stringContaining('nothing for too long') });
    expect((await pinging.end()).messages.at(-1)).toEqual({ type: 'done' });
    await Promise.all([waiting[0].end(), waiting[1].closed]);
    for (const { messages } of waiting) expect(messages.at(-1)).toEqual({ type: 'done' });
  });

  it('pass over JSON that is too deep', async () => {
    const client = await TestClient.connect((await openServer()).url);
    const deep = await client.send(`{"type":"configure","boost":${'['.repeat(99_999)}`).end();
    expect(deep.all('warning')[0].message).toContain('nested more than 16 deep');
  });

  it('free all that a client held when it vanishes', async () => {
    const server = await start();
    const { freeBytes } = server.runtime.status;
    const client = (await server.connect()).send(
      { type: 'configure', boost: ['Dashwood'] },
      ...new Array(50).fill(sentence),
    );
    await client.first('block');
    client.socket.terminate();
    await expect.poll(() => server.runtime.status).toMatchObject({ sessions: 0, freeBytes });
  });
});

import { readFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { applyGraph, applyTranscript, type Word, type WordGraph } from '../../dist/clients/index.js';
import { serve } from '../../dist/server/index.js';
import { expectPosteriors, expectWellFormed, holdsPath } from '../support/graphs.js';
import { recording, SAMPLE_RATE } from '../support/speech.js';
import { asStereo48k, cut, f32le, s16le, wav } from './support/bytes.js';
import { TestClient } from './support/client.js';
import { openServer } from './support/shared-server.js';

const server = await openServer();

const RAW = 'encoding=s16le&sampleRate=16000&channels=1';
const command = recording('go-forward');
const commandBytes = s16le(command.samples);
const commandSeconds = command.samples.length / SAMPLE_RATE;
const sentence = s16le(recording('austen-0870').samples);
const silence = (seconds: number) => Buffer.alloc(2 * SAMPLE_RATE * seconds);

const connect = (query = RAW, url = server.url) => TestClient.connect(`${url}?${query}`);
const stream = async (items: Parameters<TestClient['send']>, query?: string) =>
  (await connect(query)).send(...items).end();

describe('a stream', () => {
  it('begins with ready, keeps the audio sent before it, and ends with done and 1000', async () => {
    const client = await stream([commandBytes]);
    expect(client.messages[0]).toEqual({
      type: 'ready',
      session: expect.any(String),
      quality: 'best',
      language: 'en',
      maxKnownSpeakers: 16,
    });
    expect(client.text).toContain('go forward');
    expect(client.all('graph')).toEqual([]);
    expect(client.messages.at(-1)).toEqual({ type: 'done' });
    expect(await client.closed).toEqual({ code: 1000, reason: 'Done' });
  });

  it.each([RAW, ''])('that is empty gives no words (?%s)', async (query) => {
    expect((await stream([], query)).messages).toMatchObject([{ type: 'ready' }, { type: 'done' }]);
  });

  it('gives the same words however it is cut, and as WAV or FLAC', async () => {
    const { words } = await stream([commandBytes]);
    const others = await Promise.all([
      ...[[3200], [333], [1, 4097, 7], [65_537]].map((sizes) => stream(cut(commandBytes, sizes))),
      stream(cut(wav(commandBytes), [3, 1001]), ''),
      stream(cut(readFileSync(command.path), [3, 1001]), ''),
    ]);
    expect(words.length).toBeGreaterThan(2);
    for (const other of others) expect(other.words).toEqual(words);
  });

  it('keeps the times of stereo floats at 48 kHz', async () => {
    const forward = ({ words }: TestClient) => words.find(({ word }) => word === 'forward')?.start ?? Number.NaN;
    const resampled = await stream([f32le(asStereo48k(command.samples))], 'encoding=f32le&sampleRate=48000&channels=2');
    expect(Math.abs(forward(resampled) - forward(await stream([commandBytes])))).toBeLessThan(0.035);
  });

  it('shows a word within 300 ms of its end, before any block', async () => {
    const { end = 0 } = (await stream([commandBytes])).words.find(({ word }) => word === 'forward') ?? {};
    const client = (await connect()).send(commandBytes.subarray(0, 2 * Math.floor((end + 0.3) * SAMPLE_RATE)));
    const provisional = await client.first('transcript', ({ words }) => words.some(({ word }) => word === 'forward'));
    expect(provisional.stable).toBe(0);
    expect(client.all('block')).toEqual([]);
    await client.end();
  });

  it('takes its quality from the server, unless it chooses its own', async () => {
    const fast = await serve({ port: 0, workers: 1, quality: 'fast' });
    onTestFinished(() => fast.close());
    const wordsOf = async (query: string, url: string) =>
      (await (await connect(query, url)).send(commandBytes).end()).words;
    const [usual, chosen] = [await wordsOf(RAW, fast.url), await wordsOf(`${RAW}&quality=best`, fast.url)];
    expect([usual, chosen]).toEqual([await wordsOf(`${RAW}&quality=fast`, server.url), await wordsOf(RAW, server.url)]);
    expect(usual).not.toEqual(chosen);
  });

  it('ends an utterance on flush and goes on, with times that continue', async () => {
    const client = (await connect()).send(commandBytes, { type: 'flush' });
    expect((await client.first('utterance')).text).toContain('Go forward');
    await client.send({ type: 'flush' }, commandBytes).end();
    const [first, second] = client.words.filter(({ word }) => word === 'forward');
    expect(client.all('utterance')).toHaveLength(2);
    expect(Math.abs(second.start - first.start - commandSeconds)).toBeLessThan(0.05);
  });

  it('that is sent far faster than it is recognised loses nothing', async () => {
    const client = await stream(cut(Buffer.concat([silence(60), commandBytes]), [32_000]));
    expect(client.words.find(({ word }) => word === 'forward')?.start).toBeGreaterThan(60);
  });

  it('that is cut off gives the words so far and a warning', async () => {
    const client = await stream([wav(commandBytes).subarray(0, 60_000)], '');
    expect(client.text).toContain('go forward');
    expect(client.all('warning')).toMatchObject([{ code: 'truncated_audio' }]);
    expect((await client.closed).code).toBe(1000);
  });
});

describe('a client that applies the diffs', async () => {
  const client = await stream(cut(Buffer.concat([sentence, silence(1), commandBytes]), [3200]), `${RAW}&graph=true`);

  it('gets them numbered by one counter', () => {
    const numbers = client.messages.flatMap((message) => ('seq' in message ? [message.seq] : []));
    expect(numbers).toEqual([...numbers.keys()]);
    expect(numbers).toHaveLength(client.all('transcript').length + client.all('graph').length);
  });

  it("ends with the utterances' words, and never sees a stable word change", () => {
    let words: Word[] = [];
    let stable = 0;
    for (const diff of client.all('transcript')) {
      expect(diff.keep).toBeGreaterThanOrEqual(stable);
      expect(diff.keep).toBeLessThanOrEqual(words.length);
      expect(diff.stable).toBeGreaterThanOrEqual(stable);
      words = applyTranscript(words, diff);
      stable = diff.stable;
    }
    expect(client.all('utterance').length).toBeGreaterThan(1);
    expect(words).toEqual(client.words);
    expect(stable).toBe(words.length);
  });

  it('holds a well-formed graph after each block, with the utterance on one of its paths', () => {
    let graph: WordGraph | undefined;
    for (const message of client.messages) {
      if (message.type === 'graph') {
        graph = applyGraph(graph, message);
        expectWellFormed(graph);
        expectPosteriors(graph);
      } else if (message.type === 'utterance') {
        const words = message.words.map(({ word }) => word);
        expect(graph?.utterance).toBe(message.index);
        expect(graph && holdsPath(graph, words)).toBe(true);
      }
    }
    expect(client.all('graph').length).toBeGreaterThan(2);
  });

  it('is told of each block in order, with its times', () => {
    const blocks = client.all('block');
    const ends = blocks.map(({ audioEnd }) => audioEnd);
    expect(ends.length).toBeGreaterThan(2);
    expect(ends).toEqual(ends.toSorted((a, b) => a - b));
    for (const { latencyMs, queueMs, forwardMs, backwardMs } of blocks) {
      expect(Math.min(latencyMs, queueMs, forwardMs, backwardMs)).toBeGreaterThanOrEqual(0);
    }
  });
});

describe('configure', () => {
  const twice = [commandBytes, silence(1), commandBytes];

  it('sets the pause, the alternatives and the blocks', async () => {
    const periods = { blockMs: 1000, fullOverlapMs: 300, partialOverlapMs: 400, maxUtteranceMs: 20_000 };
    const client = await stream([{ type: 'configure', pauseMs: 5000, alternatives: 0, ...periods }, ...twice]);
    expect(client.all('warning')).toEqual([]);
    expect(client.all('utterance')).toMatchObject([{ alternatives: [] }]);
    expect(client.all('block').length).toBeGreaterThan(4);
  });

  it.each([
    [{ pause: 1 }, 'no setting "pause"'],
    [{ alternatives: 1.5 }, 'alternatives must be a whole number'],
    [{ alternatives: 99 }, 'from 0 to 10'],
    [{ blockMs: 2000 }, 'less than blockMs'],
  ])('with %j warns and changes nothing', async (fault, cause) => {
    const client = await stream([{ type: 'configure', pauseMs: 5000, ...fault }, ...twice]);
    expect(client.all('warning')).toMatchObject([{ code: 'invalid_setting', message: expect.stringContaining(cause) }]);
    expect(client.all('utterance')).toHaveLength(2);
  });

  it('cannot change the blocks once audio has come', async () => {
    const client = await stream([silence(0.1), { type: 'configure', blockMs: 5000 }]);
    expect(client.all('warning')).toMatchObject([
      { code: 'invalid_setting', message: expect.stringContaining('blockMs') },
    ]);
  });
});

describe('bad input', () => {
  it.each([
    ['encoding=opus', '"opus" is not supported'],
    ['encoding=s16le&sampleRate=16k', 'sampleRate must be a whole number'],
    ['encoding=s16le&sampleRate=16', 'sampleRate as 16'],
    ['encoding=s16le&channels=0', 'channels as 0'],
    ['graph=yes', 'true or false'],
    ['quality=good', 'best, balanced or fast'],
  ])('?%s is refused', async (query, cause) => {
    const client = await connect(query);
    expect(await client.closed).toEqual({ code: 1008, reason: 'The query is not valid' });
    expect(client.messages).toEqual([
      { type: 'error', retryable: false, code: 'invalid_option', message: expect.stringContaining(cause) },
    ]);
  });

  it('that can be ignored gets a warning', async () => {
    const client = await stream(['hello', commandBytes], `${RAW}&lastPass=forward&quality=fast`);
    expect(client.messages[0].type).toBe('ready');
    expect(client.all('warning')).toMatchObject([{ code: 'unknown_parameter' }, { code: 'invalid_message' }]);
    expect(client.text).toContain('forward');
  });

  it.each([
    ['unsupported_audio', 1003, Buffer.from('#!AMR'.padEnd(100))],
    ['unsupported_audio', 1003, commandBytes],
    ['invalid_audio', 1007, wav(commandBytes, { channels: 0 })],
  ])('ends its stream with %s and %d, and harms no other (%#)', async (code, closeCode, bytes) => {
    const [head, tail] = cut(commandBytes, [30_001, Infinity]);
    const bystander = (await connect()).send(head);
    const client = await stream([bytes], '');
    expect(client.messages).toMatchObject([{ type: 'ready' }, { type: 'error', code }]);
    expect((await client.closed).code).toBe(closeCode);
    expect((await bystander.send(tail).end()).text).toContain('go forward');
  });
});

describe('the server', () => {
  it.each([
    ['GET', '/healthz', 200],
    ['HEAD', '/healthz', 200],
    ['POST', '/healthz', 405],
    ['GET', '/v1/stream', 426],
    ['GET', '/elsewhere', 404],
  ])('answers %s %s with %d', async (method, path, status) => {
    expect((await fetch(new URL(path, server.url.replace('ws:', 'http:')), { method })).status).toBe(status);
  });

  it('refuses a WebSocket at any other path', async () => {
    await expect(TestClient.connect(`${server.url}s`)).rejects.toThrow('404');
  });

  it('refuses a stream too many, has room again when a client vanishes, and says when it stops', async () => {
    const logger = { info: vi.fn(), warn: vi.fn(), error: vi.fn() };
    const small = await serve({ port: 0, workers: 1, maxSessions: 1, logger });
    onTestFinished(() => small.close());
    const vanishing = (await connect(RAW, small.url)).send(sentence);
    await vanishing.first('transcript');

    const refused = await connect(RAW, small.url);
    expect((await refused.closed).code).toBe(1013);
    expect(refused.messages).toMatchObject([{ type: 'error', code: 'over_capacity' }]);

    vanishing.socket.terminate();
    await expect.poll(() => logger.info.mock.lastCall?.[1]).toBe('stream abandoned');
    const admitted = await connect(RAW, small.url);
    await admitted.first('ready');

    await small.close();
    expect(await admitted.closed).toEqual({ code: 1001, reason: 'The server is shutting down' });
    expect(admitted.messages.at(-1)).toMatchObject({ type: 'error', code: 'shutting_down' });
  });
});

import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { WebSocket } from 'ws';
import type { SpeechStream } from '../../dist/clients/index.js';
import { serve } from '../../dist/server/index.js';
import { openServer } from '../server/support/shared-server.js';
import { recording } from '../support/speech.js';
import { stopClocks } from '../support/time.js';
import { BYTES_PER_SECOND, run, silence, speech } from './support/broken-streams.js';
import { type Fault, startProxy } from './support/proxy.js';
import { eventsOf, only, open, replayAsOneSession, skipBackOff, spoken } from './support/streams.js';

const server = await openServer();

const command = speech('go-forward');
const UTTERANCE_END = /"type":"utterance".*?"language":"en"\}/s;

describe('a short command', () => {
  const twice = (stream: SpeechStream) => {
    stream.send(command);
    stream.flush();
    stream.send(command);
  };
  let unbroken: ReturnType<typeof run> | undefined;

  it.each<[string, Fault]>([
    ['in the handshake', { up: 20 }],
    ['before ready', { down: /\r\n\r\n/ }],
    ['between the stable words of a flush and their utterance', { down: /"type":"utterance"/ }],
    ['after the utterance of a flush', { down: UTTERANCE_END }],
    ['after end, with only done to come', { down: /"type":"done"/ }],
  ])('is heard once after a drop %s', async (_, fault) => {
    unbroken ??= run([], twice);
    const expected = await unbroken;
    expect(expected.utterances).toHaveLength(2);
    expect((await run([fault], twice)).utterances).toMatchObject(
      expected.utterances.map(({ index, text, words }) => ({ index, text, words })),
    );
  });

  it.each<[string, Fault]>([
    ['in the handshake', { up: 20, isSilent: true }],
    ['after end', { down: /"type":"transcript"/, isSilent: true }],
  ])('is heard when the connection goes silent %s', async (_, fault) => {
    stopClocks('intervals');
    const { url, firstBreak } = await startProxy(server.url, [fault]);
    const stream = open(url, { timeoutMs: 1000 });
    stream.send(command);
    stream.end();
    const [events] = await Promise.all([eventsOf(stream), firstBreak.then(() => vi.advanceTimersByTime(1250))]);
    expect(only('reconnecting', events)[0].cause.message).toContain('no answer in 1000 ms');
    expect(spoken(replayAsOneSession(events).words)).toMatch(/^go forward(?!.*forward)/);
  });
});

it('stays on a connection that is only idle, and leaves one that has died while idle', async () => {
  stopClocks('intervals');
  const sockets: WebSocket[] = [];
  class Watched extends WebSocket {
    constructor(address: string) {
      super(address);
      sockets.push(this);
    }
  }
  const { url, traffic, firstBreak } = await startProxy(server.url, [{ down: /(pong.*?){4}/s, isSilent: true }]);
  const stream = open(url, { timeoutMs: 600, WebSocket: Watched });
  await new Promise((resolve) => stream.on('ready', resolve));
  const reconnecting = new Promise((resolve) => stream.on('reconnecting', resolve));
  // It pings after half of its time-out.
  for (let pings = 1; pings <= 4; pings++) {
    vi.advanceTimersByTime(300);
    await (pings < 4 ? once(sockets[0], 'message') : firstBreak);
  }
  vi.advanceTimersByTime(600);
  await reconnecting;
  expect(traffic[0].down.match(/pong/g)).toHaveLength(4);
  expect(await stream.end()).toEqual({ text: '', words: [], utterances: [], warnings: [] });
});

it('keeps little of a long silence, and sends the settings again', async () => {
  const { traffic, utterances } = await run(
    [{ up: 145 * BYTES_PER_SECOND }],
    (stream) => {
      stream.configure({ pauseMs: 5000 });
      stream.send(Buffer.concat([silence(150), command, silence(2), command]));
    },
    { pauseMs: 300 },
  );
  expect(traffic[1].up).toBeLessThan(70 * BYTES_PER_SECOND);
  expect(utterances).toHaveLength(1);
  expect(utterances[0].words[0].start).toBeCloseTo(150.5, 0);
});

describe('a file', () => {
  it('is sent again from its start, and what is known is left out', async () => {
    const file = new Blob([readFileSync(recording('austen-0870').path)]);
    const send = (stream: SpeechStream) => stream.send(file);
    const options = { encoding: undefined, graph: true };
    const expected = await run([], send, options);
    const { words, events } = await run([{ down: /"stable":[1-9]\d*\D.{5}/s }], send, options);
    expect(words).toEqual(expected.words);
    expect(only('block', events)).toHaveLength(only('block', expected.events).length);
  });
});

describe('with two servers', () => {
  it('waits for a full one, and moves on from one that shuts down', async () => {
    const small = await serve({ port: 0, workers: 1, maxSessions: 1 });
    onTestFinished(() => small.close());
    const occupant = open(small.url);
    await new Promise((resolve) => occupant.on('ready', resolve));

    const waiting = open(small.url);
    waiting.on('reconnecting', () => occupant.close());
    waiting.end();
    expect(only('reconnecting', await eventsOf(waiting))[0].cause.code).toBe('over_capacity');

    const moving = open([small.url, server.url]);
    moving.send(Buffer.concat([command, silence(2)]));
    moving.on('utterance', () => small.close());
    moving.on('reconnecting', () => {
      moving.send(command);
      moving.end();
    });
    const events = await eventsOf(moving);
    expect(only('reconnecting', events).map(({ cause }) => cause.code)).toEqual(['shutting_down']);
    const { utterances } = replayAsOneSession(events);
    expect(utterances.map(({ words }) => spoken(words.slice(0, 2)))).toEqual(['go forward', 'go forward']);
    expect(utterances[1].words[0].start - utterances[0].words[0].start).toBeCloseTo(
      command.length / BYTES_PER_SECOND + 2,
      0,
    );
  });
});

it('backs off with jitter, and gives up', async () => {
  const faults = Array<Fault>(4).fill({ down: /"type":"ready".*?\}/ });
  const stream = skipBackOff(open((await startProxy(server.url, faults)).url, { retries: 3 }));
  const shares: number[] = [];
  stream.on('reconnecting', ({ attempt, delayMs }) => shares.push(delayMs / (125 * 2 ** attempt)));
  await expect(stream.end()).rejects.toMatchObject({ code: 'connection_lost' });
  expect(shares.filter((share) => share >= 0.5 && share <= 1)).toHaveLength(3);
  expect(new Set(shares).size).toBeGreaterThan(1);
});

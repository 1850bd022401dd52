import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { Runtime } from '../../dist/cluster-runtime/runtime.js';
import type { SessionEvent } from '../../dist/cluster-runtime/session.js';
import { Bench, builtInBundle } from '../support/engine.js';
import { join } from '../support/sounds.js';
import { recording, recordings } from '../support/speech.js';

const goForward = recording('go-forward').samples;
const results = (events: { type: string }[]) => events.filter(({ type }) => /transcript|graph|utterance/.test(type));

function open(runtime: Runtime, settings = {}) {
  const events: SessionEvent[] = [];
  let finish = () => {};
  const finished = new Promise<void>((resolve) => {
    finish = resolve;
  });
  const session = runtime.openSession(settings, (event) => {
    events.push(event);
    if (event.type === 'done' || event.type === 'error') finish();
  });
  return { session, events, finished };
}

describe('a pool of workers', () => {
  let runtime: Runtime;
  beforeAll(async () => {
    runtime = await Runtime.start({ model: 'sphinx', workers: 3, maxSessions: 6 });
  });
  afterAll(() => runtime.close());

  it('gives sessions that share it the results of one thread alone', async () => {
    const streams = recordings.map(({ samples }) => {
      const stream = open(runtime, { graph: true });
      stream.session.write(samples);
      stream.session.end();
      return stream;
    });
    await Promise.all(streams.map(({ finished }) => finished));
    const bench = new Bench(builtInBundle('sphinx'));
    for (const [index, { samples }] of recordings.entries()) {
      expect(results(streams[index].events)).toEqual(results(bench.recognize(samples, { graph: true })));
      expect(streams[index].events.at(-1)).toEqual({ type: 'done' });
    }
  });

  it('refuses a session too many, and frees all memory of those that are abandoned', async () => {
    const freeBytes = runtime.memory.freeBytes;
    const streams = Array.from({ length: 6 }, () => open(runtime));
    expect(() => open(runtime)).toThrow('All 6 sessions are in use');
    for (const { session } of streams) session.write(goForward);
    expect(runtime.memory.freeBytes).toBeLessThan(freeBytes);
    for (const { session } of streams) session.close();
    await vi.waitFor(() => expect(runtime.memory.freeBytes).toBe(freeBytes), 30_000);
    expect(streams.flatMap(({ events }) => events)).toEqual([]);
  });

  it('asks a fast writer to wait, and answers flushes in order', async () => {
    const { session, events, finished } = open(runtime);
    expect(session.write(join(goForward, goForward))).toBe(false);
    await session.drained();
    session.flush();
    session.flush();
    session.end();
    await finished;
    expect(events.slice(-3).map(({ type }) => type)).toEqual(['flushed', 'flushed', 'done']);
    const words = events.flatMap((event) => (event.type === 'utterance' ? event.words : []));
    expect(words.filter(({ word }) => word === 'forward')).toHaveLength(2);
  });

  it('applies a setting to the audio after it, and keeps the block periods fixed', async () => {
    const { session, events, finished } = open(runtime, { alternatives: 0 });
    const { samples } = recording('austen-0880');
    session.write(samples);
    session.flush();
    expect(() => session.configure({ blockMs: 4000 })).toThrow('blockMs can only be set before the first audio');
    session.configure({ alternatives: 1 });
    session.write(samples);
    session.end();
    await finished;
    expect(events.flatMap((event) => (event.type === 'utterance' ? event.alternatives.length : []))).toEqual([0, 1]);
  });
});

it('tells open sessions when it closes', async () => {
  const runtime = await Runtime.start({ model: 'sphinx', workers: 1 });
  const { session, events } = open(runtime);
  session.write(goForward);
  await runtime.close();
  expect(events.map(({ type }) => type)).toEqual(['error']);
});

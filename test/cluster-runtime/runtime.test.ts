import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { Runtime } from '../../dist/cluster-runtime/runtime.js';
import { Pipeline } from '../../dist/cluster-runtime/session/pipeline.js';
import { VoiceSample } from '../../dist/engine/speakers/voice-sample.js';
import { excerpt, join, noise, silence } from '../support/sounds.js';
import { recording } from '../support/speech.js';
import { open } from './support.js';

const goForward = recording('go-forward').samples;

describe('a pool of workers', () => {
  let runtime: Runtime;
  beforeAll(async () => {
    runtime = await Runtime.start({ model: 'sphinx', workers: 3, maxSessions: 6 });
  });
  afterAll(() => runtime.close());

  it('refuses a session too many, and frees all memory of those that are abandoned', async () => {
    const freeBytes = runtime.memory.freeBytes;
    const streams = Array.from({ length: 6 }, () => open(runtime));
    expect(() => open(runtime)).toThrow('All 6 sessions are in use');
    for (const { session } of streams) session.write(goForward);
    await Promise.resolve();
    expect(runtime.memory.freeBytes).toBeLessThan(freeBytes);
    for (const { session } of streams) session.close();
    await expect.poll(() => runtime.memory.freeBytes).toBe(freeBytes);
    expect(streams.flatMap(({ events }) => events)).toEqual([]);
  });

  it('leaves nothing of a sample of a voice in the shared memory, also if its session is abandoned', async () => {
    const { memory } = runtime;
    const { samples } = recording('austen-0920');
    const { freeBytes } = memory;
    const region = memory.allocate(VoiceSample.bytesFor(samples.length), 'a test');
    memory.release(region);
    for (const closes of ['while it waits', 'while a worker has it', 'after it']) {
      const { session } = open(runtime);
      const printed = session.printSample(samples, false);
      expect(memory.heap.floats(region.address, samples.length)).toEqual(samples);
      if (closes === 'while a worker has it') await Promise.resolve();
      if (closes === 'after it') expect((await printed).seconds).toBeGreaterThan(3);
      session.close();
      if (closes !== 'after it') await expect(printed).rejects.toThrow('closed');
      await expect.poll(() => memory.freeBytes).toBe(freeBytes);
      expect(memory.heap.bytes(region.address, region.bytes).some(Boolean)).toBe(false);
    }
  });

  it('asks a fast writer to wait, and answers flushes in order', async () => {
    const { session, events, finished } = open(runtime);
    expect(session.write(join(goForward, silence(3), goForward))).toBe(false);
    await session.drained();
    session.flush();
    session.flush();
    session.end();
    await finished;
    expect(events.slice(-3).map(({ type }) => type)).toEqual(['flushed', 'flushed', 'done']);
    const words = events.flatMap((event) => (event.type === 'utterance' ? event.words : []));
    expect(words.filter(({ word }) => word === 'forward')).toHaveLength(2);
  });

  it('says when all audio so far has given its events', async () => {
    const { session, events } = open(runtime);
    await session.caughtUp();
    session.write(join(goForward, silence(1)));
    await session.caughtUp();
    session.close();
    expect(events.filter(({ type }) => type === 'utterance')).toHaveLength(1);
  });

  it('wakes a worker only every two seconds in non-speech, and at once when it is broken', async () => {
    const jobs = vi.spyOn(Pipeline.prototype, 'takeChunks');
    onTestFinished(() => jobs.mockRestore());
    const { session } = open(runtime);
    const jobsFor = async (samples: Float32Array) => {
      jobs.mockClear();
      for (let start = 0; start < samples.length; start += 1600) {
        session.write(samples.subarray(start, start + 1600));
        await session.caughtUp();
      }
      return jobs.mock.calls.length;
    };
    await jobsFor(noise(5, 0.002));
    expect(await jobsFor(noise(10, 0.002))).toBe(5);
    session.flush();
    await session.caughtUp();
    expect(await jobsFor(noise(0.3, 0.002))).toBe(0);
    expect(await jobsFor(excerpt(goForward, 0.5, 0.6))).toBe(1);
    session.close();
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

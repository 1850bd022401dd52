import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { Runtime } from '../../dist/cluster-runtime/runtime.js';
import { SharedMemory } from '../../dist/cluster-runtime/shared-memory.js';
import { DEFAULT_SETTINGS } from '../../dist/engine/controller/settings.js';
import { Heap, MAX_BYTES, RESERVED_BYTES } from '../../dist/engine/memory/heap.js';
import { randomNetwork, SMALL_SIZES } from '../engine/network/random-network.js';
import { builtInBundle } from '../support/engine.js';
import { excerpt } from '../support/sounds.js';
import { recording } from '../support/speech.js';
import { open, recognize } from './support.js';

const speech = excerpt(recording('go-forward').samples, 0.4, 1.4);

async function startWith(sizes: Partial<typeof SMALL_SIZES>, maxSessions: number) {
  const folder = await mkdtemp(join(tmpdir(), 'backpass-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  const model = join(folder, 'random.backpass');
  await writeFile(model, (await randomNetwork({ ...SMALL_SIZES, ...sizes })).bundle);
  const runtime = await Runtime.start({ model, workers: 1, maxSessions });
  onTestFinished(() => runtime.close());
  return runtime;
}

it.each([
  ['a small network', {}, 16, 48],
  ['a deep one', { width: 80, attentionHeads: 10, headSize: 8, rotarySize: 8, decoderLayers: 64 }, 72, 110],
])("sizes a worker's scratch memory for %s", async (_, sizes, leastMb, mostMb) => {
  const runtime = await startWith(sizes, 1);
  const megabytes = runtime.pool.workers[0].setup.scratch.bytes / 2 ** 20;
  expect(megabytes).toBeGreaterThan(leastMb);
  expect(megabytes).toBeLessThan(mostMb);
  const events = await recognize(runtime, speech);
  expect(events.map(({ type }) => type)).toEqual(expect.arrayContaining(['block', 'done']));
});

it('has room for all of its sessions at the largest settings', async () => {
  const runtime = await startWith({}, 12);
  const largest = { blockMs: 30_000, fullOverlapMs: 5000, partialOverlapMs: 5000 };
  const streams = Array.from({ length: 12 }, () => open(runtime, largest));
  const freeBytes = runtime.status.freeBytes;
  for (const { session } of streams) session.write(new Float32Array(3 * 16_000));
  await Promise.all(streams.map(({ session }) => session.caughtUp()));
  expect(streams.flatMap(({ events }) => events.filter(({ type }) => type === 'error'))).toEqual([]);
  expect(freeBytes - runtime.status.freeBytes).toBeGreaterThan(64 * 2 ** 20);
});

function withDefaultModel(workers: number, maxSessions?: number) {
  const [heap, bundle] = [Heap.create(MAX_BYTES), builtInBundle('neural')];
  heap.reserve(RESERVED_BYTES + bundle.length);
  heap.u8.set(bundle, RESERVED_BYTES);
  const model = { address: RESERVED_BYTES, bytes: bundle.length };
  return new SharedMemory(heap, [model], { workers, clusters: 4, maxSessions });
}

it.each([
  [16, 200, 200],
  [32, 1, 199],
])('holds the default model and %d workers, and by default as many sessions as fit', (workers, least, most) => {
  const memory = withDefaultModel(workers);
  const { maxSessions } = memory;
  expect(maxSessions).toBeGreaterThanOrEqual(least);
  expect(maxSessions).toBeLessThanOrEqual(most);
  for (let index = 0; index < workers; index++) memory.allocateWorker(index, { backEnd: 'wasm', reason: 'test' });
  const sessionBytes = memory.stateBytes(DEFAULT_SETTINGS) + memory.jobSamples * Float32Array.BYTES_PER_ELEMENT;
  expect(memory.freeBytes / sessionBytes).toBeGreaterThan(maxSessions);
});

it.each([
  [2, 5000, /^--workers 2 with --max-sessions 5000 needs \d+ MB .* at most 4295 MB.* --max-sessions to \d+\.$/],
  [64, undefined, /each worker \d+ MB and each session [\d.]+ MB\. Lower --workers to \d+ or less\.$/],
])('refuses %d workers and %s sessions at the start, with the figures', (workers, maxSessions, message) => {
  expect(() => withDefaultModel(workers, maxSessions)).toThrow(message);
});

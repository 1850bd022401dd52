/** The small random transducer writes nonsense, but that nonsense must be the same however it is scheduled. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join as joinPath } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { Runtime, type RuntimeOptions } from '../../dist/cluster-runtime/runtime.js';
import { RunningJobs } from '../../dist/cluster-runtime/scheduling/running-jobs.js';
import { excerpt, join, seededRandom } from '../support/sounds.js';
import { recording } from '../support/speech.js';
import { smallTransducerBundle } from '../support/transducer.js';
import { randomPolicy, results, STREAMS } from './determinism.js';
import { open, usePolicy } from './support.js';

const folder = mkdtempSync(joinPath(tmpdir(), 'backpass-test-'));
const model = joinPath(folder, 'small.backpass');
writeFileSync(model, smallTransducerBundle());
afterAll(() => rmSync(folder, { recursive: true }));

const long = join(...['austen-0870', 'austen-0880'].map((id) => excerpt(recording(id).samples, 0.3, 6)));
const JOBS = [
  ...STREAMS.map((samples) => ({ samples, language: 'en' })),
  { samples: long, language: 'de' },
  { samples: STREAMS[0], language: 'auto' },
];

/** Each stream is cut off once in mid-word. */
async function hearAll(options: RuntimeOptions, pace: 'live' | 'upload') {
  const runtime = await Runtime.start({ model, maxSessions: JOBS.length, ...options });
  const streams = JOBS.map(async ({ samples, language }) => {
    const { session, events, finished } = open(runtime, { graph: true, language }, pace);
    session.write(samples.subarray(0, 14_000));
    session.finalize();
    session.write(samples.subarray(14_000));
    session.end();
    await finished;
    expect(events.at(-1)).toEqual({ type: 'done' });
    return results(events);
  });
  return Promise.all(streams).finally(() => runtime.close());
}

let expected: Awaited<ReturnType<typeof hearAll>>;
beforeAll(async () => {
  const { POLICY } = await import('../../dist/cluster-runtime/scheduling/policy.js');
  const batchSize = vi.spyOn(POLICY, 'blockBatchSize').mockReturnValue(1);
  expected = await hearAll({ workers: 1 }, 'upload');
  batchSize.mockRestore();
});

it('writes words in order, in the script of the language that was given', () => {
  const { words, utterances } = expected[3];
  expect(words.length).toBeGreaterThan(3);
  expect(words.every((word, index) => word.start >= (words[index - 1]?.end ?? 0) && word.end > word.start)).toBe(true);
  expect(utterances.map(({ text }) => text).join()).not.toMatch(/д/);
  expect(new Set(utterances.map(({ language }) => language))).toEqual(new Set(['de']));
});

it("gives the same results when several sessions' blocks share the encoder, in WebAssembly and above 2 GiB", async () => {
  const start = vi.spyOn(RunningJobs.prototype, 'start');
  onTestFinished(() => start.mockRestore());
  expect(await hearAll({ workers: 1, kernels: 'wasm', firstAddress: 2.5 * 2 ** 30 }, 'upload')).toEqual(expected);
  expect(start.mock.calls.some(([, , , order]) => order.type === 'blocks' && order.jobs.length > 1)).toBe(true);
});

it('gives them live too, on three workers that are scheduled at random', async () => {
  usePolicy(randomPolicy(seededRandom(7)));
  expect(await hearAll({ workers: 3, firstAddress: 2 ** 31 }, 'live')).toEqual(expected);
});

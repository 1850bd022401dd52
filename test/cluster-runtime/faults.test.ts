import { beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { Runtime, type RuntimeOptions } from '../../dist/cluster-runtime/runtime.js';
import { DEFAULT_POLICY } from '../../dist/cluster-runtime/scheduling/policy.js';
import type { SessionEvent } from '../../dist/cluster-runtime/session/events.js';
import { startWorker } from '../../dist/cluster-runtime/startup/worker-threads.js';
import { recording } from '../support/speech.js';
import { open, recognize } from './support.js';

const { samples } = recording('go-forward');
const FAULTY_WORKER = new URL('faulty-worker.js', import.meta.url);
const MARKED = { pauseMs: 777 };
/** Long enough for a loaded machine. Only the tests of a hang wait for it. */
const HANG_MS = 4000;

const utterancesOf = (events: SessionEvent[]) => events.filter(({ type }) => type === 'utterance');

async function start(options: RuntimeOptions, sabotage?: object) {
  const onWorkerFailure = vi.fn();
  const sabotaged = (setup) => startWorker({ ...setup, sabotage: { ...sabotage, ...MARKED } }, FAULTY_WORKER);
  const runtime = await Runtime.start({
    workers: 2,
    onWorkerFailure,
    ...(sabotage && { startWorker: sabotaged }),
    ...options,
  });
  onTestFinished(() => runtime.close());
  return { runtime, onWorkerFailure, freeBytes: runtime.memory.freeBytes };
}

let expected: SessionEvent[];
beforeAll(async () => {
  const runtime = await Runtime.start({ workers: 1 });
  expected = utterancesOf(await recognize(runtime, samples).finally(() => runtime.close()));
  expect(expected).toHaveLength(1);
});

/** Both workers are back, give the right words, and have left no memory taken. */
async function expectRecovery({ runtime, freeBytes }: Awaited<ReturnType<typeof start>>): Promise<void> {
  await vi.waitFor(() => expect(runtime.status.workersInService).toBe(2), 60_000);
  const both = await Promise.all([recognize(runtime, samples), recognize(runtime, samples)]);
  expect(both.map(utterancesOf)).toEqual([expected, expected]);
  expect(runtime.memory.freeBytes).toBe(freeBytes);
}

it.each([
  ['throws', 'chunk', 'A made-up fault'],
  ['traps', 'block', 'out of bounds'],
  ['exits', 'block', 'has stopped'],
  ['hangs', 'chunk', 'hangs'],
])('replaces a worker that %s in a %s, and only its session notices', async (fault, place, cause) => {
  const policy = { ...DEFAULT_POLICY, batchSize: () => 1 };
  const server = await start({ policy, hangMs: fault === 'hangs' ? HANG_MS : 100_000 }, { fault, place });
  const [victim, other] = await Promise.all([
    recognize(server.runtime, samples, MARKED),
    recognize(server.runtime, samples),
  ]);
  expect(victim.at(-1)).toMatchObject({ type: 'error', error: { message: expect.stringContaining(cause) } });
  expect(utterancesOf(other)).toEqual(expected);
  await expectRecovery(server);
  expect(server.onWorkerFailure).toHaveBeenCalledOnce();
});

it('spares the other sessions of a batch in which one throws', async () => {
  const policy = { ...DEFAULT_POLICY, batchSize: () => 4 };
  const server = await start({ policy }, { fault: 'throws', place: 'chunk' });
  const [victim, other] = await Promise.all([
    recognize(server.runtime, samples, MARKED),
    recognize(server.runtime, samples),
  ]);
  expect([victim.at(-1)?.type, utterancesOf(other)]).toEqual(['error', expected]);
  await expectRecovery(server);
});

it.each(['traps', 'exits', 'hangs'])(
  'leaves no leader waiting for a helper that %s with a part in hand',
  async (fault) => {
    const server = await start(
      { clusters: 2, hangMs: fault === 'hangs' ? HANG_MS : 100_000 },
      { fault, place: 'part' },
    );
    // A helper gets a part only if it is on a core in time.
    let events: SessionEvent[] = [];
    for (let round = 0; round < 30 && events.at(-1)?.type !== 'error'; round++)
      events = await recognize(server.runtime, samples);
    expect(events.at(-1)?.type).toBe('error');
    await vi.waitFor(() => expect(server.onWorkerFailure).toHaveBeenCalledTimes(2), 60_000);
    await expectRecovery(server);
  },
);

it('loses no session with a worker that dies idle, and keeps trying to start another', async () => {
  let refusals = 1;
  const reluctant = async (setup) =>
    setup.isReplacement && refusals-- > 0 ? Promise.reject(new Error('No thread.')) : startWorker(setup);
  const { runtime, onWorkerFailure } = await start({ workers: 1, startWorker: reluctant });
  const { session, events, finished } = open(runtime);
  session.write(samples.subarray(0, 20_000));
  await session.caughtUp();
  await runtime.pool.workers[0].thread.stop();
  expect(runtime.status.takesSessions).toBe(false);
  session.write(samples.subarray(20_000));
  session.end();
  await finished;
  expect(utterancesOf(events)).toEqual(expected);
  expect(onWorkerFailure.mock.calls.map(([{ message }]) => message)).toEqual(['The worker has stopped.', 'No thread.']);
});

it('refuses the one session that the shared memory has no room for', async () => {
  const server = await start({});
  const { runtime } = server;
  const earlier = open(runtime);
  earlier.session.write(samples);
  await earlier.session.caughtUp();
  const rest = runtime.memory.allocate(runtime.memory.freeBytes - 2 ** 20, 'the test');
  expect((await recognize(runtime, samples)).at(-1)).toMatchObject({ error: { name: 'CapacityError' } });
  earlier.session.end();
  await earlier.finished;
  expect(utterancesOf(earlier.events)).toEqual(expected);
  runtime.memory.release(rest);
  await expectRecovery(server);
});

it('keeps one copy of a vocabulary for all sessions, and frees it with the last', async () => {
  const { runtime, freeBytes } = await start({ workers: 1 });
  const sessions = [open(runtime).session, open(runtime).session];
  await sessions[0].configureVocabulary({ phrases: ['go forward'] });
  const withOne = runtime.memory.freeBytes;
  await sessions[1].configureVocabulary({ phrases: ['go forward'] });
  sessions[0].close();
  expect([runtime.memory.freeBytes, withOne < freeBytes]).toEqual([withOne, true]);
  sessions[1].close();
  expect(runtime.memory.freeBytes).toBe(freeBytes);
});

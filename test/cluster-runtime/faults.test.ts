import { expect, it } from 'vitest';
import { startWorker } from '../../dist/cluster-runtime/startup/worker-threads.js';
import {
  expectRecovery,
  MARKED,
  samples,
  start,
  testHelperFaults,
  testWorkerFaults,
  usualUtterances,
  utterancesOf,
} from './faults.js';
import { open, recognize, usePolicy } from './support.js';

// test/system/long has the other faults.
testWorkerFaults([
  ['throws', 'chunk', 'A made-up fault'],
  ['traps', 'block', 'out of bounds'],
]);
testHelperFaults(['hangs']);

it('spares the other sessions of a batch in which one throws', async () => {
  usePolicy({ batchSize: () => 4 });
  const server = await start({}, { fault: 'throws', place: 'chunk' });
  const [victim, other] = await Promise.all([
    recognize(server.runtime, samples, MARKED),
    recognize(server.runtime, samples),
  ]);
  expect([victim.at(-1)?.type, utterancesOf(other)]).toEqual(['error', await usualUtterances()]);
  await expectRecovery(server);
});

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
  expect(utterancesOf(events)).toEqual(await usualUtterances());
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
  expect(utterancesOf(earlier.events)).toEqual(await usualUtterances());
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

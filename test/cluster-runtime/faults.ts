import { once } from 'node:events';
import { expect, it, onTestFinished, vi } from 'vitest';
import { Runtime, type RuntimeOptions } from '../../dist/cluster-runtime/runtime.js';
import type { SessionEvent } from '../../dist/cluster-runtime/session/events.js';
import { startWorker } from '../../dist/cluster-runtime/startup/worker-threads.js';
import { recording } from '../support/speech.js';
import { stopClocks } from '../support/time.js';
import { recognize, usePolicy } from './support.js';

export const { samples } = recording('go-forward');
const FAULTY_WORKER = new URL('faulty-worker.js', import.meta.url);
export const MARKED = { pauseMs: 777 };
/** For a test that stops the clocks. The others never reach their limit. */
const HANG_MS = 4000;

export const utterancesOf = (events: SessionEvent[]) => events.filter(({ type }) => type === 'utterance');

export async function start(options: RuntimeOptions, sabotage?: object) {
  const onWorkerFailure = vi.fn();
  const sabotaged = (setup) => startWorker({ ...setup, sabotage: { ...sabotage, ...MARKED } }, FAULTY_WORKER);
  const runtime = await Runtime.start({
    workers: 2,
    hangMs: 1_000_000,
    onWorkerFailure,
    ...(sabotage && { startWorker: sabotaged }),
    ...options,
  });
  onTestFinished(() => runtime.close());
  return { runtime, onWorkerFailure, freeBytes: runtime.memory.freeBytes };
}

let usual: SessionEvent[] | undefined;

/** What a healthy worker gives for `samples`. */
export async function usualUtterances(): Promise<SessionEvent[]> {
  if (usual) return usual;
  const runtime = await Runtime.start({ workers: 1 });
  usual = utterancesOf(await recognize(runtime, samples).finally(() => runtime.close()));
  expect(usual).toHaveLength(1);
  return usual;
}

/** Both workers are back, give the right words, and have left no memory taken. */
export async function expectRecovery({ runtime, freeBytes }: Awaited<ReturnType<typeof start>>): Promise<void> {
  await expect.poll(() => runtime.status.workersInService).toBe(2);
  const both = await Promise.all([recognize(runtime, samples), recognize(runtime, samples)]);
  const expected = await usualUtterances();
  expect(both.map(utterancesOf)).toEqual([expected, expected]);
  expect(runtime.memory.freeBytes).toBe(freeBytes);
}

export function nextHang(): Promise<unknown> {
  const channel = new BroadcastChannel('hangs');
  onTestFinished(() => channel.close());
  return once(channel, 'message');
}

/** Only while no healthy worker has a job, or that would count as a hang too. */
async function passTimeUntil(isOver: () => boolean): Promise<void> {
  while (!isOver()) await vi.advanceTimersByTimeAsync(HANG_MS);
  vi.useRealTimers();
}

export function testWorkerFaults(faults: [fault: string, place: string, cause: string][]) {
  it.each(faults)('replaces a worker that %s in a %s, and only its session notices', async (fault, place, cause) => {
    const expected = await usualUtterances();
    usePolicy({ batchSize: () => 1 });
    const hangs = fault === 'hangs';
    if (hangs) stopClocks('intervals');
    const server = await start(hangs ? { hangMs: HANG_MS } : {}, { fault, place });
    const hang = nextHang();
    const [victim, other] = [recognize(server.runtime, samples, MARKED), recognize(server.runtime, samples)];
    expect(utterancesOf(await other)).toEqual(expected);
    if (hangs) await hang.then(() => passTimeUntil(() => server.runtime.status.workersInService < 2));
    expect((await victim).at(-1)).toMatchObject({ type: 'error', error: { message: expect.stringContaining(cause) } });
    await expectRecovery(server);
    expect(server.onWorkerFailure).toHaveBeenCalledOnce();
  });
}

export function testHelperFaults(faults: string[]) {
  it.each(faults)('leaves no leader waiting for a helper that %s with a part in hand', async (fault) => {
    const hangs = fault === 'hangs';
    if (hangs) stopClocks('intervals', 'timeouts');
    const server = await start({ clusters: 2, ...(hangs && { hangMs: HANG_MS }) }, { fault, place: 'part' });
    const failures = () => server.onWorkerFailure.mock.calls.length;
    const hang = hangs && nextHang().then(() => passTimeUntil(() => failures() >= 2));
    // A helper gets a part only if it is on a core in time.
    let events: SessionEvent[] = [];
    while (events.at(-1)?.type !== 'error') events = await recognize(server.runtime, samples);
    expect(events.at(-1)?.type).toBe('error');
    await hang;
    await expect.poll(failures).toBe(2);
    await expectRecovery(server);
  });
}

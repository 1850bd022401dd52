import { setImmediate as settle } from 'node:timers/promises';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import type { Order, Report } from '../../cluster-runtime/jobs.js';
import { POLICY, type Request } from '../../cluster-runtime/scheduling/policy.js';
import { defaultClusterCount, Pool } from '../../cluster-runtime/scheduling/pool.js';
import { Scheduler } from '../../cluster-runtime/scheduling/scheduler.js';
import { CELL, openSlots, slotBytes } from '../../cluster-runtime/work-sharing/slot.js';
import { Heap } from '../../engine/memory/heap.js';
import { stopClocks } from '../support/time.js';

const FRAME_MS = 24;
const GATHER_MS = POLICY.gatherFrames(1) * FRAME_MS;
const HANG_MS = 10_000;
const [LIVE, UPLOAD] = [true, false];

function nameOf(order: Order): string {
  if (order.type === 'chunks') return `chunks ${order.jobs.map(({ session }) => session).join(' ')}`;
  if (order.type === 'help' && order.staysAwake) return 'help, awake';
  return order.type === 'blocks'
    ? `${order.jobs[0].step ?? 'block'} ${order.jobs.map(({ session }) => session).join(' ')}`
    : order.type;
}

/** Workers that do nothing until they are told to. */
function start(count: number, clusterCount = 1) {
  stopClocks('performance', 'timeouts', 'intervals');
  const orders: string[][] = Array.from({ length: count }, () => []);
  const reporters: ((report: Report) => void)[] = [];
  const threads = orders.map((received, index) => ({
    send: (order: Order) => void received.push(nameOf(order)),
    listen(listener: (report: Report) => void) {
      reporters[index] = listener;
    },
    stop: async () => {},
  }));
  const slots = openSlots(Heap.create(2 ** 18), { address: 0, bytes: slotBytes(count) });
  const onWorkerFailure = vi.fn();
  const options = { hangMs: HANG_MS, onWorkerFailure, startWorker: async ({ index }) => threads[index] };
  const setups = threads.map((_, index) => ({ index }));
  const scheduler = new Scheduler(new Pool(threads, setups as never, slots, clusterCount), FRAME_MS, options);
  onTestFinished(() => scheduler.close());

  const ask = (kind: Request['kind'], session: number, isLive: boolean, ageMs = 0, mayJoin = false) => {
    const source = {
      takeChunks: () => ({ session }),
      takeBlock: () => ({ session, settings: { blockMs: 0 } }),
      takePreview: () => ({ session, step: 'preview' }),
      finishPreview: vi.fn(),
      finishChunks: vi.fn(),
      finishBlock: vi.fn(),
      returnChunks: vi.fn(),
    };
    scheduler.request(source as never, { kind, isLive, mayJoin, arrivedAt: performance.now() - ageMs });
    return source;
  };
  /** What each worker has been sent since the last look, after this much time. */
  const seen = async (afterMs = 0, readsMail = true) => {
    await settle();
    await vi.advanceTimersByTimeAsync(afterMs);
    return orders.map((received, index) => {
      const mail = readsMail && slots[index].mailbox.take();
      return [...received.splice(0), ...(mail ? [`mail: ${nameOf(mail)}`] : [])];
    });
  };
  const finishChunks = (worker: number, isUrgent: boolean) =>
    reporters[worker]({ type: 'chunks', outcomes: [], isUrgent });
  const finishBlock = (worker: number, count = 1) =>
    reporters[worker]({ type: 'blocks', outcomes: Array(count).fill({ events: [] }) });
  return { scheduler, slots, reporters, onWorkerFailure, ask, seen, finishChunks, finishBlock };
}

describe('the queue', () => {
  it('serves live streams by age and in batches, before an upload that asked first', async () => {
    const { ask, seen, finishChunks } = start(1);
    ask('chunks', 9, UPLOAD, 500);
    for (const session of [1, 2, 3, 4, 5]) ask('chunks', session, LIVE, 10 * session);
    for (const order of ['chunks 5 4 3 2', 'chunks 1', 'chunks 9']) {
      expect(await seen()).toEqual([[order]]);
      finishChunks(0, true);
    }
  });

  it('takes a long queue of blocks in batches, of those that may join one, and charges each its share', async () => {
    const { ask, seen, finishBlock } = start(1);
    const sources = [0, 1, 2, 3, 4].map((session) => ask('block', session, LIVE, 100 - session, session !== 1));
    expect(await seen(90)).toEqual([['block 0 2 3']]);
    finishBlock(0, 3);
    expect(sources[2].finishBlock).toHaveBeenCalledWith({ events: [] }, 30);
    expect(await seen()).toEqual([['block 1']]);
  });

  it('starves no upload', () => {
    const deadline = (isLive: boolean) => POLICY.deadline({ kind: 'chunks', isLive, arrivedAt: 5000 }, 3000);
    expect(deadline(UPLOAD)).toBeLessThan(deadline(LIVE));
  });

  it("keeps a worker from the uploads' blocks for as long as a live stream is open", async () => {
    const fansOut = vi.spyOn(POLICY, 'fansOut').mockReturnValue(false);
    onTestFinished(() => fansOut.mockRestore());
    const { scheduler, ask, seen, finishChunks } = start(2);
    const live = ask('chunks', 0, LIVE);
    await seen();
    finishChunks(0, true);
    for (const session of [1, 2]) ask('block', session, UPLOAD);
    expect(await seen()).toEqual([['block 1'], []]);
    scheduler.forget(live as never, 0);
    expect(await seen()).toEqual([['forget'], ['forget', 'block 2']]);
  });
});

describe('the server is late', () => {
  /** What the load is told when chunks interrupt a block that had waited `waitMs`, while another block waits or not. */
  async function latenessAfter(waitMs: number, otherWaitMs?: number) {
    const { scheduler, ask, seen } = start(1);
    ask('block', 0, LIVE, waitMs);
    await seen();
    const started = vi.spyOn(scheduler.load, 'liveJobStarted');
    if (otherWaitMs) ask('block', 1, LIVE, otherWaitMs);
    ask('chunks', 2, LIVE);
    await seen(GATHER_MS);
    return started.mock.calls.map(([latenessMs]) => latenessMs);
  }

  it('while very late blocks queue, though chunks are on time', async () => {
    expect(await latenessAfter(1100, 1000)).toEqual([1100]);
  });

  it.each([
    ['a shorter wait of the blocks', 900, 800],
    ['a queue that has drained', 1100, undefined],
    ['the wait for one long block', 0, 5000],
  ])('not for %s', async (_, waitMs, otherWaitMs) => {
    expect(await latenessAfter(waitMs, otherWaitMs)).toEqual([GATHER_MS]);
  });
});

describe('with no worker idle', () => {
  it('live chunks gather, and then interrupt a block ahead of an older block', async () => {
    const { ask, seen } = start(1);
    ask('block', 0, LIVE);
    await seen();
    ask('block', 1, LIVE, 200);
    ask('chunks', 2, LIVE);
    ask('chunks', 9, UPLOAD, 5000);
    expect(await seen(GATHER_MS - 1)).toEqual([[]]);
    ask('chunks', 3, LIVE);
    expect(await seen(1)).toEqual([['mail: chunks 2 3']]);
  });

  it("a full batch goes at once: to an upload's worker, then to the latest block's", async () => {
    const { ask, seen } = start(3);
    ask('block', 0, LIVE, 100);
    ask('block', 1, LIVE, 50);
    ask('chunks', 9, UPLOAD);
    expect(await seen()).toEqual([['block 0'], ['block 1'], ['chunks 9']]);
    for (let session = 10; session < 18; session++) ask('chunks', session, LIVE);
    expect(await seen()).toEqual([[], ['mail: chunks 14 15 16 17'], ['mail: chunks 10 11 12 13']]);
  });

  it('chunks go by message to a worker whose block has just ended, which is idle only after them', async () => {
    const { ask, seen, slots, finishBlock, finishChunks } = start(1);
    ask('block', 0, LIVE);
    await seen();
    slots[0].mailbox.close();
    ask('chunks', 1, LIVE, GATHER_MS);
    expect(await seen()).toEqual([['chunks 1']]);
    finishBlock(0);
    ask('block', 2, LIVE);
    expect(await seen()).toEqual([[]]);
    finishChunks(0, true);
    expect(await seen()).toEqual([['block 2']]);
  });

  it("interruptions count neither as a block's time nor towards its limit", async () => {
    const { ask, seen, finishBlock, finishChunks, onWorkerFailure } = start(1);
    const block = ask('block', 0, LIVE);
    await seen(100);
    for (const session of [1, 2, 3]) {
      ask('chunks', session, LIVE, GATHER_MS);
      await seen(HANG_MS / 2);
      finishChunks(0, true);
    }
    await seen(50);
    finishBlock(0);
    expect(block.finishBlock).toHaveBeenCalledWith({ events: [] }, 150);
    expect(onWorkerFailure).not.toHaveBeenCalled();
  });

  it('a worker that dies fails both of its jobs', async () => {
    const { ask, seen, reporters } = start(1);
    const block = ask('block', 0, LIVE);
    const chunks = ask('chunks', 1, LIVE);
    await seen(GATHER_MS);
    const error = new Error('Dead.');
    reporters[0]({ type: 'death', error });
    await seen();
    expect([block.finishBlock.mock.calls[0][0], chunks.finishChunks.mock.calls[0][0]]).toMatchObject([
      { error },
      { error },
    ]);
  });

  it('a block that hangs is found out, and the chunks that it never let in are unharmed', async () => {
    const { ask, seen } = start(1);
    const block = ask('block', 0, LIVE);
    const chunks = ask('chunks', 1, LIVE);
    await seen(HANG_MS + 1000, false);
    expect(block.finishBlock.mock.calls).toMatchObject([[{ error: { message: 'The worker hangs.' } }, GATHER_MS]]);
    expect(chunks.returnChunks).toHaveBeenCalledOnce();
    expect(chunks.finishChunks).not.toHaveBeenCalled();
  });
});

describe('previews', () => {
  it('come after all other jobs, the one that has waited longest first, and count as no load', async () => {
    const { scheduler, ask, seen, finishBlock } = start(1);
    ask('preview', 0, LIVE, 5000);
    ask('preview', 1, LIVE, 9000);
    ask('block', 2, UPLOAD);
    expect(scheduler.queueDepth).toBe(1);
    for (const order of ['block 2', 'preview 1', 'preview 0']) {
      expect(await seen(1000)).toEqual([[order]]);
      finishBlock(0);
    }
    expect(scheduler.load.busy.share(performance.now())).toBe(0);
    expect(scheduler.load.stepAt(performance.now())).toBe(0);
  });

  it('let live chunks in, and are given up for a block that finds no worker', async () => {
    const { ask, seen, slots, finishChunks } = start(1);
    ask('preview', 0, LIVE);
    await seen();
    ask('chunks', 1, LIVE, GATHER_MS);
    ask('preview', 2, LIVE);
    expect(await seen()).toEqual([['mail: chunks 1']]);
    finishChunks(0, true);
    expect(slots[0].cells[CELL.isAbandoned]).toBe(0);
    ask('block', 1, LIVE);
    await seen();
    expect(slots[0].cells[CELL.isAbandoned]).toBe(1);
  });
});

describe('an idle worker', () => {
  it('helps an upload, and is taken back for a job of its own', async () => {
    const { ask, seen } = start(2);
    ask('chunks', 0, UPLOAD);
    expect(await seen()).toEqual([['chunks 0'], ['help']]);
    ask('chunks', 1, LIVE);
    expect(await seen()).toEqual([[], ['chunks 1']]);
  });

  it.each([
    [1, [['chunks 0'], [], [], []]],
    [2, [['chunks 0'], ['help, awake'], [], []]],
    [4, [['chunks 0'], ['help, awake'], ['help, awake'], ['help, awake']]],
  ])("joins a live stream's chunks only to bring its cluster's shard, with %i clusters", async (clusters, orders) => {
    const { ask, seen } = start(4, clusters);
    ask('chunks', 0, LIVE);
    expect(await seen()).toEqual(orders);
  });

  it('sleeps between their shard jobs unless the server is quiet', async () => {
    const { scheduler, ask, seen } = start(2, 2);
    scheduler.load.busy.jobEnded(3000, performance.now());
    ask('chunks', 0, LIVE);
    expect(await seen()).toEqual([['chunks 0'], ['help']]);
  });
});

it('has more clusters in a larger pool', () => {
  expect([1, 2, 3, 4, 8, 9, 16, 256, 1000].map(defaultClusterCount)).toEqual([1, 1, 1, 2, 2, 3, 4, 16, 16]);
});

it('takes no worker for hung while its job makes progress, however slowly', async () => {
  const { ask, seen, slots, onWorkerFailure } = start(1);
  ask('block', 0, UPLOAD);
  for (let step = 0; step < 10; step++) {
    await seen(0.9 * HANG_MS);
    slots[0].cells[CELL.steps]++;
  }
  expect(onWorkerFailure).not.toHaveBeenCalled();
  await seen(1.1 * HANG_MS);
  expect(onWorkerFailure).toHaveBeenCalledWith(new Error('The worker hangs.'));
});

import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { Report, WorkerSetup, WorkerThread } from '../jobs.js';

/** Each worker reserves up to 100 MB of the 2 GiB that can be addressed, and the sessions need the rest. */
const MAX_DEFAULT_WORKERS = 8;

export function defaultWorkerCount(): number {
  return Math.min(availableParallelism(), MAX_DEFAULT_WORKERS);
}

/** Resolves once the worker can take jobs. If it dies, its jobs fail from then on. */
export async function startWorker(setup: WorkerSetup): Promise<WorkerThread> {
  // The parent's own flags, such as --input-type, may make no sense for a worker.
  const worker = new Worker(new URL('worker-main.js', import.meta.url), { workerData: setup, execArgv: [] });
  await once(worker, 'message');

  let death: Error | undefined;
  let report = (_report: Report): void => {};
  const die = (error: Error): void => {
    death ??= error;
    report({ type: 'death', error: death });
  };
  worker.on('message', (message: Report) => report(message));
  worker.on('error', die);
  worker.on('exit', () => die(new Error('The worker has stopped.')));

  return {
    send(order) {
      const error = death;
      if (!error) worker.postMessage(order);
      else if (order.type === 'chunks' || order.type === 'block') queueMicrotask(() => die(error));
    },
    listen(listener) {
      report = listener;
    },
    stop: async () => void (await worker.terminate()),
  };
}

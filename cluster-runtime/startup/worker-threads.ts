import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { Report, WorkerSetup, WorkerThread } from '../jobs.js';
import { usableCores } from './cores.js';

/** With the built-in network a worker reserves 113 MB of the 4 GiB that can be addressed, and the sessions need the rest. */
const MAX_DEFAULT_WORKERS = 8;

export function defaultWorkerCount(): number {
  return Math.min(Math.max(1, Math.round(usableCores())), MAX_DEFAULT_WORKERS);
}

const WORKER_MAIN = new URL('worker-main.js', import.meta.url);
/** A job's objects die young. By default V8 would let them spread over 48 MB. */
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 6 };

/** Resolves once the worker can take jobs. */
export async function startWorker(setup: WorkerSetup, program: URL = WORKER_MAIN): Promise<WorkerThread> {
  // The parent's own flags, such as --input-type, may make no sense for a worker.
  const worker = new Worker(program, { workerData: setup, execArgv: [], resourceLimits: RESOURCE_LIMITS });
  await once(worker, 'message');

  let death: Report | undefined;
  let report = (_report: Report): void => {};
  const die = (error: Error): void => {
    if (death) return;
    death = { type: 'death', error };
    report(death);
  };
  worker.on('message', (message: Report) => report(message));
  worker.on('error', die);
  worker.on('exit', () => die(new Error('The worker has stopped.')));

  return {
    send: (order) => worker.postMessage(order),
    listen(listener) {
      report = listener;
      if (death) listener(death);
    },
    stop: async () => void (await worker.terminate()),
  };
}

import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { Forget, JobResult, WorkerSetup, WorkerThread } from '../jobs.js';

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
  let finishJob = (_result: JobResult): void => {};
  const die = (error: Error): void => {
    death ??= error;
    finishJob({ events: [], error: death });
  };
  worker.on('message', (result: JobResult) => finishJob(result));
  worker.on('error', die);
  worker.on('exit', () => die(new Error('The worker has stopped.')));

  return {
    run: (job) =>
      new Promise((resolve) => {
        finishJob = resolve;
        if (death) die(death);
        else worker.postMessage(job);
      }),
    forget: (session) => worker.postMessage({ type: 'forget', session } satisfies Forget),
    stop: async () => void (await worker.terminate()),
  };
}

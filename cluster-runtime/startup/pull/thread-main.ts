import { parentPort, workerData } from 'node:worker_threads';
import { toError } from '../../errors.js';
import { runPull } from './job.js';
import type { PullReport } from './pull.js';
import { PullError } from './pull-error.js';

/** A report for each chunk would only flood the other thread. */
const PROGRESS_STEPS = 1000;

const report = (message: PullReport): void => parentPort?.postMessage(message);
let lastStep = -1;

function progress(bytes: number): void {
  const step = Math.floor((PROGRESS_STEPS * bytes) / workerData.model.files.weights.bytes);
  if (step !== lastStep) report({ type: 'progress', bytes });
  lastStep = step;
}

runPull(workerData, { note: (text) => report({ type: 'note', text }), progress }).then(
  () => report({ type: 'done' }),
  (error) => {
    const fault = error instanceof PullError ? error.fault : 'disk';
    report({ type: 'failure', fault, message: toError(error).message });
  },
);

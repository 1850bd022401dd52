import { parentPort, workerData } from 'node:worker_threads';
import { JobRunner } from '../job-runner.js';
import type { Forget, Job } from '../jobs.js';

const runner = new JobRunner(workerData);
parentPort?.on('message', (message: Job | Forget) => {
  if (message.type === 'forget') runner.forget(message.session);
  else parentPort?.postMessage(runner.run(message));
});
parentPort?.postMessage('ready');

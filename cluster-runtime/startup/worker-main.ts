import { parentPort, workerData } from 'node:worker_threads';
import { JobRunner } from '../job-runner.js';
import type { Order } from '../jobs.js';

const runner = new JobRunner(workerData, (report) => parentPort?.postMessage(report));
parentPort?.on('message', (order: Order) => runner.obey(order));
parentPort?.postMessage('ready');

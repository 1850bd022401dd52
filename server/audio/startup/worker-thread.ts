import { Worker } from 'node:worker_threads';
import type { StartThread } from '../thread/messages.js';

export const startThread: StartThread = (onReply, onDeath) => {
  // The parent's own flags, such as --input-type, may make no sense for a worker.
  const worker = new Worker(new URL('worker-main.js', import.meta.url), { execArgv: [] });
  worker.on('message', onReply);
  worker.on('error', onDeath);
  worker.on('exit', () => onDeath(new Error('The decoder thread has stopped.')));
  return {
    send: (request) => worker.postMessage(request),
    stop: async () => void (await worker.terminate()),
  };
};

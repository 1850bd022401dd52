/** The child process of `ServerProcess`: a server that says what it has used whenever it is asked. */
import type { Runtime } from '../../../cluster-runtime/runtime.js';
import { startServer } from '../../hosting/serve.js';
import { describeError } from '../terminal.js';
import type { Greeting, Request, Usage } from './server-process.js';

let killCount = 0;

function answer(request: Request, { pool, status }: Runtime): Usage {
  if (request === 'kill a worker') pool.workers[killCount++ % pool.workers.length].thread.stop();
  const { user, system } = process.cpuUsage();
  const residentMb = process.memoryUsage.rss() / 1e6;
  return { seconds: performance.now() / 1000, cpuSeconds: (user + system) / 1e6, residentMb, status };
}

process.on('disconnect', () => process.exit());
const greeting: Greeting = await startServer(JSON.parse(process.argv[2])).then(
  ({ url, wyomingUrl, backend }) => {
    process.on('message', (request: Request) => process.send?.(answer(request, backend.service.runtime)));
    return { url, wyomingUrl };
  },
  (error) => ({ error: error.path ? `${error.path}: ${describeError(error)}` : describeError(error) }),
);
process.send?.(greeting);

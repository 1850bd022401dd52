/** The child process of `ServerProcess`: a server that says what it has used whenever it is asked. */
import { serve } from '../../serve.js';
import { describeError } from '../terminal.js';
import type { Greeting, Usage } from './server-process.js';

process.on('disconnect', () => process.exit());
process.on('message', () => {
  const { user, system } = process.cpuUsage();
  process.send?.({
    seconds: performance.now() / 1000,
    cpuSeconds: (user + system) / 1e6,
    residentMb: process.memoryUsage().rss / 1e6,
  } satisfies Usage);
});

const greeting: Greeting = await serve(JSON.parse(process.argv[2])).then(
  ({ url }) => ({ url }),
  (error) => ({ error: error.path ? `${error.path}: ${describeError(error)}` : describeError(error) }),
);
process.send?.(greeting);

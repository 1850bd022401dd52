import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';
import { serve } from '../../dist/server/index.js';
import { example } from '../clients/support/examples.js';
import { startProxy } from '../clients/support/proxy.js';

const DENO = fileURLToPath(new URL('node_modules/.bin/deno', import.meta.url));
const CLIENT = new URL('../../dist/clients/index.js', import.meta.url).href;

it("runs the manual's example for Deno across a drop", async () => {
  const server = await serve({ port: 0, workers: 1, quality: 'fast' });
  onTestFinished(() => server.close());
  const { url, traffic } = await startProxy(server.url, [{ up: 20_000 }]);
  const code = example('In Deno', url).replace('backpass/client', CLIENT);
  const env = { ...process.env, NO_COLOR: '1', DENO_NO_UPDATE_CHECK: '1' };
  const { stdout } = await promisify(execFile)(DENO, ['eval', '--no-config', '--no-remote', code], { env });
  expect(stdout).toMatch(/^0\.\d+ .*Go forward 10 meters\.\n$/i);
  expect(traffic).toHaveLength(2);
});

import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { DENO_RUN, MAIN } from '../../dist/bench/serve-process.js';
import { mockHub, mockProxy, SMALL_PINS, upTo } from '../cluster-runtime/pull/mock-hub.js';
import { runCli } from '../server/support/cli.js';
import { pullParakeet } from './parakeet.js';
import { DENO } from './runtimes.js';

const parakeet = await pullParakeet();

it('has pulled the real model', async (context) => {
  parakeet.skipIfRefused(context);
  const { stdout } = await runCli(['model', 'info', 'parakeet']);
  expect(stdout).toContain(parakeet.path);
  expect(stdout).toMatch(/^encoder +24 Conformer layers of 1024/m);
});

it('pulls the same bytes on Deno, past a stalled connection', async () => {
  const hub = await mockHub(upTo(100_000));
  const env = { ...hub.variables, HF_TOKEN: 'secret', HF_HUB_DOWNLOAD_TIMEOUT: '2', DENO_NO_UPDATE_CHECK: '1' };
  const args = [...DENO_RUN, `--preload=${SMALL_PINS}`, MAIN, 'model', 'info', 'parakeet'];
  const { stdout } = await promisify(execFile)(DENO, args, { env });
  expect(stdout).toMatch(/^family +transducer/m);
  expect(hub.starts).toContain(100_000);
  expect(hub.weightRequests.filter(({ headers }) => headers.authorization)).toEqual([]);
  expect(hub.hasOnlyTheBundle()).toBe(true);
});

it.each([
  ['Node', process.execPath, []],
  ['Deno', DENO, DENO_RUN],
])('asks HTTPS_PROXY for a tunnel on %s', async (_, program, flags) => {
  const [hub, proxy] = [await mockHub(), await mockProxy()];
  const { host } = new URL(hub.variables.HF_ENDPOINT);
  const { BACKPASS_CACHE } = hub.variables;
  const env = { BACKPASS_CACHE, HF_ENDPOINT: `https://${host}`, HTTPS_PROXY: proxy.url, DENO_NO_UPDATE_CHECK: '1' };
  // The mock speaks no TLS.
  const pulled = promisify(execFile)(program, [...flags, MAIN, 'model', 'pull', 'parakeet'], { env });
  await expect(pulled).rejects.toThrow(`Cannot download parakeet from ${host}`);
  expect(proxy.targets).toContain(host);
});

it('pulls for `model build`, and serves the adapted bundle with Parakeet', async () => {
  const hub = await mockHub();
  const variables = { ...hub.variables, NODE_OPTIONS: `--import=${SMALL_PINS}` };
  const [text, output] = [join(hub.cache, 'text.txt'), join(hub.cache, 'own.backpass')];
  writeFileSync(text, 'Go forward ten metres.\n');
  const built = await runCli(['model', 'build', '--text', text, '--model', 'parakeet', '--output', output], variables);
  expect(built.stdout).toMatch(/^name +own$.*^served with +parakeet$/ms);
  expect(hub.starts).toEqual([0]);
});

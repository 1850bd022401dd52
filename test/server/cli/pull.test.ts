import { readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { mockHub, SMALL_PINS, upTo } from '../../cluster-runtime/pull/mock-hub.js';
import { runCli, startCli } from '../support/cli.js';

const PULL = ['model', 'pull', 'parakeet'];
const FOLDER = fileURLToPath(new URL('../../fixtures/transducer', import.meta.url));
const small = (hub: { variables: object }) => ({ ...hub.variables, NODE_OPTIONS: `--import=${SMALL_PINS}` });

it("goes on at the next use where a killed process stopped, and takes that one's lock over", async () => {
  const hub = await mockHub(upTo(200_000));
  const fileOf = (ending: string) => hub.files().find((file) => file.endsWith(ending)) ?? '';
  const killed = startCli(PULL, small(hub));
  await expect.poll(() => fileOf('.checkpoint')).not.toBe('');
  killed.child.kill('SIGKILL');
  await killed.exited;
  expect(fileOf('.backpass')).toBe('');
  expect((await runCli(['model', 'list'], small(hub))).stdout).toMatch(/^neural +built in.*^parakeet +partly pulled/ms);

  utimesSync(join(hub.cache, fileOf('.lock')), 0, 0);
  const { stdout, stderr } = await runCli(['model', 'info', 'parakeet'], small(hub));
  expect([stdout, stderr]).toEqual([
    expect.stringMatching(/^name +parakeet/),
    expect.stringContaining('Going on from'),
  ]);
  expect(hub.starts[1]).toBeGreaterThan(0);
  expect(hub.hasOnlyTheBundle()).toBe(true);
});

it('pulls from a folder with no network, and replaces a damaged bundle', async () => {
  const hub = await mockHub();
  const offline = { ...small(hub), HF_HUB_OFFLINE: '1' };
  const path = (await runCli([...PULL, '--from', FOLDER], offline)).stdout.trim();
  expect(hub.hasOnlyTheBundle()).toBe(true);

  writeFileSync(path, readFileSync(path).subarray(0, 9000));
  expect((await runCli(['model', 'info', 'parakeet'], offline)).stderr).toContain('Run `backpass model pull parakeet`');
  expect((await runCli([...PULL, '--from', FOLDER], offline)).stderr).toContain('is damaged, and will be replaced');
  expect([hub.hasOnlyTheBundle(), hub.hubRequests]).toEqual([true, []]);
});

it.skipIf(process.platform === 'win32')('says so if the disk fills up, and leaves no bundle', async () => {
  const hub = await mockHub();
  const failed = await startCli(PULL, small(hub), ['sh', '-c', 'ulimit -f 40; "$@"', 'sh']).exited;
  expect(failed).toMatchObject({ exitCode: 1, stderr: expect.stringMatching(/has no room .* BACKPASS_CACHE/) });
  expect(hub.files().filter((file) => /\.(backpass|lock)$/.test(file))).toEqual([]);
});

it.each([
  [['neural'], 'neural is built in'],
  [['parakeet', '--from', FOLDER], /config\.json: it has \d+ bytes instead of 1153/],
])('refuses to pull %o', async (args, message) => {
  expect((await runCli(['model', 'pull', ...args])).stderr).toMatch(message);
});

import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { cpuLimit } from '../../cluster-runtime/startup/cores.js';

it.each([
  ['a container', '0::/', { 'cpu.max': '150000 100000\n' }, 1.5],
  ['one with no limit', '0::/', { 'cpu.max': 'max 100000\n' }, Infinity],
  ['a service in a limited slice', '0::/a/b', { 'a/cpu.max': '200000 100000', 'a/b/cpu.max': '400000 100000' }, 2],
  [
    'a container under version 1',
    '5:memory:/docker/f00\n4:cpu,cpuacct:/docker/f00',
    { 'cpu,cpuacct/cpu.cfs_quota_us': '300000\n', 'cpu,cpuacct/cpu.cfs_period_us': '100000\n' },
    3,
  ],
  ['one with no limit', '4:cpu:/', { 'cpu/cpu.cfs_quota_us': '-1\n', 'cpu/cpu.cfs_period_us': '100000\n' }, Infinity],
  ['a system with no control groups', '', {}, Infinity],
])('reads the CPU limit of %s', (_name, membership, limits, cores) => {
  const root = mkdtempSync(join(tmpdir(), 'cgroup-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const files = Object.entries(limits).map(([path, text]) => [`sys/fs/cgroup/${path}`, text]);
  for (const [path, text] of [...files, ['proc/self/cgroup', `${membership}\n`]]) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  expect(cpuLimit(root)).toBe(cores);
});

/** A program written against a release's exports, arguments, flags, routes or messages works in every later one. */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { Build } from './build.js';
import { fixture, ROOT, unzipBundle } from './fixtures.js';
import { serverFacts } from './server-surface.js';
import { commandFacts, exportFacts } from './surface.js';

const build = new Build(ROOT);
const folder = mkdtempSync(join(tmpdir(), 'backpass-release-'));
afterAll(() => rmSync(folder, { recursive: true }));

it.each([
  ['exports', () => exportFacts(build)],
  ['commands', () => commandFacts(build)],
  ['server', () => serverFacts(build, unzipBundle('sphinx-v2', folder))],
])('keeps all that %s.txt records of 5cba88f', async (name, observe) => {
  const recorded = readFileSync(fixture(`${name}.txt`), 'utf8')
    .trim()
    .split(/\r?\n/);
  const facts = new Set(await observe());
  expect(recorded.filter((fact) => !facts.has(fact))).toEqual([]);
});

it('has types that a program written against 5cba88f still compiles with', () => {
  const compiler = join(ROOT, 'node_modules/typescript/bin/tsc');
  const { status, stdout } = spawnSync(process.execPath, [compiler, '--project', fixture('consumer')], {
    encoding: 'utf8',
  });
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
});

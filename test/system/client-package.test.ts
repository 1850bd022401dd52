/** Packs `backpass-client`, and installs it in an empty folder as an app would. */
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { example } from '../clients/support/examples.js';
import { fixture, ROOT } from '../release/fixtures.js';
import { openServer } from '../server/support/shared-server.js';

const scratch = mkdtempSync(join(tmpdir(), 'backpass-'));
const app = join(scratch, 'app');
afterAll(() => rmSync(scratch, { recursive: true }));

const env = { PATH: process.env.PATH, HOME: scratch };
const run = async (command: string, ...args: string[]) =>
  (await promisify(execFile)(command, args, { cwd: app, env })).stdout;
const ofPackage = (code: string) => code.replaceAll('backpass/client', 'backpass-client');

beforeAll(async () => {
  mkdirSync(app);
  writeFileSync(join(app, 'package.json'), '{"type":"module"}');
  await run(process.execPath, join(ROOT, 'dist/scripts/pack-client.js'), scratch);
  await run('npm', 'pack', '--ignore-scripts', '--pack-destination', scratch, join(ROOT, 'node_modules/ws'));
  const tarballs = readdirSync(scratch).flatMap((name) => (name.endsWith('.tgz') ? join(scratch, name) : []));
  await run('npm', 'install', '--offline', '--no-audit', ...tarballs);
});

it('takes under 300 kB with ws, which is all that it needs', () => {
  const modules = join(app, 'node_modules');
  const { dependencies } = JSON.parse(readFileSync(join(modules, 'backpass-client/package.json'), 'utf8'));
  const entries = readdirSync(modules, { recursive: true }).map((name) => statSync(join(modules, `${name}`)));
  expect(Object.keys(dependencies)).toEqual(['ws']);
  expect(entries.reduce((sum, entry) => sum + (entry.isFile() ? entry.size : 0), 0)).toBeLessThan(300_000);
});

it('streams a file', async () => {
  const code = ofPackage(example('In Node', (await openServer()).url));
  expect(await run(process.execPath, '--input-type=module', '--eval', code)).toBe('Go forward 10 meters.\n');
});

it('has all the types of backpass/client, with no other package', async () => {
  for (const name of ['shapes.ts', 'tsconfig.json']) cpSync(fixture(`consumer/${name}`), join(app, name));
  const misuse = "// @ts-expect-error\nconnect('').on('turn', (turn) => turn.words[0].start satisfies string);\n";
  writeFileSync(join(app, 'client.ts'), ofPackage(readFileSync(fixture('consumer/client.ts'), 'utf8')) + misuse);
  const compiler = join(ROOT, 'node_modules/typescript/bin/tsc');
  expect(await run(process.execPath, compiler, '--skipLibCheck', 'false').catch(({ stdout }) => stdout)).toBe('');
});

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { recording } from '../../support/speech.js';
import { runCli } from '../support/cli.js';
import { API_KEY, keyedServer } from '../support/shared-server.js';

const folder = mkdtempSync(join(tmpdir(), 'backpass-test-'));
const server = await keyedServer();
afterAll(() => rmSync(folder, { recursive: true }));

const command = recording('go-forward').path;
const remotely = (...flags: string[]) =>
  runCli(['transcribe', '--url', server.url, '--api-key', API_KEY, ...flags, command]);

function saved(name: string, bytes: Uint8Array | string): string {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

it('takes lists on the command line, and says once what it guessed and left out', async () => {
  const flags = ['--workers', '1', '--format', 'tsv', '--boost', 'Meeturz=10,東京'];
  const { stdout, stderr } = await runCli(['transcribe', ...flags, command, command]);
  expect(stdout).toBe('go-forward\tgo forward ten meeturz\n'.repeat(2));
  expect(stderr.match(/guessed: Meeturz=M IY|"東京" is left out/g)).toHaveLength(2);
});

const LIST = 'stop\r\n\r\n  Go forward ten mètres \r\n';
it.each([
  ['UTF-8 with a mark', Buffer.from(`\ufeff${LIST}`)],
  ['UTF-16', Buffer.from(`\ufeff${LIST}`, 'utf16le')],
  ['a Windows code page', Buffer.from(LIST, 'latin1')],
])('sends a server the phrases of a file in %s', async (_name, bytes) => {
  expect((await remotely('--phrases', saved('list.txt', bytes))).stdout).toBe('Go forward ten mètres.\n');
});

it('fails rather than go on without a vocabulary or a key', async () => {
  const failure = (cause: string) => ({ exitCode: 1, stdout: '', stderr: expect.stringContaining(cause) });
  const grammar = ['--grammar', saved('bad.jsgf', '\n\npublic <a> = <b>;')];
  const once = { exitCode: 1, stdout: '', stderr: expect.stringMatching(/^backpass: \S+bad\.jsgf, line 3: .*\n$/) };
  expect(await remotely(...grammar, command)).toEqual(once);
  expect(await runCli(['transcribe', '--workers', '1', ...grammar, command])).toEqual(once);
  expect(await remotely('--phrases', 'absent.txt')).toEqual(failure('absent.txt'));
  expect(await remotely('--api-key', 'wrong')).toEqual(failure('--api-key'));
});

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { recording } from '../../support/speech.js';
import { runCli, startServer } from '../support/cli.js';

const folder = mkdtempSync(join(tmpdir(), 'backpass-test-'));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(name: string, bytes: Uint8Array | string): string {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

it('admits the keys in a file and no other, and sends the first from a file', async () => {
  const keys = saved(
    'keys.txt',
    Buffer.from('\ufeff# ours\r\nfirst-key\r\n\r\n second-key  # for tests\r\n', 'utf16le'),
  );
  const { url } = await startServer(['--api-key-file', keys]);
  const transcribe = (...flags: string[]) =>
    runCli(['transcribe', '--url', url, ...flags, recording('go-forward').path]);
  expect(await transcribe('--api-key-file', keys)).toMatchObject({ exitCode: 0, stderr: '' });
  expect(await transcribe('--api-key', 'second-key')).toMatchObject({ exitCode: 0, stderr: '' });
  expect(await transcribe('--api-key', 'keys.txt')).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(/warning: .*names a file.*--api-key-file.*401/s),
  });
});

it.each([
  ['# none yet\n', 'has no key'],
  ['good\nAPI_KEY=hush', 'line 2 is not a key'],
])('starts no server with the key file %j', async (text, cause) => {
  const { exitCode, stderr } = await runCli(['serve', '--port', '0', '--api-key-file', saved('bad.txt', text)]);
  expect([exitCode, stderr]).toEqual([1, expect.stringContaining(cause)]);
  expect(stderr).not.toContain('hush');
});

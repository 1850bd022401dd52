import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';
import { DENO_RUN, MAIN, startProgram } from '../../dist/bench/serve-process.js';
import { TestClient } from '../server/support/client.js';
import { describeEndToEnd } from '../server/support/end-to-end.js';
import { expectExampleToWork } from '../server/support/examples.js';
import { recording } from '../support/speech.js';
import { DENO } from './runtimes.js';

describeEndToEnd('deno', DENO);

it("serves inside the docs' own Deno server", () => expectExampleToWork('deno-server.js', [DENO, ...DENO_RUN]));

it('serves through Deno.serve by default, and transcribes in process and through a server', async () => {
  const server = await startProgram([DENO, ...DENO_RUN, MAIN, 'serve', '--port', '0', '--workers', '1']);
  onTestFinished(async () => void (await server.stop()));
  const env = { ...process.env, DENO_NO_UPDATE_CHECK: '1' };
  for (const flags of [
    ['--workers', '1'],
    ['--url', server.url],
  ]) {
    const args = [...DENO_RUN, MAIN, 'transcribe', ...flags, recording('go-forward').path];
    expect(await promisify(execFile)(DENO, args, { env })).toEqual({
      stdout: expect.stringMatching(/^go forward/i),
      stderr: '',
    });
  }
  expect(server.log()).toContain('"transport":"deno"');
});

it('runs the entry point of deploy/', async () => {
  const entry = fileURLToPath(new URL('../../deploy/deno.ts', import.meta.url));
  const variables = { PORT: '0', BACKPASS_API_KEY: 'key' };
  const server = await startProgram([DENO, ...DENO_RUN, entry], variables);
  onTestFinished(async () => void (await server.stop()));
  const client = await TestClient.connect(server.url, { headers: { authorization: 'Bearer key' } });
  expect((await client.send(readFileSync(recording('go-forward').path)).end()).text).toContain('go forward');
  expect(await server.stop()).toBe(0);
});

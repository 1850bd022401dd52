import { expect, it, onTestFinished } from 'vitest';
import { recording } from '../../support/speech.js';
import { s16le } from '../support/bytes.js';
import { runCli, startCli, startServer } from '../support/cli.js';
import { TestClient } from '../support/client.js';
import { at } from '../support/http.js';

it.each(['SIGINT', 'SIGTERM'] as const)('tells its clients and exits cleanly on %s', async (signal) => {
  const { child, url, exited } = await startServer();
  const client = await TestClient.connect(url);
  child.kill(signal);
  expect((await client.closed).code).toBe(1001);
  expect(client.messages).toMatchObject([{ type: 'ready' }, { type: 'error', code: 'shutting_down' }]);
  expect((await exited).exitCode).toBe(0);
});

it('starts, and says why, where Kubernetes has put an address into its variable for the port', async () => {
  const { child, output, exited } = startCli(['serve', '--port', '0', '--workers', '1'], {
    BACKPASS_PORT: 'tcp://127.0.0.1:80',
    BACKPASS_METRICS_PORT: 'tcp://127.0.0.1:81',
  });
  onTestFinished(() => void child.kill());
  await expect.poll(() => output.stdout).toContain('is listening');
  child.kill();
  const { exitCode, stderr } = await exited;
  expect(exitCode).toBe(0);
  expect(stderr.match(/BACKPASS_\w+(?==tcp\S+ is ignored.*enableServiceLinks)/g)?.sort()).toEqual([
    'BACKPASS_METRICS_PORT',
    'BACKPASS_PORT',
  ]);
});

it("takes the audio of a client of Vosk's that names no rate at --vosk-sample-rate", async () => {
  const { url } = await startServer(['--vosk-sample-rate', '16000']);
  const client = await TestClient.connect(at(url, '/vosk'));
  await client.send(s16le(recording('go-forward').samples), { eof: 1 }).closed;
  expect(client.messages.at(-1)).toMatchObject({ text: expect.stringMatching(/^go forward/) });
});

it('says that its port is taken, and exits', async () => {
  const { port } = new URL((await startServer()).url);
  expect(await runCli(['serve', '--port', port, '--workers', '1'])).toEqual({
    exitCode: 1,
    stdout: '',
    stderr: expect.stringMatching(new RegExp(`^backpass: .*port ${port}: the port is in use.*\n$`)),
  });
});

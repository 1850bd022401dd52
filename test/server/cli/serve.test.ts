import { once } from 'node:events';
import { expect, it, onTestFinished } from 'vitest';
import { runCli, startCli } from '../support/cli.js';
import { TestClient } from '../support/client.js';

async function startServer() {
  const server = startCli(['serve'], { BACKPASS_PORT: '0', BACKPASS_WORKERS: '1', BACKPASS_MAX_SESSIONS: '4' });
  onTestFinished(() => void server.child.kill());
  while (!server.output.stdout.includes('--live')) await once(server.child.stdout, 'data');
  return { ...server, url: server.output.stdout.match(/ws:\S+/)?.[0] ?? '' };
}

it('prints a command that works, and keeps the words out of its log', async () => {
  const { child, output, exited } = await startServer();
  const args = output.stdout.match(/node dist\/server\/cli\/main.js (.*)/)?.[1].split(' ') ?? [];
  expect(await runCli(args)).toMatchObject({ exitCode: 0, stdout: expect.stringContaining('consider') });
  child.kill();
  const { stderr } = await exited;
  const log = stderr
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line).msg);
  expect(log).toEqual(['listening', 'stream opened', 'stream finished', 'shutting down']);
  expect(stderr).not.toContain('consider');
});

it.each(['SIGINT', 'SIGTERM'] as const)('tells its clients and exits cleanly on %s', async (signal) => {
  const { child, url, exited } = await startServer();
  const client = await TestClient.connect(url);
  child.kill(signal);
  expect((await client.closed).code).toBe(1001);
  expect(client.messages).toMatchObject([{ type: 'ready' }, { type: 'error', code: 'shutting_down' }]);
  expect((await exited).exitCode).toBe(0);
});

it('says that its port is taken, and exits', async () => {
  const { port } = new URL((await startServer()).url);
  expect(await runCli(['serve', '--port', port, '--workers', '1'])).toEqual({
    exitCode: 1,
    stdout: '',
    stderr: expect.stringMatching(new RegExp(`^backpass: .*port ${port}: the port is in use.*\n$`)),
  });
});

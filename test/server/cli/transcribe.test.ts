import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { WebSocketServer } from 'ws';
import { serve } from '../../../dist/server/index.js';
import { recording } from '../../support/speech.js';
import { runCli } from '../support/cli.js';
import { describeTranscribe, saveRecordings } from '../support/transcribe.js';

// Fewer sessions than the command opens at once, so that it has to wait for room.
const server = await serve({ port: 0, workers: 1, maxSessions: 2 });
const folder = mkdtempSync(join(tmpdir(), 'backpass-test-'));
afterAll(async () => {
  rmSync(folder, { recursive: true });
  await server.close();
});

const { path } = recording('go-forward');
const recordings = saveRecordings(folder);

// test/system/long has the same in process, where each command loads the model, and every format both ways.
describeTranscribe('through --url', ['--url', server.url], recordings);

it('takes flags from the environment, and prefers the command line', async () => {
  const variables = { BACKPASS_URL: new URL(server.url).origin, BACKPASS_FORMAT: 'srt', BACKPASS_QUALITY: '' };
  const run = await runCli(['transcribe', '--format', 'text', path, recordings.stereo], {
    ...variables,
    BACKPASS_LIVE: '0',
  });
  expect(run.stdout).toMatch(/^==> .*go-forward.flac <==\nGo forward.*\n==> .*stereo.wav <==\nGo forward.*\n$/);
  expect(run.stderr).toBe('');
  expect((await runCli(['transcribe', path], variables)).stdout).toContain(' --> ');
});

it.each([
  [['--format', 'xml'], 'text, tsv, json, srt, vtt'],
  [['--format', 'srt', '--output', join(folder, 'both.srt'), path], 'Give --output a folder'],
  [['--channel', '0', '--multichannel'], 'cannot be used with'],
  [['--max-speakers', '0'], 'whole number from 1 to 20'],
  [['--output', join(recordings.stereo, 'out.txt')], 'Cannot write'],
  [['--workers', '0'], 'whole number from 1'],
  [['--block-ms', '2500'], 'whole number from 2501 to 30000'],
  [['--url', 'localhost:8080'], 'must be like ws://'],
  [['--url', server.url, '--model', 'other'], "--model is the server's to choose"],
  [['--url', `${server.url}s`], '404. Check --url'],
  [['--model', join(folder, 'absent.bundle')], 'absent.bundle'],
])('says what is wrong with its arguments (%#)', async (args, cause) => {
  const stderr = expect.stringContaining(cause);
  expect(await runCli(['transcribe', ...args, path])).toEqual({ exitCode: 1, stdout: '', stderr });
});

it("names a file in another language, gives its words and the next file's, and fails", async () => {
  const mock = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  onTestFinished(() => mock.close());
  const utterance = { type: 'utterance', text: 'Hi.', words: [{ word: 'hi', start: 0, end: 1 }] };
  const warning = { type: 'warning', code: 'foreign_speech', message: 'Not English.' };
  mock.on('connection', (socket) => {
    const send = (...messages: object[]) => messages.map((message) => socket.send(JSON.stringify(message)));
    send({ type: 'ready' });
    socket.once('message', () =>
      socket.once('message', (audio: Buffer) =>
        send(utterance, ...(audio.includes('fLaC') ? [warning] : []), { type: 'done' }),
      ),
    );
  });
  await once(mock, 'listening');
  const url = `ws://127.0.0.1:${(mock.address() as AddressInfo).port}`;
  expect(await runCli(['transcribe', '--url', url, '--format', 'tsv', path, recordings.stereo])).toEqual({
    exitCode: 1,
    stdout: 'go-forward\thi\nstereo\thi\n',
    stderr: `backpass: ${path}: warning: Not English.\n`,
  });
});

it('fails when the server goes away before the end, or is not there', async () => {
  const fickle = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  onTestFinished(() => fickle.close());
  fickle.on('connection', (socket) => socket.close(1001, 'Bye'));
  await once(fickle, 'listening');
  const args = ['transcribe', '--url', `ws://127.0.0.1:${(fickle.address() as AddressInfo).port}`, path];
  expect(await runCli(args)).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining('before the end (1001 Bye)'),
  });
  fickle.close();
  expect(await runCli(args)).toMatchObject({ exitCode: 1, stderr: expect.stringContaining('connection refused') });
});

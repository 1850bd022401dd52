import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { WebSocketServer } from 'ws';
import { serve } from '../../../dist/server/index.js';
import { recording } from '../../support/speech.js';
import { asStereo48k, s16le, wav } from '../support/bytes.js';
import { runCli, startCli } from '../support/cli.js';

// Fewer sessions than the command opens at once, so that it has to wait for room.
const server = await serve({ port: 0, workers: 1, maxSessions: 2 });
const folder = mkdtempSync(join(tmpdir(), 'backpass-test-'));
afterAll(async () => {
  rmSync(folder, { recursive: true });
  await server.close();
});

function save(name: string, bytes: Uint8Array | string): string {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

const { path, samples } = recording('go-forward');
const longer = recording('austen-0880').path;
const stereo = save('stereo.wav', wav(s16le(asStereo48k(samples)), { channels: 2, sampleRate: 48_000 }));
const cutOff = save('cut-off.wav', wav(s16le(samples)).subarray(0, 60_000));

describe.each([
  ['in process', ['--workers', '2']],
  ['through --url', ['--url', server.url]],
])('transcribe %s', (_name, where) => {
  const transcribe = (...args: string[]) => runCli(['transcribe', ...where, ...args]);

  it.each([
    ['text', /^Go forward.*\n$/],
    ['tsv', /^go-forward\tgo forward.*\n$/],
    ['json', /^\{"file":".*go-forward.flac","text":"Go forward.*"words":\[\{"word":"go",.*"warnings":\[\]\}\n$/],
    ['srt', /^1\n00:00:00,\d{3} --> 00:00:02,\d{3}\nGo forward.*\n\n$/],
    ['vtt', /^WEBVTT\n\n00:00:00\.\d{3} --> 00:00:02\.\d{3}\nGo forward.*\n\n$/],
  ])('prints %s', async (format, pattern) => {
    const stdout = expect.stringMatching(pattern);
    expect(await transcribe('--format', format, path)).toEqual({ exitCode: 0, stdout, stderr: '' });
  });

  it('prints files in order, names the bad ones and goes on', async () => {
    const bad = [save('call.amr', '#!AMR'.padEnd(99)), join(folder, 'absent.wav'), save('empty.wav', ''), folder];
    const { exitCode, stdout, stderr } = await transcribe('--format', 'tsv', longer, ...bad, stereo, cutOff);
    expect(stdout).toMatch(/^austen-0880\t.*young man\nstereo\tgo forward.*\ncut-off\tgo forward.*\n$/);
    expect(stderr.trimEnd().split('\n')).toEqual([
      expect.stringContaining('call.amr: The audio is AMR'),
      expect.stringContaining('absent.wav: no such file'),
      expect.stringContaining('empty.wav: The file is empty'),
      expect.stringContaining(`${folder}: `),
      expect.stringContaining('cut-off.wav: warning: The recording is cut off'),
    ]);
    expect(exitCode).toBe(1);
  });

  it('shows words before they settle with --live', async () => {
    const { exitCode, stdout, stderr } = await transcribe('--live', cutOff);
    expect(stderr).toMatch(/^\[.*\]\n(.*\n)*Go forward[^[\n]*\n.*cut off.*\n$/);
    expect({ exitCode, stdout }).toEqual({ exitCode: 0, stdout: expect.stringContaining('Go forward') });
  });

  it('reads standard input', async () => {
    const { child, exited } = startCli(['transcribe', ...where, '-']);
    child.stdin.end(readFileSync(path));
    expect(await exited).toMatchObject({ exitCode: 0, stdout: expect.stringContaining('Go forward') });
  });
});

it('takes flags from the environment, and prefers the command line', async () => {
  const variables = { BACKPASS_URL: new URL(server.url).origin, BACKPASS_FORMAT: 'srt', BACKPASS_QUALITY: '' };
  const run = await runCli(['transcribe', '--format', 'text', path, stereo], { ...variables, BACKPASS_LIVE: '0' });
  expect(run.stdout).toMatch(/^==> .*go-forward.flac <==\nGo forward.*\n==> .*stereo.wav <==\nGo forward.*\n$/);
  expect(run.stderr).toBe('');
  expect((await runCli(['transcribe', path], variables)).stdout).toContain(' --> ');
});

it.each([
  [['--format', 'xml'], 'text, tsv, json, srt, vtt'],
  [['--format', 'srt', path], 'one file at a time'],
  [['--workers', '0'], 'whole number from 1'],
  [['--url', 'localhost:8080'], 'must be like ws://'],
  [['--url', server.url, '--model', 'other'], "--model is the server's to choose"],
  [['--url', `${server.url}s`], '404. Check --url'],
  [['--model', join(folder, 'absent.bundle')], 'absent.bundle'],
])('says what is wrong with its arguments (%#)', async (args, cause) => {
  const stderr = expect.stringContaining(cause);
  expect(await runCli(['transcribe', ...args, path])).toEqual({ exitCode: 1, stdout: '', stderr });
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

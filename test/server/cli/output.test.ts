import { once } from 'node:events';
import { linkSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { silence } from '../../support/sounds.js';
import { recording } from '../../support/speech.js';
import { DIALOGUE, interleaved } from '../../support/voices.js';
import { s16le, wav } from '../support/bytes.js';
import { runCli, startCli } from '../support/cli.js';
import { openServer } from '../support/shared-server.js';

const server = await openServer();
const root = mkdtempSync(join(tmpdir(), 'backpass-test-'));
afterAll(() => rmSync(root, { recursive: true }));

const { samples } = recording('go-forward');
const command = wav(s16le(samples));
const TRANSCRIBE = ['transcribe', '--url', server.url];
const transcribe = (...args: string[]) => runCli([...TRANSCRIBE, ...args]);
const read = (path: string) => readFileSync(join(root, path), 'utf8');
const listing = (path: string) => readdirSync(join(root, path), { recursive: true }).sort();

function save(path: string, bytes: Uint8Array | string): string {
  mkdirSync(dirname(join(root, path)), { recursive: true });
  writeFileSync(join(root, path), bytes);
  return join(root, path);
}

it('gives each recording in a folder subtitles of its own, and says which had no speech', async () => {
  for (const name of ['a.wav', 'a.WAVE', 'day 2/b.wav', '.hidden.wav']) save(`talks/${name}`, command);
  save('talks/quiet.wav', wav(s16le(silence(1))));
  save('talks/notes.txt', 'These are no sounds.');
  const { exitCode, stdout, stderr } = await transcribe(
    '--format',
    'vtt',
    '-o',
    join(root, 'out'),
    join(root, 'talks'),
  );
  expect({ exitCode, stdout }).toEqual({ exitCode: 0, stdout: '' });
  expect(stderr).toMatch(/^backpass: \S+quiet.wav: No speech was heard.\n$/);
  expect(listing('out')).toEqual(['a.WAVE.vtt', 'a.wav.vtt', 'day 2', 'day 2/b.vtt', 'quiet.vtt']);
  expect(read('out/day 2/b.vtt')).toMatch(/^WEBVTT\n\n.* --> .*\nGo forward/);
  expect(read('out/quiet.vtt')).toBe('WEBVTT\n\n');
});

it('puts subtitles beside their recordings, and leaves those of one that fails alone', async () => {
  const files = [save('beside/a.wav', command), save('beside/b.wav', '')];
  save('beside/b.srt', 'Earlier.');
  expect(await transcribe('--format', 'srt', ...files)).toMatchObject({ exitCode: 1, stdout: '' });
  expect([read('beside/a.srt'), read('beside/b.srt')]).toEqual([expect.stringContaining('Go forward'), 'Earlier.']);
});

it('overwrites no input, by whatever name, and no recording', async () => {
  const [audio, other, list] = [save('own/a.wav', command), save('own/b.wav', command), save('own/list.txt', 'go')];
  linkSync(audio, join(root, 'own/link.txt'));
  const outputs = [audio, join(root, 'own/link.txt'), list, other];
  const runs = await Promise.all(outputs.map((output) => transcribe('--boost', list, '--output', output, audio)));
  for (const run of runs)
    expect(run).toMatchObject({ exitCode: 1, stderr: expect.stringContaining('is not overwritten') });
  expect([readFileSync(audio).equals(command), read('own/list.txt')]).toEqual([true, 'go']);
});

it('names speakers and channels, in the format that the name of the output gives', async () => {
  const dialogue = save('dialogue.wav', wav(s16le(DIALOGUE)));
  const call = save('call.wav', wav(s16le(interleaved([silence(3), samples])), { channels: 2 }));
  const [printed, , channels] = await Promise.all([
    transcribe('--speakers', dialogue),
    transcribe('--speakers', '--output', join(root, 'dialogue.srt'), dialogue),
    transcribe('--multichannel', '--live', call),
  ]);
  expect(printed.stdout).toMatch(/^Speaker 1: And .*\nSpeaker 2: Go forward .*\nSpeaker 1: He was .*\n$/);
  expect(read('dialogue.srt').match(/^1\n|Speaker 2: Go forward/gm)).toHaveLength(2);
  expect(channels.stdout).toMatch(/^Channel 2: Go forward .*\n$/);
});

it('writes a cue while the audio goes on, and keeps a line of JSON when it is interrupted', async () => {
  const start = (...flags: string[]) => {
    const cli = startCli([...TRANSCRIBE, '--encoding', 's16le', ...flags, '-']);
    onTestFinished(() => void cli.child.kill());
    cli.child.stdin.write(Buffer.concat([s16le(samples), s16le(silence(1)), s16le(samples)]));
    return cli;
  };
  const [subtitles, json] = [start('--format', 'srt'), start('--format', 'json', '--live')];
  await once(subtitles.child.stdout, 'data');
  expect(subtitles.output.stdout).toMatch(/^1\n.* --> .*\nGo forward/);
  while (!/meters.* \[go/i.test(json.output.stderr)) await once(json.child.stderr, 'data');
  json.child.kill('SIGINT');
  expect(JSON.parse((await json.exited).stdout)).toMatchObject({
    text: expect.stringMatching(/^Go forward/),
    interrupted: true,
  });
  expect(json.child.signalCode).toBe('SIGINT');
});

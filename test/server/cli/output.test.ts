import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  existsSync,
  linkSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { readFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { silence } from '../../support/sounds.js';
import { recording } from '../../support/speech.js';
import { DIALOGUE, interleaved } from '../../support/voices.js';
import { s16le, wav } from '../support/bytes.js';
import { runCli, runCliInShell, startCli } from '../support/cli.js';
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
  save('talks/script.ts', 'Go.forward();\n'.repeat(100));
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
  expect(await transcribe('--format', 'srt', '--overwrite', ...files)).toMatchObject({ exitCode: 1, stdout: '' });
  expect([read('beside/a.srt'), read('beside/b.srt')]).toEqual([expect.stringContaining('Go forward'), 'Earlier.']);
});

it('skips a recording whose subtitles exist, unless told to overwrite them, and resumes an unfinished one', async () => {
  for (const name of ['a.wav', 'b.wav']) save(`again/${name}`, command);
  save('again/a.srt', 'Corrected.');
  save('again/b.srt.partial', 'Unfinished.');
  const run = (...flags: string[]) => transcribe('--format', 'srt', ...flags, join(root, 'again'));
  const stderr = expect.stringMatching(/^backpass: \S+a.wav: skipped, since \S+a.srt exists. --overwrite .*\n$/);
  expect(await run()).toEqual({ exitCode: 0, stdout: '', stderr });
  expect(listing('again')).toEqual(['a.srt', 'a.wav', 'b.srt', 'b.wav']);
  expect([read('again/a.srt'), read('again/b.srt')]).toEqual(['Corrected.', expect.stringMatching(/^1\n/)]);
  expect(await run('--overwrite')).toEqual({ exitCode: 0, stdout: '', stderr: '' });
  expect(read('again/a.srt')).toBe(read('again/b.srt'));
});

it('refuses standard input, and does not skip it, where its output exists', async () => {
  save('piped/stdin.txt', 'Earlier.');
  const stderr = expect.stringContaining('stdin.txt exists');
  expect(await transcribe('-o', join(root, 'piped'), '-')).toMatchObject({ exitCode: 1, stderr });
});

it('replaces a file that was named only if all of its recordings succeed', async () => {
  const files = [save('named/good.wav', command), save('named/bad.wav', '')];
  const [earlier, fresh] = [save('named/earlier.tsv', 'Earlier.'), join(root, 'named/fresh.tsv')];
  const [kept] = await Promise.all([earlier, fresh].map((output) => transcribe('-o', output, ...files)));
  expect(kept).toMatchObject({ exitCode: 1, stderr: expect.stringContaining('earlier.tsv.partial') });
  expect(read('named/earlier.tsv')).toBe('Earlier.');
  for (const name of ['earlier.tsv.partial', 'fresh.tsv']) expect(read(`named/${name}`)).toMatch(/^good\tgo forward/);
  await transcribe('-o', earlier, files[0], files[0]);
  expect(read('named/earlier.tsv')).toMatch(/^(good\tgo forward.*\n){2}$/);
  expect(listing('named')).toEqual(['bad.wav', 'earlier.tsv', 'fresh.tsv', 'good.wav']);
});

it.each(['SIGINT', 'SIGKILL'] as const)('leaves the earlier result, and a partial one, on %s', async (signal) => {
  const output = save(`${signal}/notes.txt`, 'Earlier.');
  const { child, exited } = startCli([...TRANSCRIBE, '--encoding', 's16le', '-o', output, '-']);
  onTestFinished(() => void child.kill());
  child.stdin.write(Buffer.concat([s16le(samples), s16le(silence(1)), s16le(samples)]));
  while (!existsSync(`${output}.partial`) || !read(`${signal}/notes.txt.partial`)) await sleep(20);
  child.kill(signal);
  await exited;
  expect(read(`${signal}/notes.txt`)).toBe('Earlier.');
  expect(read(`${signal}/notes.txt.partial`)).toMatch(/^Go forward/);
});

it.skipIf(process.platform === 'win32')('keeps the earlier result when there is no room for the new one', async () => {
  const [audio, output] = [save('full/a.wav', command), save('full/a.txt', 'Earlier.')];
  const run = await runCliInShell('ulimit -f 0; "$@"', [...TRANSCRIBE, '-o', output, audio]);
  expect(run).toMatchObject({ exitCode: 1, stderr: expect.stringMatching(/Cannot write \S+a.txt: file too large/) });
  expect(read('full/a.txt')).toBe('Earlier.');
});

it.skipIf(process.platform === 'win32')('writes through links, pipes and descriptors, and keeps a mode', async () => {
  const audio = save('odd/a.wav', command);
  const at = (name: string) => join(root, 'odd', name);
  const longName = `${'é'.repeat(125)}.txt`;
  chmodSync(save('odd/private.txt', 'Earlier.'), 0o600);
  symlinkSync('private.txt', at('link'));
  symlinkSync('new.txt', at('dangling'));
  execFileSync('mkfifo', [at('pipe')]);
  const [piped, printed] = await Promise.all([
    readFile(at('pipe'), 'utf8'),
    transcribe('-o', '/dev/stdout', audio),
    runCliInShell(`"$@" 3>>'${save('odd/log', 'Earlier.')}'`, [...TRANSCRIBE, '-o', '/dev/fd/3', audio]),
    ...['link', 'dangling', 'pipe', longName].map((name) => transcribe('-o', at(name), audio)),
  ]);
  expect(piped).toMatch(/^Go forward.*\n$/);
  for (const name of ['private.txt', 'new.txt', longName]) expect(read(`odd/${name}`)).toBe(piped);
  expect([printed.stdout, read('odd/log')]).toEqual([piped, `Earlier.${piped}`]);
  expect([lstatSync(at('link')).isSymbolicLink(), statSync(at('link')).mode & 0o777]).toEqual([true, 0o600]);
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
  expect(printed.stdout).toMatch(/^Speaker 1: And .*\n\nSpeaker 2: Go forward .*\n\nSpeaker 1: He was .*\n$/);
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

import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { readResults } from '../../../server/cli/render/results.js';
import { recording } from '../../support/speech.js';
import { runCli } from '../support/cli.js';

const folder = mkdtempSync(join(tmpdir(), 'backpass-render-'));
const recordings = ['go-forward', 'austen-0880'].map((name) => recording(name).path);
const transcribe = (...args: string[]) => runCli(['transcribe', '--workers', '1', '--speaker-names', 'Ann', ...args]);
let lines: string[];

function save(name: string, bytes: string | Uint8Array): string {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

beforeAll(async () => {
  lines = (await transcribe('--format', 'json', ...recordings)).stdout.trim().split('\n');
});
afterAll(() => rmSync(folder, { recursive: true }));

it('writes what transcribe would, with the saved names or others', async () => {
  const saved = save('one.json', `${lines[0]}\n`);
  const [direct, srt, json, text] = await Promise.all([
    transcribe('--format', 'srt', recordings[0]),
    runCli(['render', saved, '--format', 'srt']),
    runCli(['render', saved, '--format', 'json']),
    runCli(['render', saved, '--timestamps', '--speaker-names', 'Bob']),
  ]);
  expect(direct.stdout).toContain('Ann: Go forward');
  expect(srt).toEqual({ exitCode: 0, stdout: direct.stdout, stderr: '' });
  expect(json.stdout).toBe(`${lines[0]}\n`);
  expect(text.stdout).toMatch(/^\[00:00:00\] Bob: Go forward.*\n$/);
});

it('gives each recording of a saved batch its own subtitles, and overwrites no input', async () => {
  const saved = save('batch.json', lines.join('\n'));
  expect(await runCli(['render', saved, '--format', 'vtt'])).toMatchObject({ exitCode: 0, stdout: '' });
  expect(readdirSync(folder).filter((name) => name.endsWith('.vtt'))).toEqual(['austen-0880.vtt', 'go-forward.vtt']);
  expect(readFileSync(join(folder, 'austen-0880.vtt'), 'utf8')).toContain('young man');
  expect((await runCli(['render', saved, '-o', saved])).stderr).toContain('is an input');
});

it('reads a result as editors and shells save it', async () => {
  const result = JSON.parse(lines[0]);
  const indented = JSON.stringify(result, null, 2).replaceAll('\n', '\r\n');
  for (const bytes of [`\ufeff${indented}`, Buffer.from(`\ufeff${lines[0]}\r\n\r\n`, 'utf16le'), `[${lines[0]}]`]) {
    expect(await readResults(save('saved.json', bytes))).toEqual([result]);
  }
});

it('names the fault of anything else', async () => {
  const faultOf = (text: string) => readResults(save('bad.json', text)).catch(({ message }) => message);
  expect(await faultOf('')).toContain('has no result');
  expect(await faultOf('Go forward.')).toContain('is not the JSON of --format json');
  expect(await faultOf(`${lines[0]}\n${lines[1].slice(0, 99)}`)).toContain('is not the JSON');
  expect(await faultOf('{"text":"Go.","segments":[]}')).toContain('"/words"');
  expect(await faultOf(lines[0].replace('Go forward', 'Go back'))).toMatch(/has been edited.*"align"/);
  expect(await faultOf(lines[0].replaceAll('Go forward', 'Go back'))).toContain('the utterance "Go back');
});

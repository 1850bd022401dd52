import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { recording } from '../../support/speech.js';
import { runCli } from '../support/cli.js';

const folder = mkdtempSync(join(tmpdir(), 'backpass-align-'));
const audio = recording('austen-0890').path;
afterAll(() => rmSync(folder, { recursive: true }));

function save(name: string, text: string): string {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const SCRIPT = 'Chapter One\n\nElinor: Unless to be rather cold-hearted, and rather selfish.\n';
const script = save('script.txt', SCRIPT);

it('writes JSON that render reads, and reports the passages', async () => {
  const saved = join(folder, 'result.json');
  const { exitCode, stderr } = await runCli(['align', audio, script, '-o', saved]);
  expect(exitCode).toBe(0);
  expect(stderr).toContain('script.txt: not spoken, line 1, at 00:00:00, 2 words: "Chapter One"\n');
  expect(stderr).toMatch(/script.txt: not written, 00:00:03 to 00:00:0\d, at line 3, 5 words: "is to be/);
  expect(JSON.parse(readFileSync(saved, 'utf8'))).toMatchObject({
    speakerNames: ['Elinor'],
    mismatches: [{ kind: 'unspoken' }, { kind: 'unwritten' }],
  });
  expect((await runCli(['render', saved])).stdout).toBe(SCRIPT);
});

it('gives no subtitles to what was not spoken', async () => {
  const { stdout } = await runCli(['align', audio, script, '--format', 'srt', '--speaker-names', 'Ann']);
  expect(stdout).toMatch(
    /^1\n00:00:00,\d+ --> 00:00:03,\d+\nAnn: Unless to be rather cold-hearted,\nand rather selfish.\n\n$/,
  );
});

it('leaves an earlier result as it is where the text is of another recording', async () => {
  const [other, output] = [save('other.txt', recording('austen-0870').text), save('earlier.srt', 'mine')];
  const result = await runCli(['align', audio, other, '-o', output]);
  expect(result).toMatchObject({ exitCode: 1, stdout: '', stderr: expect.stringContaining('does not belong') });
  expect(readFileSync(output, 'utf8')).toBe('mine');
  expect(readdirSync(folder).filter((name) => name.endsWith('.partial'))).toEqual([]);
});

it.each([
  ['Give the recording first', [script, audio]],
  ['is an input, and is not overwritten', [audio, script, '-o', script]],
])('says "%s"', async (cause, args) => {
  expect(await runCli(['align', ...args])).toMatchObject({ exitCode: 1, stderr: expect.stringContaining(cause) });
});

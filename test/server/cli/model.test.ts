import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readlinkSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { TinyModel } from '../../engine/compiler/readers/tiny-model.js';
import { runCli, runCliInShell } from '../support/cli.js';

const folder = mkdtempSync(join(tmpdir(), 'backpass-test-'));
afterAll(() => rmSync(folder, { recursive: true }));
const [dictionary, languageModel, output] = ['words.dict', 'words.arpa', 'robot.bundle'].map((name) =>
  join(folder, name),
);

writeFileSync(dictionary, 'a A\n');
writeFileSync(languageModel, '\\data\\\nngram 1=3\n\n\\1-grams:\n-1 <s>\n-1 </s>\n-1 a\n\n\\end\\\n');

// A real model takes seconds to compile, so test/system/long has that.
const tiny = join(folder, 'tiny');
mkdirSync(tiny);
for (const [name, content] of Object.entries(new TinyModel().files())) writeFileSync(join(tiny, name), content);

const build = ['model', 'build', '--acoustic', tiny, '--dictionary', dictionary, '--output', output];

it('describes the default model', async () => {
  const { exitCode, stdout } = await runCli(['model', 'info']);
  expect(stdout).toMatch(/^sample rate +16000 Hz$/m);
  expect(stdout).toMatch(/^words +\d{5,}$/m);
  expect(exitCode).toBe(0);
});

it('builds a bundle, and names it after its file', async () => {
  const built = await runCli([...build, '--language-model', languageModel]);
  expect(built).toMatchObject({ exitCode: 0, stdout: expect.stringMatching(/^name +robot$/m) });
});

it.skipIf(process.platform === 'win32')('writes a bundle whole or not at all, also to a link or a pipe', async () => {
  const [link, target] = [join(folder, 'link'), join(folder, 'target')];
  const buildTo = (path: string) => [...build, '--language-model', languageModel, '--name', 'a', '--output', path];
  writeFileSync(target, 'Earlier.');
  symlinkSync(target, link);
  expect(await runCliInShell('ulimit -f 1; "$@"', buildTo(link))).toMatchObject({ exitCode: 1 });
  expect([readFileSync(target, 'utf8'), existsSync(`${target}.partial`)]).toEqual(['Earlier.', false]);
  await runCli(buildTo(link));
  expect(readlinkSync(link)).toBe(target);
  expect(await runCliInShell(`"$@" | cmp - '${target}'`, buildTo('/dev/stdout'))).toMatchObject({ exitCode: 0 });
});

it.each([
  [['--language-model', languageModel, '--output', dictionary], 'words.dict is an input'],
  [[], '--language-model'],
  [['--language-model', dictionary], 'words.dict'],
  [['--language-model', join(folder, 'absent.arpa')], 'absent.arpa'],
])('names the source that is missing or wrong (%#)', async (args, cause) => {
  expect(await runCli([...build, ...args])).toMatchObject({ exitCode: 1, stderr: expect.stringContaining(cause) });
});

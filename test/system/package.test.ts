/** Installs Backpass in empty folders, as its users do, on a machine with no C compiler. */
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { RELEASE_TARGETS } from '../../scripts/native/targets.js';
import { example } from '../clients/support/examples.js';
import { recording } from '../support/speech.js';

const ROOT = fileURLToPath(new URL('../../', import.meta.url));
const INSTALL_MS = 400_000;
const MAX_INSTALLED_BYTES = 240e6;
const MAX_TRACKED_FILE_BYTES = 50e6;
const scratch = mkdtempSync(join(tmpdir(), 'backpass-'));
afterAll(() => rmSync(scratch, { recursive: true }));

/** A folder of links to all other programs on the path, but for the checkout's own. */
function withoutCompilers(path: string) {
  const links = mkdtempSync(join(scratch, 'bin-'));
  const taken = new Set(['cc', 'gcc', 'clang']);
  for (const folder of path.split(':').filter((folder) => existsSync(folder) && !folder.startsWith(ROOT))) {
    for (const name of readdirSync(folder).filter((name) => !taken.has(name))) {
      symlinkSync(join(folder, name), join(links, name));
      taken.add(name);
    }
  }
  return links;
}

/** Without what `npm run` has told this process about the checkout. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)|^CC$/.test(name)),
);
env.PATH = withoutCompilers(process.env.PATH ?? '');
const run = async (cwd: string, command: string, ...args: string[]) =>
  (await promisify(execFile)(command, args, { cwd, env })).stdout;

const SOURCES = {
  async tarball() {
    await run(ROOT, 'npm', 'pack', '--ignore-scripts', '--silent', '--pack-destination', scratch);
    const tarball = readdirSync(scratch).find((name) => name.endsWith('.tgz')) ?? '';
    return [join(scratch, tarball), '--ignore-scripts', '--offline', '--cache', join(scratch, 'empty-cache')];
  },
  git: async () => [`git+${pathToFileURL(ROOT)}`, '--prefer-offline'],
};

const PROGRAM = `
import { serve, type Transcript, Transcriber } from 'backpass';
import { applyTranscript, connect, type SpeechStream, type Word } from 'backpass/client';

const transcriber = await Transcriber.start({ workers: 1 });
const { words }: Transcript = await transcriber.transcribe([], { boost: ['Nguyen'] });
const same: readonly Word[] = applyTranscript(words, { type: 'transcript', seq: 0, keep: 0, words: [], stable: 0 });
const open: (url: string) => SpeechStream = connect;
// @ts-expect-error: the options have types
const wrong = () => serve({ port: 'eighty' });
console.log(same.length, typeof open, typeof wrong);
await transcriber.close();
`;

describe.each(Object.keys(SOURCES))('from its %s', (source) => {
  const folder = join(scratch, source);
  const { path } = recording('go-forward');
  const transcribe = (...args: string[]) => run(folder, 'npx', '--offline', 'backpass', 'transcribe', ...args);
  const compile = (...args: string[]) =>
    run(folder, join(ROOT, 'node_modules/.bin/tsc'), '--strict', '--module', 'nodenext', '--target', 'es2023', ...args);

  beforeAll(async () => {
    mkdirSync(folder);
    writeFileSync(join(folder, 'package.json'), '{"type":"module"}');
    await run(folder, 'npm', 'install', '--no-audit', '--no-fund', ...(await SOURCES[source]()));
  }, INSTALL_MS);

  it('transcribes with both models, and a compressed file', async () => {
    expect(await transcribe(join(ROOT, 'test/fixtures/audio/vorbis.ogg'))).toMatch(/^Go forward/);
    expect(await transcribe('--model', 'sphinx', path)).toMatch(/^Go forward/);
  });

  it.runIf(source === 'git')('has no native kernels, and says so if they are asked for', async () => {
    await expect(transcribe('--kernels', 'native', path)).rejects.toThrow('no addon was built for linux-x64');
  });

  it.runIf(source === 'tarball')('has the native kernels of every system, and outlives a damaged one', async () => {
    const addons = join(folder, 'node_modules/backpass/dist/native');
    const files = Object.keys(RELEASE_TARGETS).flatMap((target) => [`${target}.json`, `${target}.node`]);
    expect(readdirSync(addons).sort()).toEqual(files.sort());
    const text = await transcribe('--kernels', 'native', path);
    expect(text).toMatch(/^Go forward/);

    const addon = join(addons, 'linux-x64.node');
    const whole = readFileSync(addon);
    onTestFinished(() => writeFileSync(addon, whole));
    truncateSync(addon, 8192);
    await expect(transcribe('--kernels', 'native', path)).rejects.toThrow('linux-x64.node is damaged');
    expect(await transcribe(path)).toBe(text);
  });

  it("serves streams, the demo page and the manual's example for Node", async () => {
    // In a group of its own, since npx passes no signal on.
    const server = spawn('npx', ['--offline', 'backpass', 'serve', '--port', '0'], {
      cwd: folder,
      env,
      detached: true,
    });
    onTestFinished(() => void process.kill(-(server.pid as number)));
    const [url] = String(await once(server.stdout, 'data')).match(/ws:\S+/) ?? [''];
    expect(await run(folder, 'npx', '--offline', 'backpass', 'transcribe', '--url', url, path)).toMatch(/^Go forward/);
    writeFileSync(join(folder, 'example.js'), example('In Node', url));
    expect(await run(folder, process.execPath, 'example.js')).toMatch(/^Go forward/);
    for (const file of ['/', '/client.js', '/assets/demo/main.js', '/assets/sample.flac']) {
      expect((await fetch(new URL(file, url.replace('ws', 'http')))).status).toBe(200);
    }
  });

  it('has both exports with their types', async () => {
    writeFileSync(join(folder, 'program.ts'), PROGRAM);
    await compile('program.ts');
    expect(await run(folder, process.execPath, 'program.js')).toBe('0 function function\n');
  });

  it("has types that need no DOM library, and a client whose types need none of Node's either", async () => {
    writeFileSync(join(folder, 'server.ts'), PROGRAM);
    writeFileSync(join(folder, 'client.ts'), "export * from 'backpass/client';");
    const nodeTypes = ['--typeRoots', join(ROOT, 'node_modules/@types'), '--types', 'node'];
    expect(await compile('--lib', 'es2023', ...nodeTypes, 'server.ts')).toBe('');
    expect(await compile('--lib', 'es2023', 'client.ts')).toBe('');
  });

  it('takes at most 240 MB with its dependencies', () => {
    const modules = join(folder, 'node_modules');
    const sizes = readdirSync(modules, { recursive: true }).map((file) => statSync(join(modules, `${file}`)).size);
    expect(sizes.reduce((sum, size) => sum + size)).toBeLessThanOrEqual(MAX_INSTALLED_BYTES);
  });

  it('brings nothing that only builds, tests or trains it', () => {
    const { devDependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
    const files = readdirSync(join(folder, 'node_modules'), { recursive: true }).map((file) => `node_modules/${file}`);
    expect(
      Object.keys(devDependencies).filter((name) => files.some((file) => file.endsWith(`node_modules/${name}`))),
    ).toEqual([]);
    expect(files.filter((file) => /backpass\/(dist\/)?(test|training|bench|scripts)$/.test(file))).toEqual([]);
    expect(files).toEqual(
      expect.arrayContaining(['NOTICE', 'models/neural/LICENSE'].map((file) => `node_modules/backpass/${file}`)),
    );
  });
});

it('has no file of over 50 MB in git', async () => {
  const files = (await run(ROOT, 'git', 'ls-files', '-z')).split('\0').filter(Boolean);
  expect(files).toContain('package.json');
  expect(files.filter((file) => statSync(join(ROOT, file)).size > MAX_TRACKED_FILE_BYTES)).toEqual([]);
});

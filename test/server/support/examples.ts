import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { startProgram } from '../../../dist/bench/serve-process.js';
import { recording } from '../../support/speech.js';
import { TestClient } from './client.js';
import { formOf, httpAt, post, UPLOAD_PATH } from './http.js';

const ROOT = new URL('../../../', import.meta.url);

/** Runs the example of docs/deploy.md that has this file name in its first line, and uses all that it serves. */
export async function expectExampleToWork(name: string, runtime: readonly string[]): Promise<void> {
  const blocks = readFileSync(new URL('docs/deploy.md', ROOT), 'utf8').split('```');
  const source = blocks.find((block) => block.startsWith(`js\n// ${name}`))?.slice('js\n'.length) ?? '';
  // Within the package, its own name can be imported.
  const file = new URL(`.cache/examples/${name}`, ROOT);
  mkdirSync(new URL('.', file), { recursive: true });
  writeFileSync(file, source);
  const example = await startProgram([...runtime, fileURLToPath(file)], { PORT: '0' });
  onTestFinished(async () => void (await example.stop()));

  const audio = readFileSync(recording('go-forward').path);
  expect(await (await fetch(httpAt(example.url, '/'))).text()).toBe('My own page');
  expect(await (await fetch(httpAt(example.url, '/speech/healthz'))).text()).toBe('ok\n');
  expect((await (await TestClient.connect(example.url)).send(audio).end()).text).toContain('go forward');
  expect((await post(httpAt(example.url, `/speech${UPLOAD_PATH}`), formOf(audio))).body).toMatch(/go forward/i);
  const client = await TestClient.connect(example.url);
  await client.first('ready');
  expect(await example.stop()).toBe(0);
  expect((await client.closed).code).toBe(1001);
}

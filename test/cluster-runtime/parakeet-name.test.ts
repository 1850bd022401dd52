import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { Runtime } from '../../dist/cluster-runtime/runtime.js';
import {
  bundlePath,
  bundlesOf,
  LANGUAGE_BUNDLE_PATH,
  SPEAKER_BUNDLE_PATH,
} from '../../dist/cluster-runtime/startup/model-files.js';
import { writeBundle } from '../../engine/compiler/write-bundle.js';
import { runCli } from '../server/support/cli.js';
import { smallTransducerBundle } from '../support/transducer.js';

const folder = mkdtempSync(join(tmpdir(), 'backpass-test-'));
const copy = join(folder, 'copy.backpass');
const variables = { BACKPASS_CACHE: folder, HF_HUB_OFFLINE: '1' };

beforeAll(() => {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  const bundle = smallTransducerBundle();
  for (const path of [copy, bundlePath('parakeet')]) writeFileSync(path, bundle);
});
afterAll(() => rmSync(folder, { recursive: true }));

it('serves a transducer beside the default model, by its name or its file', async () => {
  expect(await bundlesOf('parakeet')).toEqual(['neural', 'parakeet', LANGUAGE_BUNDLE_PATH, SPEAKER_BUNDLE_PATH]);
  expect(await bundlesOf(copy)).toEqual(['neural', copy, LANGUAGE_BUNDLE_PATH, SPEAKER_BUNDLE_PATH]);
  expect(await bundlesOf()).toEqual(['neural', SPEAKER_BUNDLE_PATH]);
});

it('reports it by its name', async () => {
  const runtime = await Runtime.start({ model: 'parakeet', workers: 1, maxSessions: 1 });
  onTestFinished(() => runtime.close());
  expect(runtime.model).toMatchObject({ name: 'parakeet', sampleRate: 16_000 });
  expect(runtime.memory.bundles).toHaveLength(4);
});

it('describes it', async () => {
  const { stdout } = await runCli(['model', 'info', 'parakeet'], variables);
  expect(stdout).toMatch(/^family +transducer$.*^licence +CC BY 4\.0.*^served with +neural$/ms);
});

it('serves it with a bundle that names it', async () => {
  const path = join(folder, 'own.backpass');
  writeFileSync(path, writeBundle({ family: 'neural', servedWith: 'parakeet' }, {}));
  expect(await bundlesOf(path)).toEqual([path, 'parakeet', LANGUAGE_BUNDLE_PATH, SPEAKER_BUNDLE_PATH]);
});

it('refuses a bundle that is served with a model it does not know', async () => {
  const path = join(folder, 'later.backpass');
  writeFileSync(path, writeBundle({ servedWith: '../budgie' }, {}));
  await expect(bundlesOf(path)).rejects.toThrow('it is served with "../budgie", which this release does not know.');
});

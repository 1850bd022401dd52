/** Makes `test/fixtures/release/` with a built checkout of 5cba88f, whose path is the only argument. */
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Build, modelRows } from '../build.js';
import { BUNDLES, fixture, readJson, unzipBundle } from '../fixtures.js';
import { hear } from '../hearing.js';
import { serverFacts } from '../server-surface.js';
import { commandFacts, exportFacts } from '../surface.js';
import { neuralFiles } from './neural-files.js';
import { sphinxSources } from './sphinx-files.js';

/** Facts that a later release gave up on purpose, with an upgrade step in the changelog. */
const GIVEN_UP = [/^metric backpass_sessions(_total)?:/];

const release = new Build(resolve(process.argv[2]));
const folder = mkdtempSync(join(tmpdir(), 'backpass-release-'));
const pathOf = (bundle: string): string => join(folder, `${bundle}.backpass`);

/** No command compiles a network, so this alone reaches into the release. */
async function buildNeural(name: string): Promise<void> {
  const { compileNeuralBundle } = await release.import('dist/engine/compiler/neural/bundle.js');
  const dictionary = readFileSync(fixture('words.dict'));
  const words = String(dictionary).match(/^[^\s(]+(?= )/gm) ?? [];
  const files = {
    ...neuralFiles(readJson(join(release.root, 'models/neural/config.json')), words),
    dictionary,
    languageModel: readFileSync(fixture('words.arpa')),
  };
  const sources = Object.fromEntries(Object.entries(files).map(([name, bytes]) => [name, { name, bytes }]));
  writeFileSync(
    pathOf(name),
    await compileNeuralBundle({ ...sources, name, weights: [sources.weights] }, console.warn),
  );
}

await release.run('model', 'build', ...sphinxSources(join(folder, 'acoustic')), '--output', pathOf('sphinx-v2'));
await buildNeural('neural-v2');
const adaptation = ['--text', fixture('text.txt'), '--model', pathOf('neural-v2')];
await release.run('model', 'build', ...adaptation, '--output', pathOf('neural-v2-adapted'));
for (const name of BUNDLES.filter((bundle) => bundle.includes('-v2'))) {
  writeFileSync(fixture(`${name}.backpass.gz`), gzipSync(readFileSync(pathOf(name)), { level: 9 }));
}

const bundles: Record<string, object> = {};
for (const name of BUNDLES) {
  const path = unzipBundle(name, folder);
  bundles[name] = { info: modelRows(await release.run('model', 'info', path)), ...(await hear(release, path)) };
}
writeFileSync(fixture('bundles.json'), `${JSON.stringify(bundles, undefined, 2)}\n`);

const pages = readdirSync(join(release.root, 'docs')).filter((page) => page.endsWith('.md'));
const docs = pages.map((page) => readFileSync(join(release.root, 'docs', page), 'utf8')).join('\n');
/** A class's private methods can be seen from outside, but no program may count on them. */
const isShown = (fact: string): boolean => {
  const member = /^\w+\.(?:prototype\.)?(\w+)$/.exec(fact)?.[1];
  return !member || new RegExp(`[\`.]${member}\\b`).test(docs);
};
const surface = {
  exports: (await exportFacts(release)).filter(isShown),
  commands: await commandFacts(release),
  server: await serverFacts(release, pathOf('sphinx-v2')),
};
for (const [name, facts] of Object.entries(surface)) {
  const kept = new Set(facts.filter((fact) => !GIVEN_UP.some((pattern) => pattern.test(fact))));
  writeFileSync(fixture(`${name}.txt`), `${[...kept].join('\n')}\n`);
}
rmSync(folder, { recursive: true });

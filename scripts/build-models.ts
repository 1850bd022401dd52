/** Compiles the built-in models into `dist/models/`, if the code that makes them has changed. It runs from the build. */

import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bundlePath, LANGUAGE_BUNDLE_PATH, SPEAKER_BUNDLE_PATH } from '../cluster-runtime/startup/model-files.js';
import { readFolder, readSource, saveBundle } from '../cluster-runtime/startup/source-files.js';
import { compileLanguageBundle } from '../engine/compiler/languages.js';
import { compileNeuralBundle } from '../engine/compiler/neural/bundle.js';
import { shareSections } from '../engine/compiler/share-sections.js';
import { compileSpeakerBundle } from '../engine/compiler/speakers.js';
import { compileSphinxBundle } from '../engine/compiler/sphinx/bundle.js';
import type { WordSources } from '../engine/compiler/words.js';
import type { SourceFile } from '../engine/text/source-file.js';
import { fetchSphinxSources } from './sphinx-sources.js';
import { readBuiltInWords } from './trigram/built-in.js';

/** The package's own starting mean has three numbers, and spoils a stream's first words. This is Debian's. */
const STARTING_MEAN = '41.00,-5.29,-0.12,5.09,2.48,-4.07,-1.37,-1.78,-5.08,-2.05,-6.45,-1.42,1.17';

const root = fileURLToPath(new URL('../../', import.meta.url));
const cache = join(root, '.cache');
const sources = join(cache, 'sphinx');

/** What these files warn of is known, and nobody who installs Backpass can act on it. */
function ignoreWarning(): void {}

async function compileSphinx(words: WordSources): Promise<Uint8Array> {
  const folder = join(sources, 'en-us');
  const files = (await readFolder(folder)).map(({ name, bytes }) => {
    if (!name.endsWith('feat.params')) return { name, bytes };
    const options = new TextDecoder().decode(bytes).replace(/^-cmninit .*/m, `-cmninit ${STARTING_MEAN}`);
    return { name, bytes: new TextEncoder().encode(options) };
  });
  const acousticFolder = { name: folder, files };
  return compileSphinxBundle({ name: 'sphinx', acousticFolder, ...words }, ignoreWarning);
}

async function compileNeural(words: WordSources): Promise<Uint8Array> {
  const files = await readFolder(join(root, 'models/neural'));
  const endingIn = (ending: string): SourceFile[] => files.filter(({ name }) => name.endsWith(ending));
  const [weights, [config], [tokenizer]] = ['.safetensors', 'config.json', 'tokenizer.bin'].map(endingIn);
  return compileNeuralBundle({ name: 'neural', weights, config, tokenizer, ...words }, ignoreWarning);
}

/** The package exports only its detector, beside which its tables lie. */
async function compileLanguages(): Promise<Uint8Array> {
  const load = (file: string) => import(new URL(`../${file}`, import.meta.resolve('eld')).href);
  const [{ ngramsData }, { dictionary }] = await Promise.all([load('ngrams/small.js'), load('dictionary.js')]);
  return compileLanguageBundle(ngramsData, dictionary);
}

async function fingerprint(folders: readonly string[]): Promise<string> {
  const hash = createHash('sha256');
  for (const folder of folders) {
    const names = await readdir(join(root, folder), { recursive: true });
    for (const name of names.filter((candidate) => /\.\w+$/.test(candidate)).sort()) {
      hash.update(await readFile(join(root, folder, name)));
    }
  }
  return hash.digest('hex');
}

await fetchSphinxSources(sources);
const stampPath = join(cache, 'models.stamp');
const stamp = await fingerprint(['engine', 'models', 'scripts']);
const isCurrent = stamp === (await readFile(stampPath, 'utf8').catch(() => ''));
if (!isCurrent || !['neural', 'sphinx', LANGUAGE_BUNDLE_PATH].every((name) => existsSync(bundlePath(name)))) {
  console.error('Compiling the models');
  const words = await readBuiltInWords();
  const { lender, borrower } = shareSections(await compileNeural(words), await compileSphinx(words));
  await saveBundle(lender, bundlePath('neural'));
  await saveBundle(borrower, bundlePath('sphinx'));
  await saveBundle(await compileLanguages(), LANGUAGE_BUNDLE_PATH);
}
const speakerWeights = await readSource(join(root, 'models/speakers/encoder.safetensors'));
await saveBundle(compileSpeakerBundle(speakerWeights), SPEAKER_BUNDLE_PATH);
await writeFile(stampPath, stamp);

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';

export const ROOT = fileURLToPath(new URL('../../', import.meta.url));
export const SPEECH = join(ROOT, 'test/fixtures/speech/go-forward.flac');
export const BUNDLES = [
  'sphinx',
  'sphinx-adapted',
  'neural',
  'neural-adapted',
  'sphinx-v2',
  'neural-v2',
  'neural-v2-adapted',
];
/** In neither the dictionary nor the text, so its pronunciation has to be guessed. */
export const BOOSTED_WORD = 'bather';

export function fixture(name: string): string {
  return join(ROOT, 'test/fixtures/release', name);
}

export function readJson(path: string) {
  return JSON.parse(readFileSync(path, 'utf8'));
}

/** Returns the bundle's path. */
export function unzipBundle(name: string, folder: string): string {
  const path = join(folder, `${name}.backpass`);
  writeFileSync(path, gunzipSync(readFileSync(fixture(`${name}.backpass.gz`))));
  return path;
}

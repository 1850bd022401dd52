import { hashOf, LANGUAGE_NGRAMS, type LanguagesManifest } from '../model/sections/language-ngrams.js';
import { LANGUAGE_CODES } from '../text/languages.js';
import { writeBundle } from './write-bundle.js';

/** The table of the Efficient Language Detector. */
export interface DetectorTable {
  readonly languages: Readonly<Record<string, string>>;
  /** For each n-gram, its weights by the keys of `languages`. */
  readonly ngrams: Readonly<Record<string, Readonly<Record<string, number>>>>;
}

/** As objects, that table would take 80 MB on each worker. Its part for our languages takes under one, once. */
export function compileLanguageBundle(table: DetectorTable, byteNames: readonly string[]): Uint8Array {
  const entries = Object.entries(table.ngrams)
    .flatMap(([ngram, weights]) =>
      Object.entries(weights).map(([key, weight]) => ({
        hash: hashOf(ngram),
        language: LANGUAGE_CODES.indexOf(table.languages[key]),
        weight,
      })),
    )
    .filter(({ language }) => language >= 0)
    .sort((a, b) => a.hash - b.hash);
  const manifest: LanguagesManifest = { family: 'languages', codes: LANGUAGE_CODES, byteNames: byteNames.join('') };
  return writeBundle(
    manifest,
    LANGUAGE_NGRAMS.name({
      hashes: Uint32Array.from(entries, ({ hash }) => hash),
      languages: Uint8Array.from(entries, ({ language }) => language),
      weights: Uint8Array.from(entries, ({ weight }) => weight),
    }),
  );
}

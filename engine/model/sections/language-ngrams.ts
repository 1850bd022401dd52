import { ArrayGroup } from './array-group.js';

/** How common each run of a word's bytes is in each language. */
export const LANGUAGE_NGRAMS = new ArrayGroup('', {
  /** Sorted. An n-gram stands here once for each language that has it. */
  hashes: Uint32Array,
  /** An index into the manifest's `codes`. */
  languages: Uint8Array,
  weights: Uint8Array,
});

export interface LanguagesManifest {
  readonly family: 'languages';
  readonly codes: readonly string[];
  /** The character that stands for each byte of UTF-8 in an n-gram. */
  readonly byteNames: string;
}

/** FNV-1a. */
export function hashOf(ngram: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < ngram.length; at++) hash = Math.imul(hash ^ ngram.charCodeAt(at), 0x01000193);
  return hash >>> 0;
}

/** Text and speech are compared by their letters, in any script. */
import { withoutAccents } from '../text/characters.js';

/** A digit takes about as long to say as so many letters. */
const LETTERS_PER_DIGIT = 6;

/** What is left of a word in lower case without accents and marks. Parakeet cannot write the Greek final sigma. */
export function keyOf(word: string): string {
  return withoutAccents(word).replace(/[^\p{L}\p{N}]|(?<=.)ς/gu, '');
}

/** How long it takes to say, in letters. */
export function lengthOf(key: string): number {
  return Math.max(1, key.length + (LETTERS_PER_DIGIT - 1) * (key.match(/\d/g)?.length ?? 0));
}

export function totalLength(words: readonly { readonly key: string }[]): number {
  return words.reduce((sum, { key }) => sum + lengthOf(key), 0);
}

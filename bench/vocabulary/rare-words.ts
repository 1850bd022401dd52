import { ENGLISH_CODE } from '../../engine/text/languages.js';
import { wordsByFrequency } from './lexicon.js';
import type { Setting } from './trial.js';

/** In English, any word but the language model's commonest so many is rare. */
const COMMON_WORDS = 5000;
/** Other languages have no such model, so there a word is rare if it is this long, and only one sentence has it. */
const LEAST_RARE_LETTERS = 8;

export interface RareWords {
  isRare(word: string): boolean;
  /** To draw distractors from. */
  readonly all: readonly string[];
}

export async function findRareWords({ model, language }: Setting, sentences: readonly string[][]): Promise<RareWords> {
  if (language !== ENGLISH_CODE) {
    const words = sentences.flatMap((sentence) => [...new Set(sentence)]);
    const isLone = (word: string): boolean => words.indexOf(word) === words.lastIndexOf(word);
    const all = words.filter((word) => word.length >= LEAST_RARE_LETTERS && isLone(word));
    return { isRare: (word) => all.includes(word), all };
  }
  const words = await wordsByFrequency(model);
  const common = new Set(words.slice(0, COMMON_WORDS));
  return { isRare: (word) => !common.has(word), all: words.slice(COMMON_WORDS) };
}

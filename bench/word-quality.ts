/** How well confidence tells right words from wrong ones. */
import type { Word } from '../clients/index.js';
import { alignWords, scoredWords } from './word-errors.js';

interface Labelled extends Word {
  readonly isRight: boolean;
}

/** Each word as it is scored, and whether the alignment with `reference` finds it right. */
export function labelWords(reference: string, words: readonly Word[] = [], language?: string): Labelled[] {
  const said = scoredWords(reference, language);
  const heard = words.flatMap((whole) => scoredWords(whole.word, language).map((word) => ({ ...whole, word })));
  const texts = heard.map(({ word }) => word);
  return alignWords(said, texts).map((partner = -1, index) => ({
    ...heard[index],
    isRight: said[partner] === texts[index],
  }));
}

/** The area under the ROC curve: the chance that a right word has more confidence than a wrong one. */
export function rocArea(words: readonly Labelled[]): number | undefined {
  const right: number[] = [];
  const wrong: number[] = [];
  for (const { confidence, isRight } of words) (isRight ? right : wrong).push(confidence);
  if (right.length === 0 || wrong.length === 0) return undefined;
  let wins = 0;
  for (const higher of right) for (const lower of wrong) wins += (1 + Math.sign(higher - lower)) / 2;
  return wins / (right.length * wrong.length);
}

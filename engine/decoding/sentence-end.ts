import { NO_WORD } from '../kernels/layouts/lexicon.js';
import type { Trigram } from '../search/trigram.js';
import { endsSentence, type Form, formOf, startOfForm, type Writable } from '../text/itn/forms.js';
import type { Language } from '../text/language.js';
import type { Dictionary } from '../text/pronunciation/dictionary.js';
import { CERTAIN } from './block.js';

/** Where no network has written the words, only the pause can tell. This is more than a brief one takes away, so that a lone command keeps its stop. */
export const UNWRITTEN_END_LOG_ODDS = 10;

/** What the decoder's last mark adds to the log-probability that the sentence has ended. */
const MARK_LOG_ODDS: readonly (readonly [RegExp, number])[] = [
  [/[?!]/, 0.4],
  [/[,;:…—–]|\.\.\./, -1.5],
  [/\./, 0],
  [/^/, -0.5],
];

/**
 * Above 0 if a long pause after these words probably ends their sentence. That has to be settled before anything more is
 * heard. The decoder puts a stop after nearly all that it hears, so the trigram has the greater say.
 */
export function sentenceEndLogOdds(
  words: readonly Writable[],
  { dictionary, trigram, language }: { dictionary: Dictionary; trigram: Trigram; language: Language },
  leastEndLogProb: number,
): number {
  const last = words.length - 1;
  if (language.isHesitation(words[last].word) || language.endsInTitle(words)) return -CERTAIN;
  const formAt = (index: number): Form => formOf(words[startOfForm(words, index)]);
  const numberAt = (index: number): number => dictionary.find(words[index].word)?.word ?? NO_WORD;
  const startsSentence = last === 0 || (words[last].written !== '' && endsSentence(formAt(last - 1)));
  const endLogProb = trigram.logProb(
    startsSentence ? trigram.sentenceStart : numberAt(last - 1),
    numberAt(last),
    trigram.sentenceEnd,
  );
  const [, markLogOdds = 0] = MARK_LOG_ODDS.find(([mark]) => mark.test(formAt(last).closing)) ?? [];
  return endLogProb + markLogOdds - leastEndLogProb;
}

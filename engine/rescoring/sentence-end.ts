import { NO_WORD } from '../kernels/layouts/lexicon.js';
import { HESITATIONS } from '../text/hesitations.js';
import { endsSentence, type Form, formOf, startOfForm, type Writable, wordSet } from '../text/itn/forms.js';
import type { WordKnowledge } from './spoken-paths.js';

/** Log-odds that nothing outweighs. They are stored as JSON, which has no infinity. */
export const CERTAIN = 1000;

/** What the decoder's last mark adds to the log-probability that the sentence has ended. */
const MARK_LOG_ODDS: readonly (readonly [RegExp, number])[] = [
  [/[?!]/, 0.4],
  [/[,;:…—–]|\.\.\./, -1.5],
  [/\./, 0],
  [/^/, -0.5],
];

/** With no article before it, such a title is followed by a name. After other words it may be a form of address. */
const TITLES = wordSet('mister missus doctor professor senator reverend');
const BEFORE_NAME = wordSet(
  'for to with from by of at and or whether that if is was ask asked see saw meet met call called',
);

/**
 * Above 0 if a long pause after these words probably ends their sentence. That has to be settled before anything more is
 * heard. The decoder puts a stop after nearly all that it hears, so the trigram has the greater say.
 */
export function sentenceEndLogOdds(words: readonly Writable[], { dictionary, trigram, tuning }: WordKnowledge): number {
  const last = words.length - 1;
  if (HESITATIONS.has(words[last].word) || endsInTitle(words)) return -CERTAIN;
  const formAt = (index: number): Form => formOf(words[startOfForm(words, index)]);
  const numberAt = (index: number): number => dictionary.find(words[index].word)?.word ?? NO_WORD;
  const startsSentence = last === 0 || (words[last].written !== '' && endsSentence(formAt(last - 1)));
  const endLogProb = trigram.logProb(
    startsSentence ? trigram.sentenceStart : numberAt(last - 1),
    numberAt(last),
    trigram.sentenceEnd,
  );
  const [, markLogOdds = 0] = MARK_LOG_ODDS.find(([mark]) => mark.test(formAt(last).closing)) ?? [];
  return endLogProb + markLogOdds - tuning.leastSentenceEndLogProb;
}

function endsInTitle(words: readonly Writable[]): boolean {
  const [before, last] = words.slice(-2);
  return last !== undefined && TITLES.has(last.word) && BEFORE_NAME.has(before.word) && !formOf(before).closing;
}

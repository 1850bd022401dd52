/** Compares a transcript's stops with the sentence ends of what was said. */
import type { Word } from '../../clients/index.js';
import { endsSentence, formOf, startOfForm } from '../../engine/text/itn/forms.js';
import { alignWords, scoredWords } from '../word-errors.js';
import type { Passage } from './passages.js';

export interface StopCounts {
  /** Where no sentence can end. */
  falseStops: number;
  /** Where a comma would be as right. */
  possibleStops: number;
  /** Capitals after no stop, on words that the transcript has in lower case elsewhere. */
  strayCapitals: number;
  foundEnds: number;
  ends: number;
}

/** Dots that trail off count if a capital follows them. */
function hasStop(words: readonly Word[], index: number): boolean {
  const next = words.at(index + 1);
  if (next?.written === '') return false;
  const form = formOf(words[startOfForm(words, index)]);
  const closing = form.closing.replace(/["”)]/g, '');
  return (
    endsSentence({ ...form, closing }) ||
    (/\.\.|…/.test(closing) && !/^\p{Ll}/u.test(next?.written ?? next?.word ?? ''))
  );
}

/**
 * Fillers are left out on both sides, and a filler's stop goes to the word before it. All that lies between two
 * aligned words is one place.
 */
export function countStops(
  { text, boundaries, language }: Pick<Passage, 'text' | 'boundaries' | 'language'>,
  words: readonly Word[],
): StopCounts {
  const scored = (all: readonly string[]): { word: string; index: number }[] =>
    all.flatMap((each, index) => scoredWords(each, language).map((word) => ({ word, index })));
  const [said, heard] = [scored(text.split(' ')), scored(words.map(({ word }) => word))];
  const partners = alignWords(
    said.map(({ word }) => word),
    heard.map(({ word }) => word),
  );
  const pairs = partners.flatMap((partner, place) =>
    partner === undefined ? [] : { said: said[partner].index, heard: heard[place].index },
  );
  const counts = { falseStops: 0, possibleStops: 0, foundEnds: 0 };
  for (const [place, pair] of pairs.entries()) {
    const next = pairs.at(place + 1) ?? { said: boundaries.length, heard: words.length };
    const labels = boundaries.slice(pair.said, next.said);
    const isStopped = words.slice(pair.heard, next.heard).some((_, offset) => hasStop(words, pair.heard + offset));
    if (labels.includes('end')) counts.foundEnds += Number(isStopped);
    else counts[labels.includes('possible end') ? 'possibleStops' : 'falseStops'] += Number(isStopped);
  }
  const ordinary = new Set(words.map((word) => formOf(word).core));
  const strayCapitals = heard.filter(({ word, index }, place) => {
    const from = heard[place - 1]?.index ?? index;
    const isInside = from < index && !words.slice(from, index).some((_, offset) => hasStop(words, from + offset));
    return isInside && ordinary.has(word) && /^\p{Lu}\p{Ll}/u.test(formOf(words[index]).core);
  }).length;
  return { ...counts, strayCapitals, ends: boundaries.filter((boundary) => boundary === 'end').length };
}

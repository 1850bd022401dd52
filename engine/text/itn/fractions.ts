/** Fractions stay in words, since digits would run their parts together: "seven sixty fourths" are not 760 fourths. */
import type { Cursor } from './cursor.js';
import { keepSpoken } from './decoder-forms.js';
import type { Rewriting } from './forms.js';
import { isNumberWord, isOrdinalWord, readCount } from './number-words.js';

const MAX_WORDS = 12;

/** The fraction that starts at the cursor, with its whole part if it has one. */
export function keepFraction(cursor: Cursor): Rewriting[] | undefined {
  for (let place = 1; place < MAX_WORDS; place++) {
    if (isDenominator(cursor, place)) return keepSpoken(cursor, place + 1);
    const word = cursor.at(place);
    if (word === 'and' ? !isNumberWord(cursor.at(place + 1)) : !isNumberWord(word) || isOrdinalWord(word)) break;
  }
  return undefined;
}

function isDenominator(cursor: Cursor, place: number): boolean {
  const word = cursor.at(place);
  const previous = cursor.word(place - 1);
  if (word === 'seconds') {
    const hasNumerator = (readCount(cursor, 0)?.end ?? 0) < place && cursor.word(place - 2) !== 'and';
    return previous.endsWith('ty') && (hasNumerator || isPartOfOne(cursor, place + 1));
  }
  if (/^(halves|quarters)$/.test(word) || (word.endsWith('s') && isOrdinalWord(word.slice(0, -1)))) return true;
  if (word === 'half' || word === 'quarter') return previous === 'one' || isPartOfOne(cursor, place + 1);
  return isOrdinalWord(word) && isPartOfOne(cursor, place + 1);
}

function isPartOfOne(cursor: Cursor, offset: number): boolean {
  return cursor.at(offset) === 'inch' || (cursor.at(offset) === 'of' && /^an?$/.test(cursor.at(offset + 1)));
}

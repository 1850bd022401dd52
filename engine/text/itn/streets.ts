/** Street addresses: "221 Baker Street". */
import { COUNTED, FUNCTION_WORDS } from './cues.js';
import type { Cursor } from './cursor.js';
import { wordSet } from './forms.js';
import { isNumberWord } from './number-words.js';

const STREETS = wordSet('street avenue road boulevard parkway');
/** "One hard drive": these need a number of three digits or more. */
const MAYBE_STREETS = wordSet('drive lane court place terrace circle way square');
const MAX_NAME_WORDS = 3;

/** Whether the name of a street starts at this offset. */
export function startsStreet(cursor: Cursor, offset: number, isSure = true): boolean {
  for (let length = 1; length <= MAX_NAME_WORDS; length++) {
    if (!isPartOfName(cursor.at(offset + length - 1))) return false;
    const next = cursor.at(offset + length);
    if (STREETS.has(next) || (isSure && MAYBE_STREETS.has(next))) return true;
  }
  return false;
}

/** Whether the word at the cursor is a part of the street's name after a house's number. */
export function isInStreetName(cursor: Cursor): boolean {
  for (let offset = 0; offset >= -MAX_NAME_WORDS; offset--) {
    const number = cursor.at(offset - 1) === '' ? '' : cursor.form(offset - 1).core;
    if (/^\d+[A-Z]?$/.test(number)) return startsStreet(cursor, offset, number.length >= 3);
    if (STREETS.has(cursor.word(offset - 1)) || MAYBE_STREETS.has(cursor.word(offset - 1))) return false;
  }
  return false;
}

function isPartOfName(word: string): boolean {
  const isCardinal = isNumberWord(word) && !/(ty|st|nd|rd|th)$/.test(word);
  const isUnit = (COUNTED.has(word) && word !== 'second') || word === 'way' || word === 'lane';
  return word !== '' && !FUNCTION_WORDS.has(word) && !isCardinal && !isUnit;
}

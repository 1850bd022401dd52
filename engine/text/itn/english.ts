import { capitalize } from '../tokenizer.js';
import { writeCode } from './codes.js';
import { FUNCTION_WORDS } from './cues.js';
import type { Cursor } from './cursor.js';
import { isCalendarName } from './dates.js';
import { mayReplace } from './decoder-forms.js';
import type { Rewriting } from './forms.js';
import { writeAddress } from './internet.js';
import { isNumberWord } from './number-words.js';
import { writeNumeral } from './numerals.js';
import { isInStreetName } from './streets.js';
import { marksHour, readHalfOfDay } from './times.js';

const TITLES = new Map([
  ['mister', 'Mr.'],
  ['mr', 'Mr.'],
  ['missus', 'Mrs.'],
  ['mrs', 'Mrs.'],
  ['ms', 'Ms.'],
]);
const PRONOUN = /^i('(m|d|ll|ve))?$/;

/** One grammar over the spoken words. The first rule that matches, and may replace the decoder's forms, wins. */
const RULES = [writeAddress, writeHalfOfDay, writeCode, writeNumeral, writeWord];

/** How the words from the cursor on are written in English, where a rule has a say. */
export function writeEnglish(cursor: Cursor): Rewriting[] | undefined {
  for (const rule of RULES) {
    const pieces = [rule(cursor) ?? []].flat();
    if (pieces.length > 0 && mayReplace(cursor, pieces)) return pieces;
  }
  return undefined;
}

function writeHalfOfDay(cursor: Cursor): Rewriting | undefined {
  const followsHour = isNumberWord(cursor.word(-1)) && /^[\d:]+$/.test(cursor.form(-1).core);
  return followsHour && marksHour(cursor, 0) ? readHalfOfDay(cursor, 0) : undefined;
}

function writeWord(cursor: Cursor): Rewriting | undefined {
  const word = cursor.word(0);
  const title = TITLES.get(word);
  const next = cursor.form(0).closing === '.' ? cursor.word(1) : cursor.at(1);
  if (title && (isName(next) || (next === 'and' && TITLES.has(cursor.at(2))))) return { text: title, length: 1 };
  if (cursor.form(0).core !== word) return undefined;
  if (word === 'ok' || word === 'tv') return { text: word.toUpperCase(), length: 1 };
  const hasCapital =
    PRONOUN.test(word) ||
    isCalendarName(cursor) ||
    (TITLES.has(cursor.at(-1)) && isName(word)) ||
    isInStreetName(cursor);
  return hasCapital ? { text: capitalize(word), length: 1 } : undefined;
}

function isName(word: string): boolean {
  return word !== '' && !FUNCTION_WORDS.has(word);
}

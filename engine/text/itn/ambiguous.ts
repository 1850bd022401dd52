/** Numbers that can be read in two ways stay in words: "four fifty" may be 450, 4.50, 4:50 or a score. */
import {
  CODE_LABELS,
  DETERMINERS,
  isContentWord,
  isCounted,
  isOver,
  isPluralNoun,
  isPriced,
  isYearCued,
  labelBefore,
  QUANTITIES,
} from './cues.js';
import type { Cursor } from './cursor.js';
import { keepSpoken } from './decoder-forms.js';
import { endOf, isCentury, readGroup, readPair } from './digit-groups.js';
import { readString } from './digit-strings.js';
import { type Rewriting, wordSet } from './forms.js';
import { readCount, readSmall } from './number-words.js';
import { startsStreet } from './streets.js';

const BEFORE_SCORE = wordSet(`
  win wins won winning lose loses lost losing beat beats beaten defeated lead leads led leading trail trails trailed
  trailing tied drew score vote voted odds ratio split final
`);
const AFTER_SCORE = wordSet('win victory lead loss defeat draw tie split vote decision ratio chance vision hindsight');
const JUST_BEFORE = wordSet('up down ages aged sizes');
const ADDRESS_CUES = wordSet('live lives address');
const MAX_SCORE_GROUPS = 10;
/** The decoder's "21-14" or "50/50" has the numbers apart. */
const DIVIDED = /\d[-/]\d/;

/** "They won twenty one fourteen", "a sixty forty split". */
export function keepScore(cursor: Cursor): Rewriting[] | undefined {
  const groups = labelBefore(cursor) ? [] : readString(cursor, 0, undefined);
  if (groups.length < 2 || groups.length > MAX_SCORE_GROUPS || DIVIDED.test(cursor.form(0).core)) return undefined;
  const end = endOf(groups);
  if (isCounted(cursor, end) || cursor.at(end) === 'point') return undefined;
  const isDated = isYearCued(cursor) || DETERMINERS.has(cursor.at(-1));
  const isYear = isCentury(groups[0]) && isDated;
  const isCued = cursor.recalls(BEFORE_SCORE, 4) || JUST_BEFORE.has(cursor.at(-1)) || AFTER_SCORE.has(cursor.at(end));
  return isCued && !isYear ? keepSpoken(cursor, end) : undefined;
}

/** For a string of digits with no unit: if it is a number and two more digits, that may not be what was meant. */
export function keepPair(cursor: Cursor, length: number): Rewriting[] | undefined {
  const head = readGroup(cursor, 0);
  const tail = head && readPair(cursor, head.end);
  if (!head || tail?.end !== length || head.digits.length > 2 || head.digits === '0') return undefined;
  if (labelBefore(cursor) || DIVIDED.test(cursor.form(0).core) || isSurelyWhole(cursor, length)) return undefined;
  return isInDoubt(cursor, Number(head.digits), tail.digits, length) ? keepSpoken(cursor, length) : undefined;
}

function isSurelyWhole(cursor: Cursor, end: number): boolean {
  if (isCounted(cursor, end) || isOver(cursor, end) || startsStreet(cursor, end)) return true;
  if (/^(bc|ad|b c|a d)\b/.test(`${cursor.at(end)} ${cursor.word(end + 1)}`)) return true;
  const followsName = cursor.at(-1) !== '' && cursor.isName(-1) && !/^\p{Sc}/u.test(cursor.form(0).core);
  return followsName || (cursor.recalls(ADDRESS_CUES, 3) && /^(at|is)$/.test(cursor.at(-1)));
}

function isInDoubt(cursor: Cursor, head: number, tail: string, end: number): boolean {
  const { core } = cursor.form(0);
  const [previous, next] = [cursor.at(-1), cursor.at(end)];
  if (head >= 10 && head <= 21 && isYearCued(cursor)) return false;
  if (isPriced(cursor, end) || /\p{Sc}|\d\.\d/u.test(core)) return true;
  const isWhole = cursor.recalls(CODE_LABELS) || cursor.recalls(QUANTITIES, 6);
  if (isWhole && previous !== 'at' && !namesThings(cursor, end)) return false;
  // "Twenty thirty students".
  if (head > 12 && head <= 20) return isPluralNoun(next) && !DETERMINERS.has(previous) && Number(tail) <= 2 * head;
  const isDictated = next === '' && (cursor.startsSentence || /^\d+$/.test(cursor.form(-1).core));
  if (isDictated) return head + Number(tail) === 100 && head % 5 === 0;
  if (tail.startsWith('0')) return head > 20 && core !== head + tail;
  if (head > 20 || (previous === 'at' && Number(tail) < 60)) return true;
  if (isContentWord(next)) return !/^an?$/.test(previous) && (core !== head + tail || namesThings(cursor, end));
  return Number(tail) < 60 && core !== head + tail;
}

/** "Two twelve packs", "three eighty proof bottles". */
function namesThings(cursor: Cursor, offset: number): boolean {
  return isPluralNoun(cursor.at(offset)) || isPluralNoun(cursor.at(offset + 1));
}

/** For a number of so many words, with its unit: whether its last words may be another number. */
export function mayBeTwoNumbers(cursor: Cursor, length: number): boolean {
  const count = readCount(cursor, 0);
  if (!count || count.isOrdinal || length === 1) return false;
  const last = count.end - 1;
  const words = Array.from({ length: count.end }, (_, offset) => cursor.word(offset));
  if (words.includes('and') && [length, length + 1].some((offset) => cursor.word(offset) === 'respectively'))
    return true;
  // "Two million five" may be two and a half million.
  if (words[last - 1]?.endsWith('illion') && Number(readSmall(cursor, last)?.value) < 10) return !cursor.isAll(length);
  // "Take twenty three times a day".
  const isRate = cursor.at(length) === 'times' && /^(a|per|daily|weekly)$/.test(cursor.at(length + 1));
  return isRate && /^(two|three|four)$/.test(cursor.word(length - 1)) && cursor.word(length - 2) !== 'point';
}

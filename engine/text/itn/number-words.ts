/** Reads English numbers off spoken words. Each reader takes the longest that starts at an offset from the cursor. */
import { toCardinal, toOrdinal } from 'n2words/en-US';
import { MONTHS } from './cues.js';
import type { Cursor } from './cursor.js';

export interface Count {
  readonly value: bigint;
  /** The offset of the word after it. */
  readonly end: number;
  readonly isOrdinal: boolean;
}

/** Four digits may be a year, and go without a comma. */
const LEAST_WITH_COMMAS = 10_000n;
const SCALES = [2n, 3n, 6n, 9n, 12n, 15n, 18n, 21n].map((power) => 10n ** power);

const NAMES = new Map<string, Omit<Count, 'end'>>([
  ['lakh', { value: 100_000n, isOrdinal: false }],
  ['crore', { value: 10_000_000n, isOrdinal: false }],
]);
for (const value of [...Array.from({ length: 100 }, (_, small) => BigInt(small)), ...SCALES]) {
  const lastWord = (text: string): string => text.slice(text.lastIndexOf(' ') + 1);
  NAMES.set(lastWord(toCardinal(value)), { value, isOrdinal: false });
  if (value > 0) NAMES.set(lastWord(toOrdinal(value)), { value, isOrdinal: true });
}

export function isNumberWord(word: string): boolean {
  return NAMES.has(word);
}

export function isOrdinalWord(word: string): boolean {
  return NAMES.get(word)?.isOrdinal === true;
}

/** From 0 to 99. */
export function readSmall(cursor: Cursor, offset: number): Count | undefined {
  const word = cursor.word(offset);
  const name = NAMES.get(word);
  if (!name || name.value >= 100) return undefined;
  const compound = word.endsWith('ty') ? NAMES.get(`${word}-${cursor.word(offset + 1)}`) : undefined;
  if (!compound || partsNumbers(cursor, offset + 1, offset + 2)) return { ...name, end: offset + 1 };
  // "A thirty second delay", and "May twenty two thousand ten".
  const isDuration = cursor.word(offset + 1) === 'second' && cursor.word(offset - 1) === 'a';
  const isDay = MONTHS.has(cursor.word(offset - 1)) && cursor.word(offset + 2) === 'thousand';
  return isDuration || isDay ? { ...name, end: offset + 1 } : { ...compound, end: offset + 2 };
}

/**
 * Whether the words from `start` up to `end` are a number of their own, though they could end the one before.
 * The decoder's comma is right in "when I was twenty, five of us left", and not in "two hundred, thirty dollars".
 */
function partsNumbers(cursor: Cursor, start: number, end: number): boolean {
  if (!cursor.isApart(start)) return false;
  if (cursor.markBefore(start) !== ',' || cursor.followsPause(start)) return true;
  const next = cursor.at(end);
  if (/^(dollars|euros|cents|percent|point)$/.test(next)) return /^(in|by|since)$/.test(cursor.word(-1));
  return /\d/.test(cursor.form(start).core) || (next !== '' && !NAMES.has(next));
}

/** "Hundred", "thousand" and so on. No sentence starts with one, so a mark before it is the decoder's slip. */
export function readScale(cursor: Cursor, offset: number): Count | undefined {
  const name = NAMES.get(cursor.word(offset));
  return name && name.value >= 100 ? { ...name, end: offset + 1 } : undefined;
}

/** A cardinal or an ordinal whose scales are all below `limit`, and which does not go on past an "and" at `stop`. */
export function readCount(cursor: Cursor, offset: number, limit?: bigint, stop?: number): Count | undefined {
  const isOne = !limit && cursor.word(offset) === 'a' && readScale(cursor, offset + 1)?.isOrdinal === false;
  let count = isOne ? { value: 1n, end: offset + 1, isOrdinal: false } : readSmall(cursor, offset);
  while (count && !count.isOrdinal) {
    const scale = readScale(cursor, count.end);
    if (!scale || (limit && scale.value >= limit) || count.value === 0n || count.value >= scale.value) break;
    const rest: Count | undefined = scale.isOrdinal || scale.end === stop ? undefined : readRest(cursor, scale, stop);
    count = { ...(rest ?? scale), value: count.value * scale.value + (rest?.value ?? 0n) };
  }
  return count;
}

/** What is added to a scale, unless it starts another number as in "between one hundred and two hundred". */
function readRest(cursor: Cursor, scale: Count, stop?: number): Count | undefined {
  const hasAnd = cursor.word(scale.end) === 'and';
  const rest = readCount(cursor, scale.end + Number(hasAnd), scale.value, stop);
  if (!rest || rest.value === 0n || rest.value >= scale.value) return undefined;
  // "Two thousand, three hundred" is one number, but "in two thousand, three men" has two.
  const mayFollowMark = hasAnd || rest.value >= 100;
  const isParted = mayFollowMark ? !isSlip(cursor, scale.end) : partsNumbers(cursor, scale.end, rest.end);
  if (isParted) return undefined;
  // "A hundred and two thirds".
  if (/^(half|thirds?|quarters?)$/.test(cursor.at(rest.end))) return undefined;
  const next = readScale(cursor, rest.end)?.value ?? 0n;
  // "Five hundred thousand and two million".
  return next === scale.value || (next > scale.value && scale.value > 100 && rest.value < 100) ? undefined : rest;
}

/** Whether what parts two words of a number is only a breath, or a mark that the decoder put in by mistake. */
export function isSlip(cursor: Cursor, offset: number): boolean {
  return !(cursor.markBefore(offset) === '.' && cursor.followsPause(offset));
}

/** "Eighties" is 80. */
export function decadeOf(word: string): bigint | undefined {
  return word.endsWith('ties') ? NAMES.get(`${word.slice(0, -3)}y`)?.value : undefined;
}

export function withCommas(value: bigint, least = LEAST_WITH_COMMAS): string {
  return value < least ? String(value) : String(value).replace(/\B(?=(\d{3})+$)/g, ',');
}

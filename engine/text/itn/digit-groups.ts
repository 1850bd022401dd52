/** Numbers in a row, as people read out a code: "one", "eight hundred", "double five", "oh", "twenty one". */
import type { Cursor } from './cursor.js';
import { wordSet } from './forms.js';
import { isNumberWord, readCount, readScale, readSmall } from './number-words.js';

export interface Group {
  readonly digits: string;
  readonly start: number;
  readonly end: number;
  /** Said as a number of 10 or more, and not digit by digit. */
  readonly isNumber: boolean;
}

/** Bounds how many words a stream of numbers holds back from the stable ones. */
const MAX_GROUPS = 32;

export const ZEROS = wordSet('oh o nought');
export const REPEATS: ReadonlyMap<string, number> = new Map([
  ['double', 2],
  ['triple', 3],
  ['treble', 3],
]);

export function mayStartGroup(word: string): boolean {
  return isNumberWord(word) || ZEROS.has(word) || REPEATS.has(word);
}

export function digitsOf(groups: readonly Group[]): string {
  return groups.map(({ digits }) => digits).join('');
}

/** Whether it may be the first half of a year. */
export function isCentury({ digits }: Group): boolean {
  return /^(1[5-9]|20)$/.test(digits);
}

export function endOf(groups: readonly Group[]): number {
  return groups[groups.length - 1].end;
}

/**
 * All groups from an offset on, whatever marks stand between them. Among digits, "eight hundred five" is 800 and 5,
 * since 805 would be "eight oh five". `joinsHundreds` takes it the other way.
 */
export function readGroups(cursor: Cursor, offset: number, joinsHundreds = false): Group[] {
  const groups: Group[] = [];
  for (let group = readGroup(cursor, offset); group && groups.length < MAX_GROUPS; ) {
    const round = joinsHundreds ? undefined : roundPartOf(cursor, group, groups.at(-1));
    groups.push(round ?? group);
    group = readGroup(cursor, endOf(groups));
  }
  return groups;
}

export function readGroup(cursor: Cursor, start: number): Group | undefined {
  const word = cursor.word(start);
  const repeats = REPEATS.get(word);
  const repeated = repeats && readDigit(cursor, start + 1);
  if (repeated) return { digits: repeated.repeat(repeats), start, end: start + 2, isNumber: false };
  if (ZEROS.has(word)) return { digits: '0', start, end: start + 1, isNumber: false };
  const count = word === 'a' ? undefined : readCount(cursor, start);
  if (!count || count.isOrdinal) return undefined;
  return { digits: String(count.value), start, end: count.end, isNumber: count.value >= 10 };
}

function readDigit(cursor: Cursor, offset: number): string | undefined {
  if (ZEROS.has(cursor.word(offset))) return '0';
  const count = readSmall(cursor, offset);
  return count && !count.isOrdinal && count.value < 10 ? String(count.value) : undefined;
}

function roundPartOf(cursor: Cursor, group: Group, previous: Group | undefined): Group | undefined {
  const { digits, start, end } = group;
  if (end - start !== 3 || !readScale(cursor, start + 1) || !readDigit(cursor, start + 2)) return undefined;
  const isAmidDigits = (previous?.isNumber === false && !cursor.markBefore(start)) || isLoneDigit(cursor, end);
  return isAmidDigits ? { digits: `${digits.slice(0, -1)}0`, start, end: end - 1, isNumber: true } : undefined;
}

function isLoneDigit(cursor: Cursor, offset: number): boolean {
  return !cursor.markBefore(offset) && readGroup(cursor, offset)?.isNumber === false;
}

/** Two digits that are said together, as in the second half of a year: "oh five", or from "ten" to "ninety nine". */
export function readPair(cursor: Cursor, start: number): Group | undefined {
  const first = readGroup(cursor, start);
  if (first?.digits !== '0') return first?.digits.length === 2 ? first : undefined;
  const second = readGroup(cursor, first.end);
  return second?.digits.length === 1 ? { ...second, digits: `0${second.digits}`, start } : undefined;
}

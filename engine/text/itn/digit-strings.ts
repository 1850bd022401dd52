/** Decides which numbers in a row are one string of digits, and which are a list. */
import { isCounted, isPlural, isPluralNoun, isYearCued, type Label, labelBefore } from './cues.js';
import type { Cursor } from './cursor.js';
import { digitsOf, endOf, type Group, isCentury, mayStartGroup, readGroups, readPair, ZEROS } from './digit-groups.js';
import { type Rewriting, wordSet } from './forms.js';
import { isCounting } from './layouts.js';
import { readCount, withCommas } from './number-words.js';

const SEPARATORS: ReadonlyMap<string, string> = new Map([
  ['dash', '-'],
  ['hyphen', '-'],
  ['slash', '/'],
  ['dot', '.'],
]);
/** "That one twenty of us saw." */
const BEFORE_PRONOUN = wordSet('no any every some each this that which the');
const BEGINS_PREDICATE = wordSet('is was are were has had will would');
const STRENGTHS = { '': 0, ',': 1, '.': 2 };

/** The groups from an offset on that belong together. There may be only one, or none. */
export function readString(cursor: Cursor, offset: number, label: Label | undefined): Group[] {
  const all = readGroups(cursor, offset);
  const split = all.findIndex((_, index) => index > 0 && splitsBefore(cursor, all, index, label));
  const groups = split < 0 ? all : all.slice(0, split);
  const year = label ? undefined : yearAtStart(cursor, groups);
  return year ?? (groups.length > 1 && startsProse(cursor, groups, label) ? groups.slice(0, -1) : groups);
}

/** The decoder puts commas and stops between any digits. One counts where whole numbers stand on both its sides. */
function splitsBefore(cursor: Cursor, groups: readonly Group[], index: number, label: Label | undefined): boolean {
  const mark = cursor.markBefore(groups[index].start);
  if (!mark) return false;
  const isMarked = ({ start }: Group, place: number): boolean => place > 0 && cursor.markBefore(start) !== '';
  const first = groups.findLastIndex((group, place) => place < index && isMarked(group, place));
  const end = groups.findIndex((group, place) => place > index && isMarked(group, place));
  const [left, right] = [groups.slice(Math.max(0, first), index), groups.slice(index, end < 0 ? undefined : end)];
  const [leftDigits, rightDigits] = [digitsOf(left).length, digitsOf(right).length];
  const next = cursor.at(endOf(groups));
  // "My pin is 1234. 5678 is the other."
  if (label === 'code')
    return mark === '.' && end < 0 && leftDigits >= 4 && rightDigits >= 3 && BEGINS_PREDICATE.has(next);
  if ([...left, ...right].some(({ isNumber }) => isNumber)) return !label || Math.min(leftDigits, rightDigits) >= 2;
  if (rightDigits < 3) return false;
  // "Rooms 101, 102", "101, 102 and 103".
  const isListed =
    isPluralNoun(cursor.at(-1)) || (/^(and|or)$/.test(next) && mayStartGroup(cursor.word(endOf(groups) + 1)));
  if (leftDigits >= 3) return isListed || !cursor.followsPause(groups[index].start) || BEGINS_PREDICATE.has(next);
  return mark === '.' && index === 1 && !label;
}

/** "In nineteen eighty four two men came." */
function yearAtStart(cursor: Cursor, groups: readonly Group[]): Group[] | undefined {
  const century = Number(groups[0]?.digits);
  const year = century >= 15 && century <= 20 && groups.length > 2 ? readPair(cursor, groups[0].end) : undefined;
  if (!year || isCounting(groups)) return undefined;
  const rest = groups.filter(({ start }) => start >= year.end);
  const isDictated = rest.filter(({ isNumber }) => !isNumber).length >= 2;
  return isDictated ? undefined : groups.slice(0, groups.length - rest.length);
}

/** Whether the last group belongs to the words after it: "four five six. One more thing". */
function startsProse(cursor: Cursor, groups: readonly Group[], label: Label | undefined): boolean {
  const end = endOf(groups);
  if (cursor.at(end) === '' || cursor.followsPause(end)) return false;
  const strengths = groups
    .slice(1)
    .map(({ start }) => STRENGTHS[cursor.markBefore(start)] + Number(cursor.followsPause(start)) / 2);
  const last = strengths.pop() ?? 0;
  if (last >= 1 && strengths.every((strength) => strength < last)) return true;
  return isCounted(cursor, end) && (groups.length > 3 || label !== undefined);
}

/** The string of digits at the cursor, if there is one. */
export function writeDigitString(cursor: Cursor): Rewriting | undefined {
  const label = labelBefore(cursor);
  const groups = readString(cursor, 0, label);
  if (groups.length === 0) return undefined;
  return (
    writeSeparated(cursor, groups) ??
    (isOneString(cursor, groups, label) ? { text: digitsOf(groups), length: endOf(groups) } : undefined)
  );
}

/** "Five five five dash one two one two", or an IP address. */
function writeSeparated(cursor: Cursor, first: readonly Group[]): Rewriting | undefined {
  let [text, length] = [digitsOf(first), endOf(first)];
  for (
    let separator = SEPARATORS.get(cursor.word(length));
    separator;
    separator = SEPARATORS.get(cursor.word(length))
  ) {
    const groups = readString(cursor, length + 1, 'code');
    if (groups.length === 0) break;
    [text, length] = [text + separator + digitsOf(groups), endOf(groups)];
  }
  return length > endOf(first) ? { text, length } : undefined;
}

function isOneString(cursor: Cursor, groups: readonly Group[], label: Label | undefined): boolean {
  const digits = digitsOf(groups);
  const end = endOf(groups);
  if (groups.length === 1) return !groups[0].isNumber && digits.length > (label ? 1 : 2);
  const hasMarks = groups.some(({ start }) => start > 0 && cursor.markBefore(start) !== '');
  if (label === 'code') return true;
  // "Chapters three, four".
  if (label) return !hasMarks || groups.length > 2 || Number(groups[1].digits) !== Number(groups[0].digits) + 1;
  if (isCounting(groups) && (hasMarks || isCounted(cursor, end) || groups.some(({ isNumber }) => isNumber)))
    return false;
  // "Three, five, seven years old".
  if (hasMarks && isCounted(cursor, end)) return false;
  if (groups.every(({ isNumber }) => !isNumber)) return areDictated(cursor, groups);
  if (groups.length > 2) return groups.filter(({ isNumber }) => !isNumber).length >= 2 || /^[^0]+0[1-9]$/.test(digits);
  return isPair(cursor, groups[0], groups[1]);
}

/** Two digits may be a guess, as in "two three days", and "oh" may be a sigh. */
function areDictated(cursor: Cursor, groups: readonly Group[]): boolean {
  const words = groups.map(({ start }) => cursor.word(start));
  if (words.every((word) => ZEROS.has(word))) return false;
  if (ZEROS.has(words[0]) && cursor.markBefore(1)) return groups.length >= 4;
  if (digitsOf(groups).length > 2 || words.includes('zero')) return true;
  return !words.some((word) => ZEROS.has(word)) && !cursor.markBefore(1) && cursor.isAll(endOf(groups));
}

/** Two numbers that are said as one, as a year or a house's number is. */
function isPair(cursor: Cursor, first: Group, second: Group): boolean {
  const [head, tail] = [Number(first.digits), Number(second.digits)];
  if (first.digits.length > 2 || !second.isNumber || head === 0) return false;
  if (cursor.word(0) === 'one' && BEFORE_PRONOUN.has(cursor.at(-1))) return false;
  // "One twenty thousand" is 120,000, and "two three hundred" a guess.
  if (tail >= 100) return head < 10 && /^\d\d(000)+$/.test(second.digits);
  const next = cursor.at(second.end);
  const isGuess = tail > head && tail <= 2 * head && (tail - head <= 2 || (head % 5 === 0 && tail % 5 === 0));
  if (isCentury(first) && isYearCued(cursor) && !isGuess) return true;
  // "Two twenty dollar bills", but "two twenty volts".
  if (isCounted(cursor, second.end)) return !isGuess && head < 10 && isPlural(next);
  const mayBeYear = head >= 16 && head <= 20 && !(cursor.isApart(second.start) && /^(or|to)$/.test(next));
  return !isGuess || mayBeYear || (next === '' && !cursor.followsPause(second.start)) || isYearCued(cursor);
}

/**
 * Three or more numbers that are not one string are all written in digits, with the marks that they have.
 * The last is left to the other rules if it is large enough to get digits there, since it may have a unit.
 */
export function writeList(cursor: Cursor): Rewriting[] | undefined {
  if (labelBefore(cursor) === 'code') return undefined;
  const all = readGroups(cursor, 0);
  const stop = all.findIndex(({ start }, index) => index > 0 && cursor.markBefore(start) === '.');
  const groups = stop < 0 || isCounting(all) ? all : all.slice(0, stop);
  if (groups.length < 3 || !isList(cursor, groups)) return undefined;
  const listed = groups[groups.length - 1].isNumber ? groups.slice(0, -1) : groups;
  return listed.map(({ digits, start, end }) => ({ text: withCommas(BigInt(digits)), length: end - start }));
}

function isList(cursor: Cursor, groups: readonly Group[]): boolean {
  const isPlainNumber = ({ digits, start }: Group): boolean => String(readCount(cursor, start)?.value) === digits;
  if (!groups.every(isPlainNumber)) return false;
  const end = endOf(groups);
  const numbers = groups.filter(({ isNumber }) => isNumber).length;
  const marks = groups.filter(({ start }) => start > 0 && cursor.markBefore(start) !== '').length;
  if (isCounting(groups)) return numbers > 0 || (marks > 0 && !isCounted(cursor, end) && !labelBefore(cursor));
  const goesOn = /^(and|or)$/.test(cursor.word(end)) && readCount(cursor, end + 1) !== undefined;
  if (marks === groups.length - 1) return goesOn || numbers >= 2;
  const isUnmarked = marks === 0 || (groups.length === 3 && cursor.at(end) === '');
  return isUnmarked && numbers >= groups.length - 1 && !labelBefore(cursor) && !yearAtStart(cursor, groups);
}

/** Two numbers that are read together are written alike: "nine or ten men", "nine cases out of ten", "5 to 10%". */
import { hasUnit } from './amounts.js';
import { isCounted, isPlural, labelBefore } from './cues.js';
import type { Cursor } from './cursor.js';
import { type Rewriting, wordSet } from './forms.js';
import { type Count, isNumberWord, readCount, readScale } from './number-words.js';
import { sharesLaterScale } from './ranges.js';
import { marksHour } from './times.js';

const LINKS = wordSet('or to and in by past through foot feet');
/** From here on, a number has commas or a scale's name, which the rule for a lone number gives it. */
const LEAST_LARGE = 10_000;

interface Series {
  readonly first: Count;
  /** The word just before the second number; '' if that follows the first directly. */
  readonly link: string;
  readonly secondStart: number;
  readonly second: Count;
}

/** If the count at the cursor opens a series: it, the words after it, and the second number if that needs telling. */
export function writeSeries(cursor: Cursor, first: Count): Rewriting[] | undefined {
  const series = readSeries(cursor, first);
  if (!series) return undefined;
  if (secondGoesOn(cursor, series) || !belongTogether(cursor, series)) return undefined;
  return isProse(cursor, series) ? asSpoken(cursor, 0, series.second.end) : inDigits(cursor, series);
}

function readSeries(cursor: Cursor, first: Count): Series | undefined {
  const secondStart = startOfSecond(cursor, first);
  const second = secondStart === undefined ? undefined : readCount(cursor, secondStart);
  if (secondStart === undefined || !second || second.isOrdinal || cursor.word(second.end) === 'point') return undefined;
  return { first, link: secondStart === first.end ? '' : cursor.word(secondStart - 1), secondStart, second };
}

function startOfSecond(cursor: Cursor, { end }: Count): number | undefined {
  if (cursor.at(end) === '') return cursor.markBefore(end) === ',' && readScale(cursor, end + 1) ? end : undefined;
  if (LINKS.has(cursor.at(end))) return cursor.at(end + 1) === '' ? undefined : end + 1;
  if (readCount(cursor, end)) return end;
  const out = cursor.at(end) === 'out' ? end : end + 1;
  return cursor.at(out) === 'out' && cursor.at(out + 1) === 'of' ? out + 2 : undefined;
}

/** Whether the second number starts a year, a time or a series of its own. */
function secondGoesOn(cursor: Cursor, { secondStart, second }: Series): boolean {
  const next = cursor.at(second.end);
  // "From one to ten, ten being the worst".
  if (isNumberWord(next)) return next !== cursor.word(secondStart);
  return sharesLaterScale(cursor, secondStart);
}

function belongTogether(cursor: Cursor, { first, link, second }: Series): boolean {
  // "Five ten minutes", but not "two twenty dollar bills".
  if (link === '') return first.value < 10 && isCounted(cursor, second.end) && isPlural(cursor.at(second.end));
  // "Four and twenty".
  return link !== 'and' || cursor.at(-1) === 'between' || (first.value < 10 && second.value % 10n === 0n);
}

/** A small number takes a round one into words with it, unless they measure or label something. */
function isProse(cursor: Cursor, { first, link, secondStart, second }: Series): boolean {
  if (link === '') return true;
  const secondWords = second.end - secondStart;
  const areRound = first.end === 1 && (secondWords === 1 || (secondWords === 2 && second.value >= 100));
  const isMeasured = hasUnit(cursor, second.end) || marksHour(cursor, second.end) || labelBefore(cursor) !== undefined;
  return (first.value < 10 || second.value < 10) && areRound && !isMeasured;
}

function inDigits(cursor: Cursor, { first, link, secondStart, second }: Series): Rewriting[] | undefined {
  const next = cursor.at(second.end);
  const isUnrelated = cursor.word(0) === 'a' || next === 'of' || link === 'in' || link === 'by';
  if (isUnrelated || first.value >= LEAST_LARGE) return undefined;
  const pieces = [{ text: String(first.value), length: first.end }, ...asSpoken(cursor, first.end, secondStart)];
  // A currency's sign on the second alone would leave the first a bare number.
  const hasChange = cursor.at(second.end + 1) === 'and' || isNumberWord(cursor.at(second.end + 1));
  const isMoney = /^(dollar|euro)s$/.test(next) && second.value < LEAST_LARGE && !hasChange;
  const secondPiece = { text: String(second.value), length: second.end - secondStart };
  return second.value < 10 || isMoney ? [...pieces, secondPiece] : pieces;
}

/** The words from one offset to another, each as it is spoken. */
export function asSpoken(cursor: Cursor, start: number, end: number): Rewriting[] {
  return Array.from({ length: end - start }, (_, index) => ({ text: cursor.word(start + index), length: 1 }));
}

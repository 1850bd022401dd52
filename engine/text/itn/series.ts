/** Two numbers that are read together are written alike: "two or three hundred", "nine cases out of ten", "5 to 10%". */
import { hasUnit } from './amounts.js';
import { isCounted, labelBefore } from './cues.js';
import type { Cursor } from './cursor.js';
import { type Rewriting, wordSet } from './forms.js';
import { type Count, readCount, readScale } from './number-words.js';
import { marksHour } from './times.js';

const LINKS = wordSet('or to and in by past through');

/** If the count at the cursor opens such a pair: the two, and the words between them. */
export function writeSeries(cursor: Cursor, first: Count): Rewriting[] | undefined {
  const start = startOfSecond(cursor, first);
  const second = start === undefined ? undefined : readCount(cursor, start);
  if (start === undefined || !second || second.isOrdinal || cursor.word(second.end) === 'point') return undefined;
  const link = start === first.end ? '' : cursor.word(start - 1);
  if (sharesScale(cursor, first, start, second)) return asSpoken(cursor, 0, second.end);
  // "Twenty sheep out of two or three hundred".
  const third = LINKS.has(cursor.at(second.end)) ? readCount(cursor, second.end + 1) : undefined;
  if (third && sharesScale(cursor, second, second.end + 1, third)) return undefined;
  // The second may start a year or a time, but not in "from one to ten, ten being the worst".
  if (cursor.at(second.end) !== '' && readCount(cursor, second.end) && cursor.word(start) !== cursor.word(second.end))
    return undefined;
  if (link === '')
    return first.value < 10 && isCounted(cursor, second.end) && !isPartOfUnit(cursor, second)
      ? asSpoken(cursor, 0, second.end)
      : undefined;
  if (link === 'and' && cursor.at(-1) !== 'between' && !(first.value < 10 && second.value % 10n === 0n))
    return undefined;

  const isSmall = first.value < 10 || second.value < 10;
  const areRound = first.end === 1 && (second.end - start === 1 || (second.end - start === 2 && second.value >= 100));
  const isMeasured = hasUnit(cursor, second.end) || marksHour(cursor, second.end) || labelBefore(cursor) !== undefined;
  if (isSmall && areRound && !isMeasured) return asSpoken(cursor, 0, second.end);
  if (cursor.word(0) === 'a' || cursor.at(second.end) === 'of' || link === 'in' || link === 'by') return undefined;
  const pieces = [{ text: String(first.value), length: first.end }, ...asSpoken(cursor, first.end, start)];
  // A currency's sign on the second alone would leave the first a bare number.
  const isMoney =
    /^(dollar|euro)s$/.test(cursor.at(second.end)) &&
    second.value < 10_000 &&
    !/^(and|\w+ty)$/.test(cursor.at(second.end + 1));
  if (first.value >= 10_000) return undefined;
  return second.value < 10 || isMoney
    ? [...pieces, { text: String(second.value), length: second.end - start }]
    : pieces;
}

/** "Two twenty dollar bills". */
function isPartOfUnit(cursor: Cursor, { end }: Count): boolean {
  return !/(s|feet|people)$/.test(cursor.at(end));
}

function startOfSecond(cursor: Cursor, { end }: Count): number | undefined {
  if (cursor.at(end) === '') return cursor.markBefore(end) === ',' && readScale(cursor, end + 1) ? end : undefined;
  if (LINKS.has(cursor.at(end))) return cursor.at(end + 1) === '' ? undefined : end + 1;
  if (readCount(cursor, end)) return end;
  const out = cursor.at(end) === 'out' ? end : end + 1;
  return cursor.at(out) === 'out' && cursor.at(out + 1) === 'of' ? out + 2 : undefined;
}

/** In "twenty or thirty thousand", digits for the second would make the first mean twenty. */
function sharesScale(cursor: Cursor, first: Count, start: number, second: Count): boolean {
  const scale = readScale(cursor, second.end - 1)?.value;
  if (!scale || cursor.word(start) === 'a' || (readScale(cursor, first.end - 1)?.value ?? 0n) >= scale) return false;
  const multiplier = second.value / scale;
  return first.value < multiplier && multiplier <= 10n * first.value;
}

/** The words from one offset to another, each as it is spoken. */
export function asSpoken(cursor: Cursor, start: number, end: number): Rewriting[] {
  return Array.from({ length: end - start }, (_, index) => ({ text: cursor.word(start + index), length: 1 }));
}

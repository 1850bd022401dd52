/** The ends of a range stay two amounts, and neither loses the scale or the currency that was said only once. */
import { amountOf, writeDecimal, writeWithChange, writeWithUnit } from './amounts.js';
import { labelBefore } from './cues.js';
import type { Cursor } from './cursor.js';
import { keepSpoken } from './decoder-forms.js';
import { mayStartGroup, readPair, ZEROS } from './digit-groups.js';
import { type Rewriting, wordSet } from './forms.js';
import { type Count, isNumberWord, readCount, readScale, readSmall, withCommas } from './number-words.js';

const HEDGES = wordSet(
  'about around roughly approximately nearly almost maybe perhaps possibly even say like just over',
);
/** Up to `MAX_LINK_WORDS` of these and of the hedges join two amounts: "or maybe even", "down to". */
const LINKS = wordSet('to or and through versus but if not rather than instead up down');
const MAX_LINK_WORDS = 3;
const MAX_AMOUNTS = 5;
const MAX_DECIMALS = 6;
/** A range falls by no more than this factor, if its ends share a scale. */
const MAX_FALL = 10;
const MILLION = 1e6;

interface Amount {
  /** Its whole part. */
  readonly count: Count;
  readonly start: number;
  readonly end: number;
  /** Without its decimals. */
  readonly value: number;
  readonly scales: readonly number[];
}

export function writeRange(cursor: Cursor): Rewriting[] | undefined {
  const whole = labelBefore(cursor) === 'code' ? undefined : readAmount(cursor, 0);
  if (!whole) return undefined;
  const opening = placeOfBetween(cursor);
  if (opening === undefined) return writeAmounts(cursor, whole);
  // The "and" that "between" calls for may be one that seems to lie within an amount.
  const withChange = writeWithChange(cursor, amountOf(cursor, whole.count));
  if (withChange && cursor.word(whole.end + 1) === 'and' && cursor.at(withChange.length) !== 'and')
    return keepSpoken(cursor, withChange.length);
  const splits = isClosed(cursor, whole) ? [] : splitsOf(cursor, whole);
  if (splits.length === 0) return writeAmounts(cursor, whole);
  const [first, second] = splits.find(([low, high]) => low.value < high.value) ?? [];
  const isDirect = opening === -1 || HEDGES.has(cursor.at(-1));
  if (!first || !second || !isDirect || cursor.at(second.end) === 'and') return keepSpoken(cursor, whole.end);
  return writeAmounts(cursor, first) ?? [{ ...amountOf(cursor, first.count), overrules: true }];
}

/** Whether the amount at an offset starts a range whose scale is said only at its end. */
export function sharesLaterScale(cursor: Cursor, offset: number): boolean {
  const first = readAmount(cursor, offset);
  return first !== undefined && upToSharedScale(readChain(cursor, first)) !== undefined;
}

function writeAmounts(cursor: Cursor, first: Amount): Rewriting[] | undefined {
  const chain = readChain(cursor, first);
  const sharing = upToSharedScale(chain);
  if (!sharing) return chain.length > 1 ? writeSums(cursor, first, chain[1]) : undefined;
  const { end } = sharing[sharing.length - 1];
  return writeMillions(cursor, sharing) ?? keepSpoken(cursor, end + Number(!cursor.startsForm(end)));
}

/** "1.5 to 2 million" keeps its scale's name, and so says no more than the words. */
function writeMillions(cursor: Cursor, amounts: readonly Amount[]): Rewriting[] | undefined {
  const [first, second] = amounts.map(({ count }) => {
    const whole = amountOf(cursor, count);
    return writeDecimal(cursor, whole) ?? whole;
  });
  const isWhole = amounts.length === 2 && first.length === amounts[0].end && second.length === amounts[1].end;
  if (!isWhole || !/illion$/.test(second.text) || !(first.text + second.text).includes('.')) return undefined;
  return joined(cursor, first, amounts[1].start, second);
}

/** "Between $500 and $5,000". In "raise lot 12 to 50 dollars", the first is no sum. */
function writeSums(cursor: Cursor, first: Amount, second: Amount): Rewriting[] | undefined {
  const link = second.start === first.end + 1 ? cursor.at(first.end) : '';
  const isRange =
    link === 'and'
      ? placeOfBetween(cursor) !== undefined
      : link === 'to' && (cursor.at(-1) === 'from' || first.scales.length > 0);
  if (!isRange || first.end !== first.count.end || labelBefore(cursor)) return undefined;
  const sum = writeWithUnit(cursor, amountOf(cursor, second.count));
  const sign = /^\p{Sc}/u.exec(sum?.text ?? '')?.[0];
  if (!sum || !sign || first.value > MAX_FALL * second.value) return undefined;
  const { text } = amountOf(cursor, first.count);
  const digits = /^\d+$/.test(text) ? withCommas(first.count.value, 0n) : text;
  return joined(cursor, { text: sign + digits, length: first.end }, second.start, sum);
}

/** The length of `second` counts from the cursor. */
function joined(cursor: Cursor, first: Rewriting, secondStart: number, second: Rewriting): Rewriting[] {
  const link = Array.from({ length: secondStart - first.length }, (_, index) => cursor.word(first.length + index));
  return [
    { ...first, overrules: true },
    ...link.map((text) => ({ text, length: 1 })),
    { text: second.text, length: second.length - secondStart },
  ];
}

/** Of a "between" that still waits for its "and". */
function placeOfBetween(cursor: Cursor): number | undefined {
  for (let offset = -1; offset >= -3 && cursor.markBefore(offset + 1) !== '.'; offset--) {
    const word = cursor.word(offset);
    if (word === 'between') return offset;
    if (/^(and|us|them)$/.test(word) || isNumberWord(word)) break;
  }
  return undefined;
}

/** Whether the range's other end follows the amount, or its unit. */
function isClosed(cursor: Cursor, { end, value }: Amount): boolean {
  const amountAfter = (offset: number): Amount | undefined =>
    /^(and|to)$/.test(cursor.word(offset)) ? readAmount(cursor, afterLinks(cursor, offset)) : undefined;
  return amountAfter(end) !== undefined || (amountAfter(end + 1)?.value ?? 0) > value;
}

/** The ways to read one number as two that have "and" between them. */
function splitsOf(cursor: Cursor, { count }: Amount): [Amount, Amount][] {
  return Array.from({ length: count.end }, (_, place) => place).flatMap((place): [Amount, Amount][] => {
    if (cursor.word(place) !== 'and') return [];
    const [first, second] = [readAmount(cursor, 0, place), readAmount(cursor, place + 1)];
    return first?.end === place && second && second.end >= count.end ? [[first, second]] : [];
  });
}

/** Also "one eighty", "one point five million" and "two and a half thousand". */
function readAmount(cursor: Cursor, start: number, stop?: number): Amount | undefined {
  const count = readCount(cursor, start, undefined, stop);
  if (!count || count.isOrdinal) return undefined;
  let [value, end] = [Number(count.value), count.end];
  const pair = value < 100 && cursor.at(end) !== '' ? readPair(cursor, end) : undefined;
  if (pair && !isGuess(value, Number(pair.digits))) [value, end] = [100 * value + Number(pair.digits), pair.end];
  else if (stop === undefined) end = endOfPart(cursor, end);
  for (let scale = readScale(cursor, end); scale && end > count.end; scale = readScale(cursor, end))
    [value, end] = [Math.max(value, 0.5) * Number(scale.value), scale.end];
  const words = Array.from({ length: end - start }, (_, index) => readScale(cursor, start + index));
  return { count, start, end, value, scales: words.flatMap((scale) => (scale ? Number(scale.value) : [])) };
}

function endOfPart(cursor: Cursor, offset: number): number {
  const isHalf = ['and', 'a', 'half'].every((word, index) => cursor.at(offset + index) === word);
  if (isHalf) return offset + 3;
  if (cursor.word(offset) !== 'point') return offset;
  let end = offset + 1;
  while (end - offset <= MAX_DECIMALS && (ZEROS.has(cursor.at(end)) || readSmall(cursor, end))) end++;
  return end > offset + 1 ? end : offset;
}

/** "Two, three", "twenty thirty". */
function isGuess(first: number, second: number): boolean {
  return first < second && (second <= 2 * first || second < 10);
}

/** The amounts that follow one another with only linking words between them. */
function readChain(cursor: Cursor, first: Amount): Amount[] {
  const chain = [first];
  for (let last = first; chain.length < MAX_AMOUNTS && cursor.markBefore(last.end) !== '.'; ) {
    const next = readAmount(cursor, afterLinks(cursor, last.end));
    if (!next) break;
    const isUnlinked = next.start === last.end;
    const isGuessed = [1, ...scalesOf(next)].some((scale) => isGuess(last.value, next.value / scale));
    // "One eight hundred five five five".
    if (isUnlinked && (!isGuessed || (next.scales.length > 0 && mayStartGroup(cursor.at(next.end))))) break;
    chain.push(next);
    last = next;
  }
  return chain;
}

function afterLinks(cursor: Cursor, offset: number): number {
  let end = offset;
  while (end - offset < MAX_LINK_WORDS && (LINKS.has(cursor.word(end)) || HEDGES.has(cursor.word(end)))) end++;
  return end;
}

/** Each scale of an amount, and "hundred thousand". */
function scalesOf({ scales }: Amount): number[] {
  return scales.flatMap((scale, index) => (scales[index - 1] < scale ? [scale, scales[index - 1] * scale] : scale));
}

/** The chain up to the last amount whose scale the first may have too. */
function upToSharedScale(chain: readonly Amount[]): Amount[] | undefined {
  const last = chain.findLastIndex((amount, index) => index > 0 && mayShareScale(chain[0], amount));
  return last < 0 ? undefined : chain.slice(0, last + 1);
}

/** It may, if that brings it nearer to the other: "fifty to forty thousand", but not "five hundred to five thousand". */
function mayShareScale(first: Amount, other: Amount): boolean {
  const ownScale = Math.max(1, ...first.scales);
  return scalesOf(other).some((scale) => {
    const scaled = Math.max(first.value, first.end > first.count.end ? 0.5 : 0) * scale;
    if (scale <= ownScale || scaled === 0) return false;
    // "Five hundred to two million" may start at 500,000.
    if (scale >= MILLION && first.value < 1000) return true;
    const isSame = scaled === other.value && first.end === first.count.end;
    return !isSame && scaled <= MAX_FALL * other.value && scaled / other.value < other.value / first.value;
  });
}

/** Decides which spoken numbers are written as digits, and by which rule. */
import { keepPair, keepScore, mayBeTwoNumbers } from './ambiguous.js';
import { amountOf, writeBareDecimal, writeNegative, writeWithChange, writeWithUnit } from './amounts.js';
import { isCounted, isYearCued, labelBefore, MEASURES } from './cues.js';
import type { Cursor } from './cursor.js';
import { isDayOfMonth, writeDate } from './dates.js';
import { keepSpoken } from './decoder-forms.js';
import { mayStartGroup, ZEROS } from './digit-groups.js';
import { writeDigitString, writeList } from './digit-strings.js';
import type { Rewriting } from './forms.js';
import { keepFraction } from './fractions.js';
import { writeLayout } from './layouts.js';
import { writeCountOfMeasures, writeFalseOrdinal } from './measures.js';
import { type Count, isNumberWord, readCount, readScale, withCommas } from './number-words.js';
import { sharesLaterScale, writeRange } from './ranges.js';
import { asSpoken, writeSeries } from './series.js';
import { startsStreet } from './streets.js';
import { marksHour, writeTime } from './times.js';

const ORDINAL_ENDINGS = ['th', 'st', 'nd', 'rd'];

/** The number that starts at the cursor, if there is one. The rules that need the most evidence come first. */
export function writeNumeral(cursor: Cursor): Rewriting | Rewriting[] | undefined {
  const word = cursor.word(0);
  if (word === 'point') return writeBareDecimal(cursor);
  if (word === 'minus' || word === 'negative') return sharesLaterScale(cursor, 1) ? undefined : writeNegative(cursor);
  if (ZEROS.has(word) && cursor.at(1) === 'point') return writeWithUnit(cursor, { text: '0', length: 1 });
  if (word === 'plus') return writeLayout(cursor);
  if (word === 'a')
    return /^(half|quarter)$/.test(cursor.at(-1)) ? undefined : (writeRange(cursor) ?? writeCount(cursor));
  if (!mayStartGroup(word) || followsVagueScale(cursor)) return undefined;
  return (
    keepFraction(cursor) ??
    writeDate(cursor) ??
    writeLayout(cursor) ??
    writeFalseOrdinal(cursor) ??
    writeCountOfMeasures(cursor) ??
    writeRange(cursor) ??
    writeTime(cursor) ??
    keepScore(cursor) ??
    writeList(cursor) ??
    writeString(cursor) ??
    writeCount(cursor)
  );
}

/** What follows "a few hundred and" is part of a number that has no digits. */
function followsVagueScale(cursor: Cursor): boolean {
  const offset = cursor.at(-1) === 'and' ? -2 : -1;
  const before = cursor.word(offset - 1);
  return cursor.at(-1) !== '' && readScale(cursor, offset) !== undefined && !isNumberWord(before) && before !== 'a';
}

function writeString(cursor: Cursor): Rewriting | Rewriting[] | undefined {
  const string = writeDigitString(cursor);
  if (!string || !/^\d+$/.test(string.text)) return string;
  // "In 1990 dollars".
  if (/^(19|20)\d\d$/.test(string.text) && isYearCued(cursor) && isCounted(cursor, string.length)) return string;
  return writeWithUnit(cursor, string) ?? keepPair(cursor, string.length) ?? string;
}

function writeCount(cursor: Cursor): Rewriting | Rewriting[] | undefined {
  const count = readCount(cursor, 0);
  if (!count) return cursor.word(0) === 'a' ? writeWithChange(cursor, { text: '1', length: 1 }) : undefined;
  if (count.isOrdinal) return writeOrdinal(cursor, count) ?? asSpoken(cursor, 0, count.end);
  const amount = amountOf(cursor, count);
  const withUnit = writeWithUnit(cursor, amount);
  const { length } = withUnit ?? amount;
  if (mayBeTwoNumbers(cursor, length)) return keepSpoken(cursor, length);
  const written = withUnit ?? writeSeries(cursor, count);
  return written ?? (wantsDigits(cursor, count) ? amount : asSpoken(cursor, 0, count.end));
}

/** As style guides have it, a number below ten is a word unless it names or measures something. */
function wantsDigits(cursor: Cursor, { value, end }: Count): boolean {
  const isMeasure = MEASURES.has(cursor.at(end));
  // "A thousand thanks."
  if (cursor.word(0) === 'a' && end === 2) return isMeasure;
  if (value >= 10 || isMeasure || marksHour(cursor, end) || cursor.isAll(end)) return true;
  if (cursor.at(end) === 'of' || isCounted(cursor, end)) return false;
  if (/^(at|is|to|address|)$/.test(cursor.at(-1)) && value > 1 && startsStreet(cursor, end, false)) return true;
  return isLabelled(cursor, end) || goesOnWithDigits(cursor, end);
}

function isLabelled(cursor: Cursor, end: number): boolean {
  const isLast = cursor.at(end) === '';
  // "On this page one can see", "the number is one that we know".
  const mayBeProse = cursor.at(-1) === '' || /^(is|was|be|in|with|as|card|account)$/.test(cursor.at(-1));
  const isNoun = /^(a|this|that|each|every|which)$/.test(cursor.at(-2));
  return labelBefore(cursor) !== undefined && (isLast || (!mayBeProse && !isNoun));
}

/** The last digit of a code that a pause has cut, or the last number of a list. */
function goesOnWithDigits(cursor: Cursor, end: number): boolean {
  const isLinked = /^(and|or)$/.test(cursor.word(-1));
  const offset = isLinked ? -2 : -1;
  if (!/^[\d-]+$/.test(cursor.form(offset).core) || cursor.markBefore(0) === '.') return false;
  return cursor.at(end) === '' || (isLinked && /^\d$/.test(cursor.form(offset).core));
}

function writeOrdinal(cursor: Cursor, count: Count): Rewriting | undefined {
  const { value, end } = count;
  const isFraction =
    /^(a|one)$/.test(cursor.at(-1)) || (end === 2 && cursor.word(0) === 'one' && cursor.at(end) === 'of');
  if (isFraction || (value < 10 && !isDayOfMonth(cursor, count))) return undefined;
  const ending = (value / 10n) % 10n === 1n ? 'th' : (ORDINAL_ENDINGS[Number(value % 10n)] ?? 'th');
  return { text: withCommas(value) + ending, length: end };
}

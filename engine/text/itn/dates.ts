/** Dates, decades and the names of the calendar. */
import { isCounted, MONTHS, WEEKDAYS } from './cues.js';
import type { Cursor } from './cursor.js';
import { type Group, readGroup, readPair, ZEROS } from './digit-groups.js';
import { type Rewriting, wordSet } from './forms.js';
import { type Count, decadeOf, readSmall } from './number-words.js';

const LAST_DAY = 31;
const LAST_MONTH = 12;
/** These are other words too, and months only in a date. */
const AMBIGUOUS_MONTHS = wordSet('march may august');
const BEFORE_MONTH = wordSet('on of in by until till from since before after for is was born');
const DATE_CUES = wordSet('date dated birth birthday birthdate born dob expires expiry expiration due');

export function writeDate(cursor: Cursor): Rewriting | undefined {
  return writeDecade(cursor) ?? writeDayAndYear(cursor) ?? writeNumericDate(cursor);
}

/** "The nineteen eighties". */
function writeDecade(cursor: Cursor): Rewriting | undefined {
  const century = readSmall(cursor, 0);
  if (!century || century.isOrdinal || century.value < 11 || century.value > 20) return undefined;
  const decade = cursor.at(century.end) === 'hundreds' ? '00' : decadeOf(cursor.at(century.end));
  return decade ? { text: `${century.value}${decade}s`, length: century.end + 1 } : undefined;
}

/** After a month, the first number is the day unless it starts the year: "March seven nineteen sixty seven". */
function writeDayAndYear(cursor: Cursor): Rewriting | undefined {
  const day = isMonth(cursor, -1) && cursor.at(-1) ? readGroup(cursor, 0) : undefined;
  if (!day || Number(day.digits) < 1 || Number(day.digits) > LAST_DAY || isCounted(cursor, day.end)) return undefined;
  const year = readYear(cursor, day.end);
  if (year && cursor.markBefore(day.end) !== '.') return { text: `${day.digits}, ${year.digits}`, length: year.end };
  return readYear(cursor, 0) ? undefined : { text: day.digits, length: day.end };
}

function readYear(cursor: Cursor, offset: number): Group | undefined {
  const first = readGroup(cursor, offset);
  if (!first || /^[12]\d{3}$/.test(first.digits)) return first;
  const second = Number(first.digits) >= 15 && Number(first.digits) <= 20 ? readPair(cursor, first.end) : undefined;
  return second && { ...second, digits: first.digits + second.digits };
}

/** "My date of birth is eleven twenty seven fifty seven", with the day and the month in the order spoken. */
function writeNumericDate(cursor: Cursor): Rewriting | undefined {
  if (!cursor.recalls(DATE_CUES)) return undefined;
  const readPart = (offset: number): Group | undefined =>
    ZEROS.has(cursor.word(offset)) || cursor.word(offset) === 'zero'
      ? readPair(cursor, offset)
      : readGroup(cursor, offset);
  const first = readPart(0);
  const second = first && readPart(first.end);
  const year = second && (readYear(cursor, second.end) ?? readPair(cursor, second.end));
  if (!first || !second || !year || readGroup(cursor, year.end)) return undefined;
  const [smaller, larger] = [Number(first.digits), Number(second.digits)].sort((a, b) => a - b);
  const isDate =
    smaller >= 1 &&
    smaller <= LAST_MONTH &&
    larger <= LAST_DAY &&
    !readYear(cursor, first.end)?.digits.startsWith('19');
  return isDate ? { text: `${first.digits}/${second.digits}/${year.digits}`, length: year.end } : undefined;
}

/** Whether the ordinal at the cursor is a day beside its month. */
export function isDayOfMonth(cursor: Cursor, { end }: Count): boolean {
  if (cursor.at(end) === 'of' && MONTHS.has(cursor.at(end + 1))) return true;
  return cursor.at(-1) !== '' && isMonth(cursor, cursor.at(-1) === 'the' ? -2 : -1);
}

export function isCalendarName(cursor: Cursor): boolean {
  return WEEKDAYS.has(cursor.word(0)) || isMonth(cursor, 0);
}

function isMonth(cursor: Cursor, offset: number): boolean {
  const word = cursor.word(offset);
  if (!AMBIGUOUS_MONTHS.has(word)) return MONTHS.has(word);
  const previous = cursor.markBefore(offset) ? '' : cursor.word(offset - 1);
  if (previous === 'of' && readSmall(cursor, offset - 2)?.isOrdinal) return true;
  if (previous === 'in' || cursor.isName(offset)) return true;
  const day = readSmall(cursor, offset + 1 + Number(cursor.word(offset + 1) === 'the'));
  if (!day || day.value > LAST_DAY) return false;
  if (readYear(cursor, day.end) || readYear(cursor, offset + 1)) return true;
  return previous === '' ? day.isOrdinal : BEFORE_MONTH.has(previous) || WEEKDAYS.has(previous);
}

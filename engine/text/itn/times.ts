/** Times of day. */
import { isContentWord, isCounted, isOver, isPluralNoun, isPriced, labelBefore, QUANTITIES, WEEKDAYS } from './cues.js';
import type { Cursor } from './cursor.js';
import { type Group, readGroup, readPair } from './digit-groups.js';
import { type Rewriting, wordSet } from './forms.js';
import { startsStreet } from './streets.js';

/** A time follows these, and seldom another pair of numbers. */
const BEFORE_TIME = wordSet("at until till it's o'clock");
/** A price or a year may follow these as well. */
const MAYBE_BEFORE_TIME = wordSet('by from to around about before after since for between and or past is was');
const TOPICS = wordSet(`
  time alarm meeting appointment reservation schedule scheduled reschedule wake remind reminder clock o'clock book booked
  open opens close closes start starts begin begins end ends arrive arrives leave leaves depart departs meet lunch dinner
  breakfast today tomorrow tonight morning afternoon evening home there ready back late
`);
const AFTER_TIME = wordSet(`
  tonight tomorrow today yesterday sharp train bus flight ferry meeting appointment show class slot alarm reservation
  eastern central pacific mountain gmt utc
`);
/** What these speak of is "at" a number too. */
const LEVELS = wordSet(
  'rate count balance index driving clocked score scored average batting level levels steady stable stands stood peaked capped valued',
);
const PARTS_OF_DAY = wordSet('morning afternoon evening night');

/** "A m" or "pm". */
export function readHalfOfDay(cursor: Cursor, offset: number): Rewriting | undefined {
  const word = cursor.word(offset);
  if (word === 'am' || word === 'pm') return { text: `${word[0]}.m.`, length: 1 };
  return (word === 'a' || word === 'p') && cursor.word(offset + 1) === 'm'
    ? { text: `${word}.m.`, length: 2 }
    : undefined;
}

/** Whether what follows a number makes it an hour. In "which one am I" it does not. */
export function marksHour(cursor: Cursor, offset: number): boolean {
  if (cursor.word(offset) === 'am') return cursor.word(offset + 1) !== 'i';
  return cursor.word(offset) === "o'clock" || readHalfOfDay(cursor, offset) !== undefined;
}

/** Two numbers are a time only where the words around them say so. */
export function writeTime(cursor: Cursor): Rewriting | undefined {
  const hour = readHour(cursor, 0);
  const minutes = hour && readPair(cursor, hour.end);
  if (!hour || !minutes || Number(minutes.digits) > 59) return undefined;
  const isTime = marksHour(cursor, minutes.end) || (standsAlone(cursor, minutes) && isCued(cursor, hour, minutes));
  return isTime ? { text: `${hour.digits}:${minutes.digits}`, length: minutes.end } : undefined;
}

function readHour(cursor: Cursor, offset: number): Group | undefined {
  const hour = cursor.word(offset) === 'oh' ? readPair(cursor, offset) : readGroup(cursor, offset);
  return hour && hour.digits.length <= 2 && Number(hour.digits) <= 23 ? hour : undefined;
}

function standsAlone(cursor: Cursor, { start, end }: Group): boolean {
  if (cursor.markBefore(start) === '.' || labelBefore(cursor)) return false;
  if (readGroup(cursor, end) && !cursor.markBefore(end)) return false;
  if (isPriced(cursor, end) || isOver(cursor, end) || cursor.recalls(QUANTITIES, 6) || cursor.recalls(LEVELS, 6))
    return false;
  return !isCounted(cursor, end) && !/^(point|dot|dash)$/.test(cursor.at(end)) && !startsStreet(cursor, end);
}

function isCued(cursor: Cursor, hour: Group, { end }: Group): boolean {
  const previous = cursor.at(-1);
  // "The ticket is two fifty today".
  if (isFollowedByDay(cursor, end) && !/^(in|is|was|for)$/.test(previous)) return true;
  // "Look at two twelve string guitars".
  if (isContentWord(cursor.at(end)) && isPluralNoun(cursor.at(end + 1))) return false;
  // Later hours sound like years.
  if (Number(hour.digits) > 12) return previous === 'at' || (MAYBE_BEFORE_TIME.has(previous) && followsTime(cursor));
  if (BEFORE_TIME.has(previous) || WEEKDAYS.has(previous) || followsTime(cursor)) return true;
  if (!MAYBE_BEFORE_TIME.has(previous)) return /^(today|tomorrow|tonight)$/.test(previous);
  if (/^(it (is|was)|at \w+)$/.test(`${cursor.word(-2)} ${previous}`)) return true;
  if (cursor.recalls(TOPICS) || opensSpan(cursor, end)) return true;
  return previous !== 'is' && previous !== 'was' && /^\d+[:.]\d+$/.test(cursor.form(0).core);
}

function isFollowedByDay(cursor: Cursor, offset: number): boolean {
  const next = cursor.at(offset);
  if (AFTER_TIME.has(next) || WEEKDAYS.has(next)) return true;
  if (next === 'on') return WEEKDAYS.has(cursor.at(offset + 1));
  if (next === 'in') return cursor.at(offset + 1) === 'the' && PARTS_OF_DAY.has(cursor.at(offset + 2));
  return /^(this|at|last|that|every)$/.test(next) && PARTS_OF_DAY.has(cursor.at(offset + 1));
}

/** "At 7:30 or eight fifteen". */
function followsTime(cursor: Cursor): boolean {
  const offset = /^(to|or|and|until|till)$/.test(cursor.at(-1)) ? -2 : -1;
  return /^(\d+:\d\d|[ap]\.m)$/.test(cursor.form(offset).core) && cursor.markBefore(0) !== '.';
}

/** "From nine thirty to five p m", or "to ten fifteen". */
function opensSpan(cursor: Cursor, offset: number): boolean {
  const hour = /^(to|and|or|until|till)$/.test(cursor.at(offset)) ? readHour(cursor, offset + 1) : undefined;
  if (!hour) return false;
  const minutes = readPair(cursor, hour.end);
  const isQuarter = /^(15|30|45)$/.test(minutes?.digits ?? '') && Number(hour.digits) <= 12;
  return minutes && isQuarter ? standsAlone(cursor, minutes) : marksHour(cursor, minutes?.end ?? hour.end);
}

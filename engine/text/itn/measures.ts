/** A count before the size of what it counts is a number of its own: "two 20 milligram tablets", "two 30-second breaks". */
import { DETERMINERS, isContentWord, isPluralNoun, isYearCued, labelBefore } from './cues.js';
import type { Cursor } from './cursor.js';
import { isDayOfMonth } from './dates.js';
import { keepSpoken } from './decoder-forms.js';
import { endOf, type Group, isCentury, readGroups } from './digit-groups.js';
import { type Rewriting, wordSet } from './forms.js';
import { type Count, isNumberWord, isOrdinalWord, readCount, readScale } from './number-words.js';

/** A size's unit is in the singular. */
const UNITS = wordSet(`
  microgram milligram gram kilogram kilo mg ounce pound ton milliliter millilitre ml cc liter litre gallon quart pint cup
  millimeter millimetre centimeter centimetre meter metre kilometer kilometre inch foot yard mile acre square cubic
  second minute hour day week month year volt watt kilowatt amp ohm horsepower degree calorie percent unit gauge caliber
  carat bit megabyte gigabyte gig terabyte dollar euro cent page word point piece pack count story storey seat person man
  k
`);
const MONEY = wordSet('bills notes coins');
/** An ordinal before one of these is surely one. */
const RANKED = wordSet(`
  street avenue floor birthday anniversary century president amendment annual edition day week year time place district
`);
/** More numbers in a row are dictated. */
const MAX_GROUPS = 3;

/** Writes the count and leaves the size to the other rules. Where it is not sure to be a count, both stay in words. */
export function writeCountOfMeasures(cursor: Cursor): Rewriting[] | undefined {
  const groups = readGroups(cursor, 0, true);
  if (groups.length === 0 || groups.length > MAX_GROUPS || /^an?$/.test(cursor.at(-1))) return undefined;
  const sizeEnd = endOfDecimals(cursor, endOf(groups));
  const unit = sizeEnd + Number(cursor.at(sizeEnd) === 'per' && cursor.at(sizeEnd + 1) === 'cent');
  const isPlural = UNITS.has(cursor.at(unit).replace(/s$/, '')) && isPluralNoun(cursor.at(unit + 1));
  if ((!UNITS.has(cursor.at(unit)) && !isPlural) || labelBefore(cursor)) return undefined;
  if (groups.length === 1) return mayHideCount(cursor, groups[0], unit) ? keepSpoken(cursor, unit + 1) : undefined;
  const mayBeYear = isCentury(groups[0]);
  if ((mayBeYear && isYearCued(cursor)) || groups.slice(1).some(({ start }) => cursor.markBefore(start) === '.'))
    return undefined;
  const isSure = groups.length === 2 && !mayBeYear && UNITS.has(cursor.at(unit)) && isCount(cursor, groups[0], unit);
  return keepSpoken(cursor, isSure ? groups[0].end : unit + 1);
}

function endOfDecimals(cursor: Cursor, offset: number): number {
  const decimals = cursor.at(offset) === 'point' ? readGroups(cursor, offset + 1) : [];
  return decimals.length > 0 ? endOf(decimals) : offset;
}

function isCount(cursor: Cursor, { digits }: Group, unit: number): boolean {
  // Voltages are said in pairs: "two twenty volt outlets".
  if (cursor.at(unit) === 'volt' || (DETERMINERS.has(cursor.at(-1)) && cursor.at(-1) !== 'her')) return false;
  return digits === '1' ? isContentWord(cursor.at(unit + 1)) : namesSeveral(cursor, unit + 1);
}

/** "Tablets", "old boys". */
function namesSeveral(cursor: Cursor, offset: number): boolean {
  const word = cursor.at(offset);
  return isPluralNoun(word) || (isContentWord(word) && isPluralNoun(cursor.at(offset + 1)));
}

/** "Twenty five dollar bills" may be twenty bills. For other things than money, the decoder's digits settle it. */
function mayHideCount(cursor: Cursor, { end }: Group, unit: number): boolean {
  if (end === 1 || end !== unit || !UNITS.has(cursor.at(unit)) || isNumberWord(cursor.at(-1))) return false;
  if (MONEY.has(cursor.at(unit + 1))) return cursor.at(end - 1) === 'hundred' || !readScale(cursor, end - 1);
  const isCompound = end === 2 && !readScale(cursor, 1);
  return isCompound && isPluralNoun(cursor.at(unit + 1)) && !/\d/.test(cursor.form(0).core);
}

/** An ordinal's last word may belong to what follows: "thirty second breaks", "twenty first graders". */
export function writeFalseOrdinal(cursor: Cursor): Rewriting[] | undefined {
  const count = readCount(cursor, 0);
  if (!count?.isOrdinal || count.end === 1 || !mayBeginCompound(cursor, count)) return undefined;
  const { value, end } = count;
  const isPlural = isPluralNoun(cursor.at(end));
  const hasDeterminer = DETERMINERS.has(cursor.at(-1));
  if (cursor.word(end - 1) !== 'second')
    return isPlural || (!hasDeterminer && namesSeveral(cursor, end)) ? keepSpoken(cursor, end) : undefined;
  const followsCount = isNumberWord(cursor.at(-1)) && !isOrdinalWord(cursor.at(-1));
  const isDuration = followsCount || (isPlural && !hasDeterminer);
  return isDuration ? [{ text: `${value - 2n}-second`, length: end, overrules: true }] : keepSpoken(cursor, end);
}

function mayBeginCompound(cursor: Cursor, count: Count): boolean {
  const next = cursor.at(count.end);
  if (!isContentWord(next) || cursor.isName(count.end) || isDayOfMonth(cursor, count)) return false;
  // "Twenty first time buyers".
  const isRanked = RANKED.has(next) && (next !== 'time' || !isPluralNoun(cursor.at(count.end + 1)));
  return !isRanked && cursor.word(count.end - 2) !== 'and' && !readScale(cursor, count.end - 1);
}

/** A number with all that is written onto it: a sign, decimals, a scale, a currency or a percent sign. */
import { isCounted, isPluralNoun, MEASURES } from './cues.js';
import type { Cursor } from './cursor.js';
import { digitsOf, endOf, type Group, readGroups } from './digit-groups.js';
import { type Rewriting, wordSet } from './forms.js';
import { type Count, isSlip, readCount, readScale, withCommas } from './number-words.js';

const MILLION = 1_000_000n;
const CURRENCY_SIGNS: ReadonlyMap<string, string> = new Map([
  ['dollar', '$'],
  ['euro', '€'],
  ['pound', '£'],
  ['yen', '¥'],
  ['rupee', '₹'],
]);
const DOLLAR_COUNTRIES = [['united', 'states'], ['u', 's'], ['us']];
/** After these, "point" and "minus" start a number. After others they are a noun, or a subtraction. */
const BEFORE_AMOUNT = wordSet(
  "is was are were be it's of about around by only just than equals from and or under over",
);

const TIME_SPANS = /^(times|(hour|day|week|month|year)s?)$/;
const WEIGHT_CUES = wordSet('weigh weighs weighed weighing weight baby born');

interface Currency {
  readonly sign: string;
  readonly end: number;
}

export function amountOf(cursor: Cursor, { value, end }: Count): Rewriting {
  // "25 million" is easier to read than its zeros.
  const scale = readScale(cursor, end - 1)?.value ?? 0n;
  const isShortened = scale >= MILLION && value < 1000n * scale;
  return { text: isShortened ? `${value / scale} ${cursor.word(end - 1)}` : withCommas(value), length: end };
}

/** The amount with its decimals and its sign of money or percentage, if it has any of those. */
export function writeWithUnit(cursor: Cursor, whole: Rewriting): Rewriting | undefined {
  const decimal = writeDecimal(cursor, whole);
  const amount = decimal ?? whole;
  return writeWithChange(cursor, amount) ?? writeMoney(cursor, amount) ?? writePercentage(cursor, amount) ?? decimal;
}

/** "Point five", with no whole part. */
export function writeBareDecimal(cursor: Cursor): Rewriting | undefined {
  const none = { text: '', length: 0 };
  const decimal = writeDecimal(cursor, none);
  if (!decimal) return undefined;
  const isNoun = /^(a|the|this|that|one|some|which|my|your|bullet)$/.test(cursor.at(-1));
  const isAlone = cursor.position === 0 && (cursor.at(decimal.length) === '' || decimal.length > 2);
  const isAmount = isAlone || BEFORE_AMOUNT.has(cursor.at(-1)) || (hasUnit(cursor, decimal.length) && !isNoun);
  return isAmount ? writeWithUnit(cursor, none) : undefined;
}

/** "Minus five", but not "ten minus five". */
export function writeNegative(cursor: Cursor): Rewriting | undefined {
  const previous = cursor.at(-1);
  if (previous === 'or' && cursor.at(-2) === 'plus') return undefined;
  const isSign = previous === '' || BEFORE_AMOUNT.has(previous) || previous === 'to' || previous === 'at';
  const count = isSign && cursor.at(1) !== 'a' && cursor.at(1) !== '' ? readCount(cursor, 1) : undefined;
  if (!count || count.isOrdinal) return undefined;
  // "The test was negative two days ago".
  if (cursor.word(0) === 'negative' && TIME_SPANS.test(cursor.at(count.end))) return undefined;
  const whole = amountOf(cursor, count);
  const { text, length } = writeWithUnit(cursor, whole) ?? whole;
  return { text: `-${text}`, length };
}

/** Whether what follows makes a number a measurement, a percentage or a sum of money. */
export function hasUnit(cursor: Cursor, length: number): boolean {
  const amount = { text: '0', length };
  return MEASURES.has(cursor.at(length)) || Boolean(readCurrency(cursor, length) ?? writePercentage(cursor, amount));
}

/** Also a version, which has several points. */
export function writeDecimal(cursor: Cursor, whole: Rewriting): Rewriting | undefined {
  let { text, length } = whole;
  if (/[a-z]/.test(text)) return undefined;
  while (cursor.word(length) === 'point' && (length === 0 || isSlip(cursor, length)) && isSlip(cursor, length + 1)) {
    const fraction = readFraction(cursor, length + 1);
    if (fraction.length === 0) break;
    [text, length] = [`${text}.${digitsOf(fraction)}`, endOf(fraction)];
  }
  if (length === whole.length) return undefined;
  const isScaled = readScale(cursor, length)?.isOrdinal === false;
  if (isScaled) return { text: `${text} ${cursor.word(length)}`, length: length + 1 };
  // "At one point fifty percent had left".
  if (whole.text === '1' && cursor.at(-1) === 'at' && readGroups(cursor, whole.length + 1)[0].isNumber)
    return undefined;
  // "At one point two men came", "he scored one point, two minutes later".
  const isNoun = (whole.text === '1' && cursor.at(-1) === 'at') || cursor.markBefore(whole.length + 1) !== '';
  return isNoun && cursor.at(length) !== '' && !hasUnit(cursor, length) ? undefined : { text, length };
}

/** The digits after a point. A scale after them is the whole amount's. */
function readFraction(cursor: Cursor, offset: number): Group[] {
  const fraction: Group[] = [];
  for (const group of readGroups(cursor, offset)) {
    const isListed = cursor.word(group.end) === 'point' || (cursor.at(group.end) !== '' && !hasUnit(cursor, group.end));
    const mark = fraction.length > 0 ? cursor.markBefore(group.start) : '';
    const scale = readScale(cursor, group.start + 1) ?? readScale(cursor, group.start + 2);
    if (scale && scale.end <= group.end) {
      const multiplier = readCount(cursor, group.start, scale.value);
      if (multiplier && !mark) fraction.push({ ...group, digits: String(multiplier.value), end: multiplier.end });
      break;
    }
    if (mark === '.' || (mark && (isListed || group.isNumber)) || (group.isNumber && fraction.length > 1)) break;
    fraction.push(group);
  }
  return fraction;
}

function writePercentage(cursor: Cursor, { text, length }: Rewriting): Rewriting | undefined {
  if (cursor.word(length) === 'percent') return { text: `${text}%`, length: length + 1 };
  const isTwoWords = cursor.word(length) === 'per' && cursor.word(length + 1) === 'cent';
  return isTwoWords ? { text: `${text}%`, length: length + 2 } : undefined;
}

/** Pounds without pence may be a weight, and keep their name. */
function writeMoney(cursor: Cursor, { text, length }: Rewriting): Rewriting | undefined {
  const currency = readCurrency(cursor, length);
  return currency && currency.sign !== '£' ? { text: currency.sign + asMoney(text), length: currency.end } : undefined;
}

/** "Five dollars and ten cents", "a dollar fifty". */
export function writeWithChange(cursor: Cursor, { text, length }: Rewriting): Rewriting | undefined {
  const currency = /^[\d,]+$/.test(text) ? readCurrency(cursor, length) : undefined;
  if (!currency) return undefined;
  const hasAnd = cursor.word(currency.end) === 'and';
  const groups = readGroups(cursor, currency.end + Number(hasAnd));
  const change = groups.slice(0, groups[0]?.digits === '0' ? 2 : 1);
  const cents = digitsOf(change);
  if (!/^\d\d?$/.test(cents) || cents === '0') return undefined;
  const end = endOf(change);
  const isNamed = /^(cents?|pence)$/.test(cursor.word(end));
  const isPlain = !hasAnd && cents.length === 2 && !cursor.isApart(currency.end) && groups.length === change.length;
  if (!isNamed && (!isPlain || isCounted(cursor, end) || isPluralNoun(cursor.at(end)))) return undefined;
  if (!isNamed && currency.sign === '£' && cursor.recalls(WEIGHT_CUES)) return undefined;
  return { text: `${currency.sign}${asMoney(text)}.${cents.padStart(2, '0')}`, length: end + Number(isNamed) };
}

function readCurrency(cursor: Cursor, offset: number): Currency | undefined {
  if (!isSlip(cursor, offset)) return undefined;
  const country = DOLLAR_COUNTRIES.find((words) => words.every((word, index) => cursor.word(offset + index) === word));
  const place = offset + (country?.length ?? 0);
  // "Twenty won" is a result.
  const isWon = cursor.word(place) === 'won' && (readScale(cursor, place - 1)?.value ?? 0n) >= MILLION;
  const sign = isWon ? '₩' : CURRENCY_SIGNS.get(cursor.word(place).replace(/s$/, ''));
  return sign && (!country || sign === '$') && !(cursor.at(place + 1) && readScale(cursor, place + 1))
    ? { sign, end: place + 1 }
    : undefined;
}

function asMoney(text: string): string {
  return /^[1-9]\d+$/.test(text) ? withCommas(BigInt(text), 0n) : text;
}

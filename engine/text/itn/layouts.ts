/** Strings of digits that have a customary layout: telephone, card and social security numbers, and ZIP+4 codes. */
import { isCounted, labelBefore } from './cues.js';
import type { Cursor } from './cursor.js';
import { digitsOf, endOf, type Group, readGroups } from './digit-groups.js';
import { type Rewriting, wordSet } from './forms.js';

const PHONE_CUES = wordSet(`
  call calling called phone telephone dial text fax cell mobile reach ring contact toll hotline callback
`);
const CARD_CUES = wordSet('card visa mastercard amex express');
const SOCIAL_CUES = wordSet('ssn social');
const ZIP_CUES = wordSet('zip zipcode');
/** A number that is one of these may have any length, and no layout. */
const OTHER_CUES = wordSet(`
  account order id reference serial confirmation tracking routing policy member invoice ticket pin password passcode case
`);
const NATIONAL_DIGITS = 10;
const INTERNATIONAL_DIGITS = { least: 8, most: 15 };
/** No code begins another, so the first digits give its length. */
const COUNTRY_CODE = /^([17]|2[07]|3[0-469]|4[013-9]|5[1-8]|6[0-6]|8[1246]|9[0-58]|\d{3})/;

/** The longest start of the groups at the cursor that has a layout. */
export function writeLayout(cursor: Cursor): Rewriting | undefined {
  if (cursor.word(0) === 'plus') return writeInternational(cursor);
  // "Two hundred five" may be an area code, but toll-free numbers start with a round hundred.
  const joined = readGroups(cursor, 0, true);
  for (const groups of [readGroups(cursor, 0), /^1?[2-7]/.test(digitsOf(joined)) ? joined : []]) {
    for (let count = groups.length; count > 1; count--) {
      const some = groups.slice(0, count);
      const text = mayEndAt(cursor, groups, count) ? layOut(cursor, some) : undefined;
      if (text) return { text, length: endOf(some) };
    }
  }
  return undefined;
}

/** A layout takes in every digit, but for those of another sentence or of "two times". */
function mayEndAt(cursor: Cursor, groups: readonly Group[], count: number): boolean {
  if (count === groups.length) return !isCounted(cursor, endOf(groups));
  const isLast = count === groups.length - 1;
  if (isLast && isCounted(cursor, endOf(groups))) return true;
  const isOnlyStop = groups.slice(1, count).every(({ start }) => cursor.markBefore(start) !== '.');
  const mark = cursor.markBefore(groups[count].start);
  return (mark === '.' && isOnlyStop) || (mark !== '' && isLast && cursor.at(endOf(groups)) !== '');
}

function layOut(cursor: Cursor, groups: readonly Group[]): string | undefined {
  const digits = digitsOf(groups);
  if (groups.some((group) => group.digits.length > 4)) return undefined;
  if (digits === '1800' && groups.length === 2 && groups[1].digits === '800') return '1-800';
  if (digits.length === 9 && cursor.recalls(SOCIAL_CUES)) return inParts(digits, [3, 2, 4], '-');
  if (digits.length === 9 && cursor.recalls(ZIP_CUES)) return inParts(digits, [5, 4], '-');
  if (digits.length === 15 && cursor.recalls(CARD_CUES)) return inParts(digits, [4, 6, 5], ' ');
  const isDictated = groups.filter(({ isNumber }) => !isNumber).length >= 3 && !isCounting(groups);
  const isLabelled = labelBefore(cursor) === 'code';
  if (cursor.recalls(OTHER_CUES, 4)) return undefined;
  if (digits.length === 16 && (isDictated || cursor.recalls(CARD_CUES))) return inParts(digits, [4, 4, 4, 4], ' ');

  const isPhone = cursor.recalls(PHONE_CUES) || (isLabelled && /^(my|your|his|her|our|their)$/.test(cursor.word(-3)));
  const isGrouped =
    isDictated &&
    groups.some(({ start }, index) => digitsOf(groups.slice(0, index)).length === 3 && cursor.isApart(start));
  if (digits.length === 7 && (isPhone || (isGrouped && !isLabelled && !cursor.isApart(groups[1].start))))
    return inParts(digits, [3, 4], '-');
  if (!isPhone && !isDictated) return undefined;
  if (digits.length === NATIONAL_DIGITS) {
    const parts = spokenParts(cursor, groups);
    const isAbroad = [2, 4, 5].includes(parts[0].length) || (digits.startsWith('0') && !isBare(cursor, groups));
    return isAbroad ? parts.join(' ') : inParts(digits, [3, 3, 4], '-');
  }
  return /^1\d{10}$/.test(digits) ? inParts(digits, [1, 3, 3, 4], '-') : undefined;
}

/** Each country has groups of its own, so a number from outside North America gets those that it was said in. */
function writeInternational(cursor: Cursor): Rewriting | undefined {
  const groups = readGroups(cursor, 1);
  const digits = digitsOf(groups);
  if (groups.length < 4 || digits.length < INTERNATIONAL_DIGITS.least || digits.length > INTERNATIONAL_DIGITS.most) {
    return undefined;
  }
  const code = COUNTRY_CODE.exec(digits)?.[0] ?? '';
  const national = digits.slice(code.length);
  const hasLayout = national.length === NATIONAL_DIGITS && (code === '1' || isBare(cursor, groups));
  const text = hasLayout ? inParts(national, [3, 3, 4], '-') : spokenParts(cursor, groups, code.length).join(' ');
  return { text: `+${code} ${text}`, length: endOf(groups) };
}

/** With no other word and no pause, a number has only its length to go by. NeMo lays it out in the same way. */
function isBare(cursor: Cursor, groups: readonly Group[]): boolean {
  return cursor.isAll(endOf(groups)) && !groups.slice(1).some(({ start }) => cursor.followsPause(start));
}

/** The digits after the first `skipped`, divided at the pauses, unless those come after single digits. */
function spokenParts(cursor: Cursor, groups: readonly Group[], skipped = 0): string[] {
  const parts = [''];
  for (const { digits, start } of groups) {
    if (parts.join('').length > skipped && cursor.followsPause(start)) parts.push('');
    parts[parts.length - 1] += digits;
  }
  parts[0] = parts[0].slice(skipped);
  return parts.slice(1).some(({ length }) => length === 1) ? [parts.join('')] : parts;
}

/** "Three, two, one", or "ten twenty thirty". */
export function isCounting(groups: readonly Group[]): boolean {
  const values = groups.map(({ digits }) => Number(digits));
  const step = values[1] - values[0];
  const isUsualStep = Math.abs(step) === 1 || (step !== 0 && Math.abs(step) === Math.min(...values));
  return values.length >= 3 && isUsualStep && values.every((value, index) => value === values[0] + index * step);
}

function inParts(digits: string, lengths: readonly number[], separator: string): string {
  let end = 0;
  return lengths
    .map((length) => {
      end += length;
      return digits.slice(end - length, end);
    })
    .join(separator);
}

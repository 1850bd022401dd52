import { toCardinal, toOrdinal } from 'n2words/en-US';

/** Longer runs of digits are not amounts, and are read one by one. */
const MAX_AMOUNT_DIGITS = 15;

/** Every way to say each of the parts, one after the other. */
export function combine(parts: readonly (readonly string[])[], limit = 24): string[] {
  const append = (starts: string[], ends: readonly string[]): string[] =>
    starts.flatMap((start) => ends.map((end) => `${start} ${end}`.trim())).slice(0, limit);
  return parts.reduce(append, ['']);
}

function digitByDigit(digits: string): string[] {
  const text = [...digits].map((digit) => toCardinal(digit)).join(' ');
  return [text, text.replaceAll('zero', 'oh')];
}

/** "Double five", in a code. */
function withRepeats(digits: string): string[] {
  if (digits.length < 3) return [];
  return digitByDigit(digits).map((text) =>
    text.replace(/\b(\w+) \1 \1\b/g, 'triple $1').replace(/\b(\w+) \1\b/g, 'double $1'),
  );
}

/** Two digits after the hour or the century. */
function lastPair(digits: string): string {
  return digits[0] === '0' ? `oh ${toCardinal(digits[1])}` : toCardinal(digits);
}

/** Like a year or a room: "nineteen eighty-four", "one oh five". */
function inPairs(digits: string): string[] {
  if (!/^[1-9]\d{2,3}$/.test(digits) || digits.endsWith('00')) return [];
  return [`${toCardinal(digits.slice(0, -2))} ${lastPair(digits.slice(-2))}`];
}

function isAmount(digits: string): boolean {
  return digits.length <= MAX_AMOUNT_DIGITS && !/^0\d/.test(digits);
}

function asAmount(digits: string): string[] {
  if (!isAmount(digits)) return [];
  const verbalizations = [false, true].flatMap((hundredPairing) =>
    [false, true].map((and) => toCardinal(digits, { and, hundredPairing })),
  );
  return [
    ...verbalizations,
    ...verbalizations.map((text) => text.replace(/^one (?=hundred|thousand|\w+illion)/, 'a ')),
  ];
}

function wholeNumber(written: string): string[] {
  const digits = written.replaceAll(',', '');
  const amounts = asAmount(digits);
  if (digits !== written && amounts.length > 0) return amounts;
  return [...amounts, ...inPairs(digits), ...digitByDigit(digits), ...withRepeats(digits)];
}

/** Digits, perhaps with commas between the thousands and a decimal point. */
export function sayNumber(written: string): string[] {
  const [whole, fraction] = written.split('.');
  if (fraction === undefined) return [...new Set(wholeNumber(whole))];
  const wholes = whole === '0' ? ['zero', 'oh', ''] : sayNumber(whole).slice(0, 3);
  // The British write a time of day with a point.
  const times = /^\d\d?\.[0-5]\d$/.test(written) ? sayTime(whole, fraction) : [];
  return [...new Set([...combine([wholes, ['point'], digitByDigit(fraction)]), ...times])];
}

export function sayOrdinal(written: string): string[] {
  const digits = written.replaceAll(',', '');
  return isAmount(digits) && digits !== '0' ? [toOrdinal(digits)] : sayNumber(written);
}

/** "The 1980s", "in her 40s". */
export function sayPlural(written: string): string[] {
  return sayNumber(written).map((text) => `${text.replace(/y$/, 'ie').replace(/x$/, 'xe')}s`);
}

export function sayTime(hours: string, minutes: string): string[] {
  return combine([[toCardinal(hours)], minutes === '00' ? ['', "o'clock", 'hundred'] : [lastPair(minutes)]]);
}

const CURRENCIES: Record<string, { unit: string; hundredths: string }> = {
  $: { unit: 'dollar', hundredths: 'cents' },
  '£': { unit: 'pound', hundredths: 'pence' },
  '€': { unit: 'euro', hundredths: 'cents' },
};

/** The name of a currency after an amount; it may also go unsaid. */
export function sayCurrency(sign: string): string[] {
  const { unit } = CURRENCIES[sign];
  return [`${unit}s`, unit, ''];
}

export function sayMoney(sign: string, written: string): string[] {
  const [whole, fraction] = written.split('.');
  const units = sayCurrency(sign);
  if (fraction?.length !== 2) return combine([[...sayNumber(written), ...(written === '1' ? ['a'] : [])], units]);
  if (fraction === '00') return sayMoney(sign, whole);
  const change = `${toCardinal(fraction)} ${CURRENCIES[sign].hundredths}`;
  if (whole === '0') return [change];
  return combine([sayNumber(whole).slice(0, 2), units, [`and ${change}`, change, lastPair(fraction)]]);
}

import { foldCase } from '../characters.js';
import { combine, sayCurrency, sayMoney, sayNumber, sayOrdinal, sayPlural, sayTime } from './spoken-numbers.js';

const SHORT_FORMS = new Map<string, readonly string[]>([
  ['mr', ['mister']],
  ['mrs', ['missus']],
  ['dr', ['doctor', 'drive']],
  ['st', ['saint', 'street']],
  ['mt', ['mount']],
  ['jr', ['junior']],
  ['sr', ['senior']],
  ['prof', ['professor', 'prof']],
  ['vs', ['versus']],
  ['etc', ['et cetera']],
  ['km', ['kilometers', 'kilometer']],
  ['cm', ['centimeters', 'centimeter']],
  ['kg', ['kilograms', 'kilogram', 'kilos']],
  ['mph', ['miles per hour', 'miles an hour']],
  ['%', ['percent']],
  ['&', ['and']],
]);

/** Most words, which need none of the rules. */
const PLAIN_WORD = /^([A-Za-z]+)[.,?!]?$/;
const NUMBER = String.raw`(?:\d{1,3}(?:,\d{3})+(?!\d)|\d+)(?:\.\d+)?`;

/** The ways to say a part of a written form, the usual one first. */
type Part = readonly string[];

/** The first that matches wins. What none matches is punctuation. */
const RULES: readonly [pattern: RegExp, say: (...groups: string[]) => Part][] = [
  // A version or an IP address has several points, and so no decimals.
  [/(?<![\d.])(\d+)(?=\.\d+\.\d)|(?<=\d\.)(\d+)/y, (first, later) => sayNumber(first ?? later)],
  [/(?<=\d)\.(?=\d)/y, () => ['point', 'dot']],
  [new RegExp(`([$£€])(${NUMBER})`, 'uy'), sayMoney],
  [/(\d\d?):(\d\d)(?!\d)/y, sayTime],
  [/(\d[\d,]*)(?:st|nd|rd|th)(?!\p{L})/uy, sayOrdinal],
  [/(\d+)(?:st|nd|rd|th)s(?!\p{L})/uy, (digits) => sayOrdinal(digits).map((text) => `${text}s`)],
  [/(\d+)'?s(?!\p{L})/uy, sayPlural],
  [new RegExp(`(${NUMBER})`, 'y'), sayNumber],
  [/(?<=\d)-(?=\d)/y, () => ['', 'to', 'dash']],
  [/^-(?=\d)/y, () => ['minus', 'negative', '']],
  [/^\+(?=\d)/y, () => ['plus']],
  [/(?<=[\p{L}\d]{2})\.(?=(?:com|org|net|gov|edu)\b)|(?<=(?:@|www).*)\.(?=\w)|\.(?=\w.*@)/uy, () => ['dot']],
  [/(?<=\w)@(?=\w)/y, () => ['at']],
  [/_(?=.*@)/y, () => ['underscore']],
  [/(https?):\/\//y, (scheme) => [`${[...scheme].join(' ')} colon slash slash`]],
  [/www(?=\.)/y, () => ['w w w']],
  [/(?<=\.\p{L}{2}.*)\/(?=\w)/uy, () => ['slash']],
  [/(?<=\d)\/(?=\d)/y, () => ['', 'slash']],
  [/(\p{L}+(?:'\p{L}+)*|[%&])/uy, (word) => SHORT_FORMS.get(word) ?? [word]],
];

/**
 * The ways to say what is written between two spaces, the usual one first. Each is a list of words in lower case.
 * `previous` is what stands before it.
 */
export function spokenForms(written: string, previous = ''): string[][] {
  return [...new Set(combine(spokenParts(written, previous)))].map(wordsOf);
}

/** The same part by part, for a caller who can choose as it goes: a telephone number has hundreds of readings. */
export function spokenParts(written: string, previous = ''): Part[] {
  const plain = PLAIN_WORD.exec(written)?.[1].toLowerCase();
  if (plain && !SHORT_FORMS.has(plain) && !/\d$/.test(previous)) return [[plain]];
  const text = foldCase(written).replaceAll('’', "'");
  const parts = sayParts(text);
  // Some set thousands off with a space: "40 000".
  if (/^000\W*$/.test(text) && /^\p{Sc}?[1-9]\d{0,2}$/u.test(previous)) return [['thousand', ...parts[0]]];
  // "$5 million" is five million dollars.
  const sign = /^(thousand|\w+illion)\b/.test(text) ? /([$£€])[\d.,]*\d$/.exec(previous)?.[1] : undefined;
  if (sign) parts.push(sayCurrency(sign));
  return parts;
}

export function wordsOf(reading: string): string[] {
  return reading.match(/\S+/g) ?? [];
}

export function isShortForm(word: string): boolean {
  return SHORT_FORMS.has(word);
}

function sayParts(text: string): Part[] {
  const parts: Part[] = [];
  for (let place = 0; place < text.length; ) {
    let length = 1;
    for (const [pattern, say] of RULES) {
      pattern.lastIndex = place;
      const match = pattern.exec(text);
      if (!match) continue;
      parts.push(say(...match.slice(1)).map((reading) => reading.replaceAll('-', ' ')));
      length = match[0].length;
      break;
    }
    place += length;
  }
  return parts;
}

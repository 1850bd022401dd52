import { HESITATIONS } from '../hesitations.js';
import { CODE_LABELS } from './cues.js';
import { REPEATS } from './digit-groups.js';
import { wordSet } from './forms.js';

const DIGIT = /^(zero|oh|one|two|three|four|five|six|seven|eight|nine)$/;
const TENS = /^(twen|thir|for|fif|six|seven|eigh|nine)ty$/;
const TEENS = /^(ten|eleven|twelve|[a-z]+teen)$/;
const LETTER = /^[a-z]$/;
const JOINERS = wordSet('point dot dash hyphen slash underscore hundred');
/** The forward pass hears these for digits. */
const SOUND_ALIKES = wordSet('to too for won ate owe');
/** A time and a year are whole with two numbers. */
const TIME = /^(one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve) (ten|\w+teen|(twen|thir|for|fif)ty)/;
const YEAR = /^(nineteen|twenty (ten|eleven|twelve|\w+teen|twenty|thirty))/;

/** Whether the last words are a code or a spelling in the making, in which people pause to look or to think. */
export function isMidReadOut(heard: readonly string[]): boolean {
  const words = heard.filter((word) => !HESITATIONS.has(word));
  const isJoined = JOINERS.has(words.at(-1) ?? '');
  const end = words.length - Number(isJoined);
  const start = words.slice(0, end).findLastIndex((word) => !isSign(word) && !SOUND_ALIKES.has(word)) + 1;
  const run = words.slice(start, end);
  if (!run.some(isSign)) return false;
  if (isJoined || isIntroduced(words.slice(0, start))) return true;
  // "For two" and "a ten" are prose.
  const first = run.findIndex((word) => isSign(word) && word !== 'a');
  const signs = first < 0 || run.length > 3 ? run : run.slice(first);
  const count = signs.filter((word, index) => !(DIGIT.test(word) && TENS.test(signs[index - 1] ?? ''))).length;
  const isShort = count === 2 || (count === 3 && SOUND_ALIKES.has(signs[0]));
  const pair = signs.slice(count - 2).join(' ');
  return count > 1 && !(isShort && (TIME.test(pair) || YEAR.test(pair)));
}

export function isDigit(word: string): boolean {
  return DIGIT.test(word);
}

function isSign(word: string): boolean {
  return [DIGIT, TENS, TEENS, LETTER].some((pattern) => pattern.test(word)) || REPEATS.has(word);
}

/** "The code is", "plus". */
function isIntroduced(before: readonly string[]): boolean {
  const [label = '', link] = ['', ...before].slice(-2);
  return link === 'plus' || (link === 'is' && CODE_LABELS.has(label));
}

import { REPEATS } from './digit-groups.js';
import { wordSet } from './forms.js';

const DIGITS = wordSet('zero oh one two three four five six seven eight nine');
const JOINERS = wordSet('point dot dash hyphen slash underscore hundred');

/** Whether the last words are a code or a spelling in the making, in which people pause to look or to think. */
export function isMidDictation(words: readonly string[]): boolean {
  const [before, last] = words.slice(-2);
  if (last === undefined) return false;
  const isSign = (word: string): boolean => DIGITS.has(word) || /^[a-z]$/.test(word);
  return (isSign(before) || REPEATS.has(before)) && (isSign(last) || JOINERS.has(last) || REPEATS.has(last));
}

/** Which words of a name stay on one line. */
import type { WrittenWord } from './written-words.js';

/** As spoken, which tells "Dr." from "Elm Dr.". */
const TITLES = new Set(
  `mister missus miss ms mr mrs doctor dr professor prof sir dame lord lady madam saint mount reverend father sister pastor
  rabbi bishop pope king queen prince princess president senator governor mayor judge justice general colonel major captain
  lieutenant sergeant admiral officer detective inspector nurse coach aunt uncle`.split(/\s+/),
);
/** These are titles even in a transcript that has no capitals for names. */
const SURE_TITLES = /^(mister|missus|ms|mr|mrs|doctor|dr|professor|prof|saint|reverend|senator)$/;
const ABBREVIATED = /^["“(]*(Mrs?|Ms|Dr|Prof|St|Mt)\.$/;
const INITIALS = /^["“(]*(\p{Lu}\.){1,3}$|^[B-HJ-Z]$/u;
const SUFFIX = /^(Jr|Sr|Junior|Senior|I{2,3}|IV)\b/;
const CAPITALIZED = /^\p{Lu}/u;
const UNMARKED = /\p{L}$/u;
/** With a capital, these start a sentence. */
const NOT_NAMES =
  /^(a|an|the|and|but|or|so|then|if|when|i|you|he|she|it|we|they|this|that|there|what|who|how|why|to|of|in|on|at|for|with|is|was|has|had|said|will|yes|no)('|$)/;

/** Whether a name may follow the word: it is a title or an initial, and no mark sets it off. */
export function mayAwaitName(word?: WrittenWord): boolean {
  if (!word) return false;
  return (
    INITIALS.test(word.written) ||
    (TITLES.has(word.word) && (UNMARKED.test(word.written) || ABBREVIATED.test(word.written)))
  );
}

/** "Dr. Green", "J. R. Smith", and with the same bond "Smith Jr.". */
export function isTitleOf(word: WrittenWord, next: WrittenWord): boolean {
  if (SUFFIX.test(next.written)) return /^\p{Lu}.*[\p{L},]$/u.test(word.written);
  if (word.written === 'and') return ABBREVIATED.test(next.written);
  if (!mayAwaitName(word)) return false;
  // "Mr. and Mrs. Smith", "J. A. Smith".
  if ((ABBREVIATED.test(word.written) && next.written === 'and') || INITIALS.test(next.written)) return true;
  return !NOT_NAMES.test(next.word) && (CAPITALIZED.test(next.written) || SURE_TITLES.test(word.word));
}

/** "Mary Smith", "New York". */
export function areOneName(word: WrittenWord, next: WrittenWord): boolean {
  const isNamePart = ({ word: spoken, written }: WrittenWord): boolean =>
    CAPITALIZED.test(written) && !NOT_NAMES.test(spoken);
  return UNMARKED.test(word.written) && isNamePart(word) && isNamePart(next);
}

/** The transducer has no phones for other languages than English, so there an entry is found by its letters. */
import { foldCase, tidy } from '../text/characters.js';
import { OTHER_LANGUAGE } from '../text/language.js';
import { LANGUAGES } from '../text/languages.js';
import { describeCharacter, type Rejection, rejectIfTooLong } from '../text/pronunciation/pronouncer.js';

const SCRIPTS = [...new Set(Object.values(LANGUAGES).map(({ script }) => script))];
const UNWRITTEN_LETTER = new RegExp(`(?!${SCRIPTS.map((script) => `\\p{Script=${script}}`).join('|')})\\p{L}`, 'u');
/** Unlike punctuation, these are said. Without its signs, "C++" would be found in every "C". */
const SAID_SIGN = /[\p{S}#%&@§]/u;
const SIGN_AS_WORD = /^[%\p{Sc}]\p{P}*$/u;
const FIRST_TO_LAST_LETTER = /[\p{L}\p{N}](?:.*[\p{L}\p{M}\p{N}])?/u;
/** Russian mostly leaves out the dots of "ё", and Romanian has a cedilla for its comma in older code pages. */
const OTHER_LETTERS: Record<string, string> = { ё: 'е', ş: 'ș', ţ: 'ț', ș: 'ş', ț: 'ţ' };
/** The transducer has no token for it. */
const FINAL_SIGMA = /(?<=\p{L})ς/gu;

/** The words that a transcript has for what stands between two spaces. Mere punctuation has none. */
export function wordsOfSpelling(spelling: string): string[] {
  return OTHER_LANGUAGE.spokenParts(tidy(spelling), '').flat();
}

/** The ways in which the transducer may write it, the usual one first. */
export function readByLetters(spelling: string): string[][] | Rejection {
  const text = foldCase(tidy(spelling));
  const fault = rejectIfTooLong(spelling) ?? findUnwritten(text);
  if (fault) return fault;
  const words = wordsOfSpelling(text).join(' ');
  if (words === '') return [[]];
  const withOtherLetters = words
    .replace(FINAL_SIGMA, '')
    .replace(/\P{ASCII}/gu, (letter) => OTHER_LETTERS[letter] ?? letter);
  // The search compares a word in the making with the entries, and that has its hyphens.
  const whole = FIRST_TO_LAST_LETTER.exec(text)?.[0] ?? words;
  return [...new Set([words, withOtherLetters, whole])].map((way) => way.split(' '));
}

function findUnwritten(text: string): Rejection | undefined {
  const [letter] = UNWRITTEN_LETTER.exec(text) ?? [];
  if (letter) return { reason: `No language of this model has ${describeCharacter(letter)}. Transliterate it.` };
  const [sign] = SAID_SIGN.exec(text.replace(FIRST_TO_LAST_LETTER, '')) ?? [];
  if (!sign || SIGN_AS_WORD.test(text)) return undefined;
  return { reason: `The spelling does not tell how ${describeCharacter(sign)} is said. Write it in words.` };
}

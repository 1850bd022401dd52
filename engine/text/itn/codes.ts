/** Letters that are spelled out, alone or mixed with digits: "FBI", "RHNGA 5483", "5WKRA31". */
import { isCounted, isPluralNoun, labelBefore } from './cues.js';
import type { Cursor } from './cursor.js';
import { digitsOf, endOf, mayStartGroup, REPEATS, readGroup, ZEROS } from './digit-groups.js';
import { readString } from './digit-strings.js';
import { type Rewriting, wordSet } from './forms.js';
import { isNumberWord } from './number-words.js';
import { marksHour } from './times.js';

/** Bounds how many words a stream of letters holds back from the stable ones. */
const MAX_WORDS = 64;
const LETTER = /^[a-z]$/;
const BEFORE_SPELLING = wordSet("spelled spelt spell spelling is it's that's name as");
const AFTER_PRONOUN = wordSet(`
  am was have had do did don't didn't think thought know knew mean said say guess believe want need will would can can't
  could see saw like love hope just really also never work worked went got
`);

export interface Part {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** The letters from an offset on, in lower case, whatever marks stand between them. */
export function readLetters(cursor: Cursor, start: number): Part | undefined {
  let [text, end] = ['', start];
  while (end - start < MAX_WORDS) {
    const repeats = REPEATS.get(cursor.word(end));
    const place = repeats ? end + 1 : end;
    const isO = cursor.word(place) === 'oh' && text !== '' && LETTER.test(cursor.word(place + 1));
    const letter = isO ? 'o' : cursor.word(place);
    if (!LETTER.test(letter)) break;
    [text, end] = [text + letter.repeat(repeats ?? 1), place + 1];
  }
  if (text.length > 1 && endsInWord(cursor, start, end)) [text, end] = [text.slice(0, -1), end - 1];
  return text === '' ? undefined : { text, start, end };
}

/** "A" and "I" are words too: "plan b i think", "vitamin c a day". */
function endsInWord(cursor: Cursor, start: number, end: number): boolean {
  const [last, next] = [cursor.word(end - 1), cursor.at(end)];
  if ((last !== 'a' && last !== 'i') || !LETTER.test(cursor.word(end - 2)) || cursor.form(end - 1).closing)
    return false;
  if (next === '' || mayStartGroup(next) || /^(at|dot)$/.test(next) || !cursor.startsForm(end - 1)) return false;
  const isSetOff = cursor.markBefore(end - 1) !== '' && cursor.markBefore(end - 2) === '';
  return end - start === 2 || isSetOff || (last === 'i' ? AFTER_PRONOUN.has(next) : isCounted(cursor, end));
}

/** The spelling or the code that starts at the cursor. */
export function writeCode(cursor: Cursor): Rewriting | undefined {
  const word = cursor.word(0);
  if (!LETTER.test(word) && !mayStartGroup(word)) return undefined;
  const parts = readParts(cursor);
  if (parts.length === 0 || !isCode(cursor, parts)) return undefined;
  const texts = parts.map(({ text }) => text.toUpperCase());
  // A word and a number are easier to read apart.
  const isSpaced = /^[A-Z]{2,},\d+$/.test(texts.join()) && texts.join('').length > 3;
  const length = parts[parts.length - 1].end;
  return { text: texts.join(isSpaced ? ' ' : ''), length, closing: closingAfter(cursor, length) };
}

/** Letters and digits by turns. */
function readParts(cursor: Cursor): Part[] {
  const parts: Part[] = [];
  let wantsLetters =
    readLetters(cursor, 0) !== undefined && !(ZEROS.has(cursor.word(0)) && isNumberWord(cursor.word(1)));
  for (let end = 0; end < MAX_WORDS; wantsLetters = !wantsLetters) {
    const hasDash = parts.length > 0 && /^(dash|hyphen)$/.test(cursor.word(end));
    const start = end + Number(hasDash);
    const letters = (wantsLetters || hasDash) && readLetters(cursor, start);
    const part = letters || ((!wantsLetters || hasDash) && readDigits(cursor, start));
    if (!part || (parts.length > 0 && !hasDash && !goesOn(cursor, parts, part))) break;
    parts.push(hasDash ? { ...part, text: `-${part.text}` } : part);
    [end, wantsLetters] = [part.end, part === letters];
  }
  return parts;
}

function readDigits(cursor: Cursor, start: number): Part | undefined {
  const groups = readString(cursor, start, 'code');
  return groups.length > 0 ? { text: digitsOf(groups), start, end: endOf(groups) } : undefined;
}

/** Whether a part belongs to the code before it, and not to the words after it. */
function goesOn(cursor: Cursor, parts: readonly Part[], { text, start, end }: Part): boolean {
  const next = cursor.at(end);
  const isSure = labelBefore(cursor) !== undefined || parts.length > 1;
  const isApart = cursor.markBefore(start) !== '' || cursor.form(start - 1).closing !== '';
  if (/\d/.test(text)) {
    if (isCounted(cursor, end) || /^(of|point)$/.test(next) || marksHour(cursor, end)) return false;
    const isOneWord = end - start === 1;
    if (isOneWord && ZEROS.has(cursor.word(start))) return next === '' && !isApart;
    // "In the U.S. two men", "Plan B, one more time".
    if (next !== '' && (isOneWord || cursor.markBefore(start)) && !LETTER.test(next))
      return !isApart && (isSure || parts[0].text.length === 1);
    return true;
  }
  if (marksHour(cursor, start) && parts.length === 1) return false;
  const hasDigitsAfter = isNumberWord(cursor.word(end));
  // "Five a day", "two I think", "three U.S. states".
  const alternates = hasDigitsAfter && LETTER.test(cursor.at(end + 1));
  if (text === 'a' || text === 'i')
    return (isSure || alternates) && (next === '' || hasDigitsAfter) && !(isApart && next !== '');
  return isSure || (hasDigitsAfter && !cursor.markBefore(start)) || (text.length === 1 && !isApart);
}

function isCode(cursor: Cursor, parts: readonly Part[]): boolean {
  const [{ text, end }] = parts;
  // "Two five k races".
  if (parts[1]?.text === 'k' && readGroup(cursor, 0)?.end === end - 1 && isPluralNoun(cursor.at(end + 1))) return false;
  if (/\d/.test(text)) return parts.some((part) => /[a-z]/.test(part.text));
  if (areInitials(cursor, text, end)) return false;
  if (text[0] !== 'a' && text[0] !== 'i') return true;
  if (text.length === 1 && parts.length === 1) return false;
  // "A u s citizen", "a twenty".
  const { core, closing } = cursor.form(0);
  const isWrittenAsLetter = closing !== '' || core.length > 1 || (core === 'A' && !cursor.startsSentence);
  const isWhole = cursor.at(parts[parts.length - 1].end) === '';
  const followsArticle = /^(the|an)$/.test(cursor.at(-1));
  if (isWrittenAsLetter || followsArticle || (labelBefore(cursor) && isWhole)) return true;
  if (text.length === 1) return parts.length > 2 || (parts[1].text.length === 1 && cursor.isAll(parts[1].end));
  const isIntroduced = cursor.startsSentence || BEFORE_SPELLING.has(cursor.word(-1));
  return text[0] === 'i' || text.length >= 5 || parts.length > 1 || (isWhole && (isIntroduced || text.length >= 4));
}

/** "J. R. R. Tolkien". */
function areInitials(cursor: Cursor, letters: string, end: number): boolean {
  if (letters.length > 3 || mayStartGroup(cursor.word(end)) || !/^\p{Lu}\p{Ll}/u.test(cursor.form(end).core))
    return false;
  return Array.from({ length: end }, (_, offset) => cursor.form(offset).closing).every((closing) => closing === '.');
}

/** The decoder writes "R. H. N.", and that last stop ends no sentence unless a capital follows. */
function closingAfter(cursor: Cursor, length: number): string | undefined {
  const { core, closing } = cursor.form(length - 1);
  const isLettersStop = length > 1 && closing.startsWith('.') && /(^|\.)\p{L}$/u.test(core);
  return isLettersStop && !/^\p{Lu}/u.test(cursor.form(length).core) ? closing.slice(1) : undefined;
}

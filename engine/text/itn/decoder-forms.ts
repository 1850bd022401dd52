/** The decoder writes digits and marks of its own. The grammar replaces them, except where they say more than it can. */
import type { Cursor } from './cursor.js';
import { mayStartGroup } from './digit-groups.js';
import type { Rewriting } from './forms.js';

/** A currency's sign, for one. The spoken words need not name it. */
const SYMBOLS = /[^\p{L}\d\s,.:'’/-]/gu;
/** "7154", "11:27" or "S-M-I-T-H". */
const SAYS_NO_MORE = /^([\d:,]+|\w([-.,]\w){2,}\d*)$/;
/** One number, as opposed to "3-2" or "B12". */
const NUMERAL = /^\p{Sc}?[\d,.:]+%?$/u;

export function mayReplace(cursor: Cursor, pieces: readonly Rewriting[]): boolean {
  const length = pieces.reduce((sum, piece) => sum + piece.length, 0);
  const { isAddress, overrules = joinsNumbers(cursor, length) } = pieces[0];
  if (!cursor.startsForm(length) && !overrules) return false;
  if (isAddress) return true;
  const offsets = Array.from({ length }, (_, offset) => offset);
  if (offsets.some((offset) => cursor.isVerbatim(offset))) return false;
  if (overrules) return true;
  const text = pieces.map((piece) => piece.text).join(' ');
  const cores = offsets.filter((offset) => cursor.startsForm(offset)).map((offset) => cursor.form(offset).core);
  if (cores.some((core) => core.match(SYMBOLS)?.some((symbol) => !text.includes(symbol)))) return false;
  return !isPartOfName(cursor, length, cores) && !(cores.length === 1 && saysMore(cores[0], text));
}

/** The words up to `end` with no digits, even where the decoder has them. Its capitals and hyphens stay. */
export function keepSpoken(cursor: Cursor, end: number): Rewriting[] {
  const pieces: Rewriting[] = [];
  for (let start = 0; start < end; start += pieces[pieces.length - 1].length) {
    const { core } = cursor.form(start);
    const words = Array.from({ length: cursor.lengthOfForm(start) }, (_, index) => cursor.word(start + index));
    const isInWords = cursor.startsForm(start) && core.toLowerCase().replaceAll('-', ' ') === words.join(' ');
    pieces.push({ text: isInWords ? core : words[0], length: isInWords ? words.length : 1, overrules: true });
  }
  return pieces;
}

/** Whether the decoder has one number where the grammar ends one and another follows: "32" for "three two". */
function joinsNumbers(cursor: Cursor, offset: number): boolean {
  if (cursor.startsForm(offset) || !mayStartGroup(cursor.word(offset))) return false;
  return NUMERAL.test(cursor.form(offset).core) && mayStartGroup(cursor.word(offset - 1)) && !cursor.isName(-1);
}

/** "Formula One", "Twenty Third Street", "Windows 7", "John 3:16". */
function isPartOfName(cursor: Cursor, length: number, cores: readonly string[]): boolean {
  if (!mayStartGroup(cursor.word(0)) || length > 2 + Number(cores.length === 1)) return false;
  const isDigits = cores.length === 1 && /^\d/.test(cores[0]) && !mayStartGroup(cursor.at(length));
  return cursor.isName(0) || (isDigits && cursor.at(-1) !== '' && cursor.isName(-1));
}

/** "50-50", "9/11" or "U.S.", where the grammar has only the same letters and digits. */
function saysMore(core: string, text: string): boolean {
  const bare = (form: string): string => form.replace(/[^\p{L}\d]/gu, '').toLowerCase();
  return (
    /\w\W\w|\d\p{L}|\p{L}\d/u.test(core) &&
    !SAYS_NO_MORE.test(core) &&
    /^[\w ]+$/.test(text) &&
    bare(core) === bare(text)
  );
}

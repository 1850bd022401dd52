import { formOf, wordSet } from './written-words.js';

/** The stop after these is their own. */
const TITLE = /^(Mrs?|Ms|Dr|St|Mt|Prof|vs)$/;
const STOP = /(?<!\.)[.?!]+(?<!\.\.)["”)\n]*$/;
const PAUSE_MARKS = /[,;:…—–]+$|\.{3}$/;
/** The comma after these would stand with no filler to follow. */
const OPENERS = wordSet(`
  actually also alright anyway basically finally hello hey hi honestly however no oh ok okay otherwise please right
  sorry sure thanks unfortunately well yeah yep yes`);

interface Written {
  readonly written: string;
}

/** What the words so far leave to those that follow. */
export interface Carry {
  readonly startsSentence: boolean;
  readonly owesCapital: boolean;
  readonly opening: string;
}

export const NO_CARRY: Carry = { startsSentence: true, owesCapital: false, opening: '' };

export function closingOf({ written }: Written): string {
  const { core, closing } = formOf(written);
  return TITLE.test(core) ? closing.replace(/^\./, '') : closing;
}

export function hasStop(word: Written): boolean {
  return STOP.test(closingOf(word));
}

/** Two numbers would run together. */
function keepsComma(written: string): boolean {
  const { core } = formOf(written);
  return OPENERS.has(core.toLowerCase()) || /\d$/.test(core);
}

/** The written word `last`, once what followed it has been left out together with its `closing` marks. */
function joined(last: string, closing: string, isFiller: boolean): string {
  const bare = last.replace(PAUSE_MARKS, '');
  if (STOP.test(closing)) return bare + (bare.endsWith('.') ? closing.replace(/^\./, '') : closing);
  // A pair of commas belongs to what stood between them.
  if (closing === ',' && last.endsWith(',')) return keepsComma(last) ? last : bare;
  return last + (bare !== last || isFiller ? closing.replace(/[^"”)\n]/g, '') : closing);
}

/** Sets words in a row, and hands the capitals and marks of those that are left out to their neighbours. */
export class Line<Word extends Written> {
  readonly words: Word[] = [];

  constructor(public carry: Carry) {}

  keep(word: Word): void {
    const { owesCapital, opening } = this.carry;
    // "iPhone" and addresses stay as they are.
    const takesCapital = owesCapital && /^["“(]*\p{Ll}[\p{Ll}'’-]*[.,;:?!"”)…\n]*$/u.test(word.written);
    const written = takesCapital ? word.written.replace(/\p{L}/u, (letter) => letter.toUpperCase()) : word.written;
    this.words.push({ ...word, written: opening + written });
    this.carry = { ...NO_CARRY, startsSentence: hasStop(word) };
  }

  omit(old: readonly Written[], isFiller: boolean): void {
    this.inheritFrom(old[0], isFiller);
    let closing = closingOf(old[old.length - 1]);
    if (this.carry.opening && /["”)]/.test(closing)) {
      // Nothing is left between the two.
      closing = closing.replace(/["”)]/g, '');
      this.carry = { ...this.carry, opening: '' };
    }
    const isCutOff = this.carry.startsSentence || this.carry.opening !== '';
    const last = isCutOff ? undefined : this.words.pop();
    if (last) this.words.push({ ...last, written: joined(last.written, closing, isFiller) });
    if (STOP.test(closing)) this.carry = { ...NO_CARRY, opening: this.carry.opening };
  }

  /** The next word takes the place of this one. A capital amid a sentence stays behind, unless a quotation starts with a filler. */
  inheritFrom({ written }: Written, isFiller: boolean): void {
    const { startsSentence, owesCapital, opening } = this.carry;
    const form = formOf(written);
    const hasCapital = (startsSentence || (isFiller && form.opening !== '')) && !/^\p{Ll}+(?!\p{L})/u.test(form.core);
    this.carry = { startsSentence, owesCapital: owesCapital || hasCapital, opening: opening + form.opening };
  }
}

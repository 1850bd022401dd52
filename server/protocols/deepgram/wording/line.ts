import { formOf, wordSet } from '../../../../engine/text/itn/forms.js';
import { capitalize } from '../../../../engine/text/tokenizer.js';
import type { ShownWord } from './tokens.js';

/** The stop after these is their own. */
const TITLE = /^(Mrs?|Ms|Dr|St|Mt|Prof|vs)$/;
const STOP = /(?<!\.)[.?!]+(?<!\.\.)["”)]*$/;
const PAUSE_MARKS = /[,;:…—–]+$|\.{3}$/;
/** The comma after these would stand with no filler to follow. */
const OPENERS = wordSet(`
  actually also alright anyway basically finally hello hey hi honestly however no oh ok okay otherwise please right
  sorry sure thanks unfortunately well yeah yep yes`);

/** What the words so far leave to those that follow. */
export interface Carry {
  readonly startsSentence: boolean;
  readonly owesCapital: boolean;
  readonly opening: string;
}

export const NO_CARRY: Carry = { startsSentence: true, owesCapital: false, opening: '' };

function closingOf({ written }: ShownWord): string {
  const { core, closing } = formOf({ word: written });
  return TITLE.test(core) ? closing.replace(/^\./, '') : closing;
}

export function hasStop(word: ShownWord): boolean {
  return STOP.test(closingOf(word));
}

/** Two numbers would run together. */
function keepsComma({ word }: ShownWord): boolean {
  return OPENERS.has(word) || /\d$/.test(word);
}

/** The written word `last`, once what followed it has been left out together with its `closing` marks. */
function joined(last: ShownWord, closing: string, isFiller: boolean): string {
  const bare = last.written.replace(PAUSE_MARKS, '');
  if (STOP.test(closing)) return bare + (bare.endsWith('.') ? closing.replace(/^\./, '') : closing);
  const hasMark = bare !== last.written;
  // A pair of commas belongs to what stood between them.
  if (closing === ',' && last.written.endsWith(',')) return keepsComma(last) ? last.written : bare;
  return last.written + (hasMark || isFiller ? closing.replace(/[^"”)]/g, '') : closing);
}

/** Sets words in a row, and hands the capitals and marks of those that are left out or replaced to their neighbours. */
export class Line {
  readonly words: ShownWord[] = [];

  constructor(public carry: Carry) {}

  keep(word: ShownWord): void {
    const { owesCapital, opening } = this.carry;
    // "iPhone" and addresses stay as they are.
    const takesCapital = owesCapital && /^["“(]*\p{Ll}[\p{Ll}'’-]*[.,;:?!"”)…]*$/u.test(word.written);
    this.words.push({ ...word, written: opening + (takesCapital ? capitalize(word.written) : word.written) });
    this.carry = { ...NO_CARRY, startsSentence: hasStop(word) };
  }

  /** The new words share the time of the old. */
  replace(old: readonly ShownWord[], texts: readonly string[]): void {
    const [first, last] = [old[0], old[old.length - 1]];
    this.inheritFrom(first, false);
    const timeAt = (place: number): number =>
      Math.round(1e6 * (first.start + ((last.end - first.start) * place) / texts.length)) / 1e6;
    const { speaker, source } = first;
    const confidence = Math.min(...old.map((word) => word.confidence));
    for (const [place, word] of texts.entries()) {
      const closing = place === texts.length - 1 ? closingOf(last) : '';
      const written = word + (/[.?!]$/.test(word) ? closing.replace(/^\./, '') : closing);
      this.keep({ word, written, start: timeAt(place), end: timeAt(place + 1), confidence, speaker, source });
    }
  }

  omit(old: readonly ShownWord[], isFiller: boolean): void {
    this.inheritFrom(old[0], isFiller);
    let closing = closingOf(old[old.length - 1]);
    if (this.carry.opening && /["”)]/.test(closing)) {
      // Nothing is left between the two.
      closing = closing.replace(/["”)]/g, '');
      this.carry = { ...this.carry, opening: '' };
    }
    const isCutOff = this.carry.startsSentence || this.carry.opening !== '';
    const last = isCutOff ? undefined : this.words.pop();
    if (last) this.words.push({ ...last, written: joined(last, closing, isFiller) });
    if (STOP.test(closing)) this.carry = { ...NO_CARRY, opening: this.carry.opening };
  }

  /** A filler's capital is a sentence's wherever it stands, and another word's may be a name's. */
  private inheritFrom({ written }: ShownWord, isFiller: boolean): void {
    const { startsSentence, owesCapital, opening } = this.carry;
    const form = formOf({ word: written });
    const hasCapital = (startsSentence || isFiller) && !/^\p{Ll}+(?!\p{L})/u.test(form.core);
    this.carry = { startsSentence, owesCapital: owesCapital || hasCapital, opening: opening + form.opening };
  }
}

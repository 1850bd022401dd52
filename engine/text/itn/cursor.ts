import { endsSentence, type Form, formOf, startOfForm, type Writable } from './forms.js';

/** Fluent speech leaves less than half of this between two words. */
const PAUSE_SECONDS = 0.35;
/** No rule looks further back. */
export const CONTEXT_WORDS = 8;

/** What the decoder put between two words: nothing, a comma or its like, or the end of a sentence. */
export type Mark = '' | ',' | '.';

/**
 * Lets the rules look around a word, and notes how far ahead they look: no later word can change what they decide.
 * Offsets count spoken words from the position.
 */
export class Cursor {
  /** The words before this are written already. */
  position: number;
  furthest = 0;
  private readonly forms = new Map<Writable, Form>();

  constructor(
    private readonly words: readonly Writable[],
    position: number,
    private readonly isEnded: boolean,
  ) {
    this.position = position;
  }

  get startsSentence(): boolean {
    return this.position === 0 || endsSentence(this.form(-1));
  }

  /** The spoken word, whatever marks stand around it; '' if there is none. */
  word(offset: number): string {
    return this.look(offset)?.word ?? '';
  }

  /** The same, but '' if a mark stands on its near side. */
  at(offset: number): string {
    return offset !== 0 && this.markBefore(offset < 0 ? offset + 1 : offset) ? '' : this.word(offset);
  }

  /** The form that the word is a part of: the decoder's from the position on, and the final one before it. */
  form(offset: number): Form {
    if (!this.look(offset)) return { opening: '', core: '', closing: '' };
    const first = this.words[startOfForm(this.words, this.position + offset)];
    const form = this.forms.get(first) ?? formOf(first);
    this.forms.set(first, form);
    return form;
  }

  startsForm(offset: number): boolean {
    return this.look(offset)?.written !== '';
  }

  isVerbatim(offset: number): boolean {
    return this.look(offset)?.isVerbatim === true;
  }

  markBefore(offset: number): Mark {
    if (!this.look(offset) || !this.startsForm(offset)) return '';
    const before = this.form(offset - 1);
    if (endsSentence(before)) return '.';
    return (before.closing !== '' && before.closing !== '.') || this.form(offset).opening !== '' ? ',' : '';
  }

  followsPause(offset: number): boolean {
    const [end, start] = [this.look(offset - 1)?.end, this.look(offset)?.start];
    return end !== undefined && start !== undefined && start - end >= PAUSE_SECONDS;
  }

  /** Whether a mark or a pause stands before the word, or the decoder wrote it and the one before as two numbers. */
  isApart(offset: number): boolean {
    if (this.markBefore(offset) || this.followsPause(offset)) return true;
    return this.startsForm(offset) && /\d$/.test(this.form(offset - 1).core) && /^\W?\d/.test(this.form(offset).core);
  }

  /** Whether the decoder gave the word a capital that no sentence's start explains. */
  isName(offset: number): boolean {
    const isInside = this.look(offset - 1) !== undefined && !this.form(offset - 1).closing;
    return isInside && this.startsForm(offset) && /\p{Lu}\p{Ll}/u.test(this.form(offset).core);
  }

  /** Whether one of the last few words is among these. */
  recalls(words: ReadonlySet<string>, reach = CONTEXT_WORDS): boolean {
    for (let offset = -1; offset >= -reach; offset--) if (words.has(this.word(offset))) return true;
    return false;
  }

  /** Whether the speech ends after so many words. */
  endsAfter(length: number): boolean {
    return !this.look(length) && this.isEnded;
  }

  /** Whether so many words are all that was said. */
  isAll(length: number): boolean {
    return this.position === 0 && this.endsAfter(length);
  }

  /** How many words are written as one with this one, counting itself. */
  lengthOfForm(offset = 0): number {
    let length = 1;
    while (!this.startsForm(offset + length)) length++;
    return length;
  }

  private look(offset: number): Writable | undefined {
    if (offset < -CONTEXT_WORDS) return undefined;
    this.furthest = Math.max(this.furthest, this.position + offset);
    return this.words[this.position + offset];
  }
}

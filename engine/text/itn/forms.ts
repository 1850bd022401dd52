/** All that writing needs to know of a word. */
export interface Writable {
  readonly word: string;
  /** Of words that are written as one, the first has it all and the others ''. */
  readonly written?: string;
  /** `written` is a user's own spelling. */
  readonly isVerbatim?: boolean;
  /** In seconds. */
  readonly start?: number;
  readonly end?: number;
}

/** What stands between two spaces, taken apart. */
export interface Form {
  readonly opening: string;
  readonly core: string;
  readonly closing: string;
}

/** Some words, written as one. */
export interface Rewriting {
  readonly text: string;
  readonly length: number;
  /** The marks after it, if not the decoder's. */
  readonly closing?: string;
  /** Of an e-mail address or a URL, which takes no capital and nobody's spelling. */
  readonly isAddress?: boolean;
  /** On the first of some pieces: the decoder's forms there may say something else than the words, and must go. */
  readonly overrules?: boolean;
}

const PARTS = /^(["“(]*)(.*?)([.,;:?!"”)…—–]*)$/su;
const ABBREVIATION = /^(Mrs?|Ms|Dr|St|Mt|Prof|Jr|Sr|etc|vs|\p{L}|.*\p{L}\.\p{L})$/u;
/** Other scripts have other stops, or none. */
const TAKES_FULL_STOP = /[\p{Script=Latin}\p{Script=Cyrillic}\p{Script=Greek}\d]/u;
const HAS_STOP = /[.?!…]["”')]*$/;
const ENDS_IN_MARK = /[.,;:?!]["”)]*$/;
const PAUSE_MARKS = /[,;:—–-]+(?=["”)]*$)/;
/** Dictated marks are forms of their own. These have no space after them, and those none before. */
export const OPENING_MARK = /^[“([]$|\n$/;
export const CLOSING_MARK = /^[.,;:?!”)\]\n]+$/;

export function formOf({ word, written }: Writable): Form {
  const [, opening, core, closing] = PARTS.exec(written || word) ?? [];
  return { opening, core, closing };
}

export function endsSentence({ core, closing }: Form): boolean {
  return closing === '.' ? !ABBREVIATION.test(core) : /^[?!]+$/.test(closing);
}

export function isDictatedMark(text: string): boolean {
  return OPENING_MARK.test(text) || CLOSING_MARK.test(text);
}

export function endsInMark(text: string): boolean {
  return ENDS_IN_MARK.test(text);
}

export function withStop(text: string): string {
  return HAS_STOP.test(text) || !TAKES_FULL_STOP.test(text) ? text : `${text.replace(PAUSE_MARKS, '')}.`;
}

/** Takes away what would end a sentence, or let it trail off. */
export function withoutStop(text: string): string {
  const form = formOf({ word: text });
  return form.closing === '.' && !endsSentence(form) ? text : text.replace(/(?<=[^.?!…])[.?!…]+$/, '');
}

/** Where the words start that are written as one with the word at `index`. */
export function startOfForm(words: readonly Writable[], index: number): number {
  let start = index;
  while (start > 0 && words[start].written === '') start--;
  return start;
}

/** The words of one form, each written as it is spoken, within the form's marks. */
export function inPlainWords<Word extends Writable>(words: readonly Word[], { opening, closing }: Form): Word[] {
  return words.map(({ written: _, ...spoken }, index) => {
    const written = (index === 0 ? opening : '') + spoken.word + (index === words.length - 1 ? closing : '');
    return (written === spoken.word ? spoken : { ...spoken, written }) as Word;
  });
}

export function wordSet(words: string): ReadonlySet<string> {
  return new Set(words.trim().split(/\s+/));
}

export function textOf(words: readonly Writable[]): string {
  const forms = words.flatMap(({ word, written = word }) => written || []);
  const isSpaced = (index: number): boolean =>
    index > 0 && !OPENING_MARK.test(forms[index - 1]) && !CLOSING_MARK.test(forms[index]);
  return forms.map((form, index) => (isSpaced(index) ? ` ${form}` : form)).join('');
}

import type { Word } from '../messages.js';

export type WrittenWord = Word & { written: string };

const FORM = /^(["“(]*)(.*?)([.,;:?!"”)…—–\n]*)$/su;
/** Dictated marks may be words of their own. */
const STARTS_WITH_CLOSING = /^(?:[.,;:?!”)\]]+(?![\p{L}\p{N}])|\n)/u;
const ENDS_WITH_OPENING = /(?:^|\s)[“([]+$|\n$/;

export function wordSet(words: string): ReadonlySet<string> {
  return new Set(words.trim().split(/\s+/));
}

/** What stands between two spaces, taken apart. */
export function formOf(written: string): { opening: string; core: string; closing: string } {
  const [, opening, core, closing] = FORM.exec(written) ?? [];
  return { opening, core, closing };
}

/** What goes between two written forms. */
export function spaceBetween(last: string, next: string): string {
  return last === '' || ENDS_WITH_OPENING.test(last) || STARTS_WITH_CLOSING.test(next) ? '' : ' ';
}

export function textOf(words: readonly Word[]): string {
  return joinForms(words.flatMap(({ word, written = word }) => written || []));
}

export function joinForms(forms: readonly string[]): string {
  return forms.map((form, index) => spaceBetween(forms[index - 1] ?? '', form) + form).join('');
}

/** Joins the words that are written as one, such as those of "1984". */
export function writtenWords(words: readonly Word[]): WrittenWord[] {
  const joined: WrittenWord[] = [];
  for (const { word, written = word, start, end, confidence, ...labels } of words) {
    const last = joined.at(-1);
    if (written) joined.push({ word, written, start, end, confidence, ...labels });
    else if (last)
      Object.assign(last, { word: `${last.word} ${word}`, end, confidence: Math.min(last.confidence, confidence) });
  }
  return joined;
}

/** A written form without the punctuation around it. */
export function unpunctuated(written: string): string {
  return written.replace(/^["“„«»(¿¡]+|[.,;:!?…"“”«»)]+$/g, '');
}

import type { Word } from '../messages.js';

export type WrittenWord = Word & { written: string };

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

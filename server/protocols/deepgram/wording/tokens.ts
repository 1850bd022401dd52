import type { Word } from '../../../../clients/messages.js';
import { isFiller } from '../../../../clients/output/fillers.js';
import { unpunctuated, writtenWords } from '../../../../clients/output/written-words.js';
import { isDictatedMark } from '../../../../engine/text/itn/forms.js';

/** A word as a result shows it. */
export interface ShownWord {
  /** With no marks around it. */
  readonly word: string;
  readonly written: string;
  readonly start: number;
  readonly end: number;
  readonly confidence: number;
  readonly speaker?: number;
  /** Only where results name it. */
  readonly language?: string;
  /** The first of the recognised words that it stands for. */
  readonly source: Word;
}

/** What would be shown with no option that drops or changes words. */
export interface Token extends ShownWord {
  readonly spoken: string;
  /** Of its source. */
  readonly index: number;
  readonly isDropped: boolean;
}

export function tokensOf(words: readonly Word[], isWritten: boolean, dropsFillers: boolean): Token[] {
  const indices = [...words.keys()].filter((index) => !isWritten || words[index].written !== '');
  const units = isWritten ? writtenWords(words) : words.map((word) => ({ ...word, written: word.word }));
  return units.map(({ word: spoken, written, start, end, confidence, speaker }, place) => {
    const index = indices[place];
    const word = isWritten && !isDictatedMark(written) ? unpunctuated(written).toLowerCase() : spoken;
    const isDropped = dropsFillers && isFiller(words[index], words[index + 1]);
    return { word, written, start, end, confidence, speaker, source: words[index], spoken, index, isDropped };
  });
}

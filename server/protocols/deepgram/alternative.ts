import { countLanguages } from '../../../clients/output/languages.js';
import { textOf } from '../../../engine/text/itn/forms.js';
import type { Wording } from './wording/editor.js';
import type { ShownWord } from './wording/tokens.js';

interface DeepgramWord {
  readonly word: string;
  readonly start: number;
  readonly end: number;
  readonly confidence: number;
  readonly speaker?: number;
  readonly language?: string;
  readonly punctuated_word?: string;
}

export interface Alternative {
  readonly transcript: string;
  readonly confidence: number;
  /** The commonest first. It is never empty, since clients take its first item. */
  readonly languages?: readonly string[];
  readonly words: readonly DeepgramWord[];
}

export function alternativeOf(shown: readonly ShownWord[], { punctuates }: Wording): Alternative {
  const words = shown.map(({ word, written, start, end, confidence, speaker, language }) => ({
    word,
    start,
    end,
    confidence,
    speaker,
    language,
    punctuated_word: punctuates ? written : undefined,
  }));
  const counts = countLanguages(shown.map(({ language, source }) => ({ language, words: [source] })));
  return {
    transcript: textOf(words.map(({ word, punctuated_word }) => ({ word, written: punctuated_word }))),
    confidence: words.reduce((sum, { confidence }) => sum + confidence, 0) / (words.length || 1),
    languages: counts.length > 0 ? counts.map(([code]) => code) : undefined,
    words,
  };
}

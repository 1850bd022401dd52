import type { Wording } from './wording/editor.js';
import type { ShownWord } from './wording/tokens.js';

interface DeepgramWord {
  readonly word: string;
  readonly start: number;
  readonly end: number;
  readonly confidence: number;
  readonly speaker?: number;
  readonly punctuated_word?: string;
}

export interface Alternative {
  readonly transcript: string;
  readonly confidence: number;
  readonly words: readonly DeepgramWord[];
}

export function alternativeOf(shown: readonly ShownWord[], { punctuates }: Wording): Alternative {
  const words = shown.map(({ word, written, start, end, confidence, speaker }) => ({
    word,
    start,
    end,
    confidence,
    speaker,
    punctuated_word: punctuates ? written : undefined,
  }));
  return {
    transcript: words.map(({ word, punctuated_word = word }) => punctuated_word).join(' '),
    confidence: words.reduce((sum, { confidence }) => sum + confidence, 0) / (words.length || 1),
    words,
  };
}

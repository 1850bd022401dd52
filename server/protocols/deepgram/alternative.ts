import type { Word } from '../../../clients/messages.js';
import { unpunctuated, writtenWords } from '../../../clients/output/written-words.js';
import type { ListenQuery } from './query.js';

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

function wordsOf(words: readonly Word[], { punctuates, writesNumerals }: ListenQuery): DeepgramWord[] {
  if (!punctuates && !writesNumerals) return words.map(({ written: _, channel: __, ...spoken }) => spoken);
  return writtenWords(words).map(({ written, start, end, confidence, speaker }) => ({
    word: unpunctuated(written).toLowerCase(),
    start,
    end,
    confidence,
    speaker,
    punctuated_word: punctuates ? written : undefined,
  }));
}

export function alternativeOf(spoken: readonly Word[], query: ListenQuery): Alternative {
  const words = wordsOf(spoken, query);
  return {
    transcript: words.map(({ word, punctuated_word = word }) => punctuated_word).join(' '),
    confidence: words.reduce((sum, { confidence }) => sum + confidence, 0) / (words.length || 1),
    words,
  };
}

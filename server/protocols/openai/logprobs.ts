import type { Word } from '../../../clients/messages.js';
import { writtenWords } from '../../../clients/output/written-words.js';

/** The least that a confidence counts as, since the logarithm of 0 is no JSON number. */
const LEAST_CONFIDENCE = 1e-4;

export function logConfidence({ confidence }: Word): number {
  return Math.log(Math.max(confidence, LEAST_CONFIDENCE));
}

/** A token is a written word with the space before it, so that the tokens add up to the text. */
export function logprobsOf(words: readonly Word[], followsText = false): object[] {
  return writtenWords(words).map((word, index) => {
    const token = index > 0 || followsText ? ` ${word.written}` : word.written;
    return { token, logprob: logConfidence(word), bytes: [...new TextEncoder().encode(token)] };
  });
}

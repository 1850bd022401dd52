/** Takes "uh" and "um" out of a transcript that people are to read. */
import type { Word } from '../messages.js';
import { type Carry, Line, NO_CARRY } from './line.js';
import type { Passage } from './transcript.js';
import { textOf } from './written-words.js';

const FILLER = /^(u+h+m*|u+m+)$/;
/** With these, a filler is the first half of an answer: "uh huh". */
const SECOND_HALF = /^(huh|oh|hum|hm+)$/;

/** In English. "Um" is a word of German and Portuguese. */
export function isFiller({ word, written = word }: Word, next?: Word): boolean {
  if (!FILLER.test(word) || written === '' || next?.written === '') return false;
  return !(next && SECOND_HALF.test(next.word) && written.toLowerCase() === word);
}

/** A word that has a written form, and those that are written as one with it. */
interface Token {
  readonly written: string;
  readonly words: Word[];
  readonly passage: Passage;
}

/**
 * One voice's utterances in a row, without their fillers, and what they leave to the next. `carry` is what the last of
 * them was left. An utterance may end up with no words. Somebody's own text stays as it is.
 */
export function dropFillers<Own extends Passage>(
  passages: readonly Own[],
  carry: Carry,
): { kept: Own[]; carry: Carry } {
  const line = new Line<Token>(NO_CARRY);
  for (const passage of passages) {
    if (passage === passages.at(-1)) line.carry = carry;
    const { words, language = 'en', paragraph } = passage;
    for (const [index, word] of words.entries()) {
      const token = { written: word.written ?? word.word, words: [word], passage };
      const last = line.words.at(-1);
      if (language === 'en' && paragraph === undefined && isFiller(word, words[index + 1])) line.omit([token], true);
      else if (token.written === '' && last?.passage === passage) last.words.push(word);
      else line.keep(token);
    }
  }
  const kept = passages.map((passage) => {
    const own = line.words.filter((token) => token.passage === passage);
    const words = own.flatMap(({ written, words: [first, ...rest] }) => [{ ...first, written }, ...rest]);
    return { ...passage, words, text: textOf(words) };
  });
  return { kept, carry: line.carry };
}

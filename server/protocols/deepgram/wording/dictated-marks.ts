import { CLOSING_MARK, OPENING_MARK } from '../../../../engine/text/itn/forms.js';
import type { ShownWord } from './tokens.js';

/** Deepgram has a dictated mark in the `punctuated_word` beside it. One with no such word in its result stays a word. */
export function withMarksAttached(words: readonly ShownWord[]): ShownWord[] {
  const attached: ShownWord[] = [];
  let isOpen = false;
  for (const word of words) {
    const last = attached.at(-1);
    const closes = CLOSING_MARK.test(word.written);
    if (last && last.speaker === word.speaker && (isOpen || closes)) {
      attached[attached.length - 1] = { ...(closes ? last : word), written: last.written + word.written };
    } else attached.push(word);
    isOpen = !closes && OPENING_MARK.test(word.written);
  }
  return attached;
}

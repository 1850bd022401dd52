import { textOf } from '../../../../engine/text/itn/forms.js';
import { writeWords } from '../../../../engine/text/itn/write-words.js';
import { ENGLISH as ENGLISH_LANGUAGE } from '../../../../engine/text/language.js';
import { spokenForms } from '../../../../engine/text/normalization/spoken-forms.js';
import type { Word } from '../../../../engine/text/utterance.js';

export const ENGLISH = { language: ENGLISH_LANGUAGE, spellings: {} };

/** Words with no forms and no gaps, but for a pause at each "|". */
export function heard(text: string): Word[] {
  return text
    .split(' ')
    .flatMap((word, index) => (word === '|' ? [] : { word, start: index, end: index + 1, confidence: 1 }));
}

/** The words as the decoder would give them for this text. "805(eight_hundred_five)" says how a form was spoken. */
export function decoded(text: string): Word[] {
  let time = 0;
  return text.split(' ').flatMap((token, place, tokens) => {
    const said = /\((\w+)\)/.exec(token)?.[1];
    const written = token.replace(/\(\w+\)/, '');
    if (written === '|') time++;
    const words = said?.split('_') ?? spokenForms(written, tokens[place - 1]?.replace(/\(.*/, ''))[0];
    return words.map((word, index) => {
      const spoken = { word, start: time, end: ++time, confidence: 1 };
      if (index > 0) return { ...spoken, written: '' };
      return written === word ? spoken : { ...spoken, written };
    });
  });
}

export function write(words: Word[], options = {}) {
  return writeWords({ style: ENGLISH, before: [], words, isEnded: true, ...options });
}

export function writeText(words: Word[]) {
  return textOf(write(words).words);
}

/** Tests list what is expected, with what was spoken before an arrow. */
export function cases(table: string) {
  return table
    .trim()
    .split('\n')
    .map((line) => line.trim().split(' → '));
}

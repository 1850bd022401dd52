import { ModelError } from '../../model/errors.js';
import { readLines } from '../read-lines.js';
import type { SourceFile, Warn } from '../source-file.js';
import { lineError, quote } from '../text-file.js';

export interface DictionaryEntry {
  /** Without the `(2)` that marks a further pronunciation. */
  readonly word: string;
  readonly phones: readonly string[];
  readonly line: number;
}

/** One mark alone does not make a comment: CMUdict has the words `;semi-colon` and `#hash-mark`. */
const COMMENT_LINE = /^(;;|##|#\s|#$)/;
const TRAILING_COMMENT = /\s#.*/;
const CONTROL_CHARACTER = /(?!\t)\p{Cc}/u;
const VARIANT_MARK = /(?<=.)\(\d+\)$/;

/** Reads a pronunciation dictionary in the CMU style: a word and its phones on each line. */
export function readDictionary(file: SourceFile, warn: Warn): DictionaryEntry[] {
  const entries: DictionaryEntry[] = [];
  for (const { text, number } of readLines(file, warn)) {
    if (COMMENT_LINE.test(text)) continue;
    if (CONTROL_CHARACTER.test(text)) throw lineError(file.name, number, `has a control character: ${quote(text)}`);
    const [word, ...phones] = text.replace(TRAILING_COMMENT, '').trimEnd().split(/\s+/);
    if (phones.length === 0) {
      throw lineError(file.name, number, `has no phones for ${quote(word)}; write the word, a space and its phones`);
    }
    entries.push({ word: word.replace(VARIANT_MARK, ''), phones, line: number });
  }
  if (entries.length === 0) throw new ModelError(file.name, 'has no pronunciations');
  return entries;
}

import { endsSentence, formOf } from '../../text/itn/forms.js';
import { readLines } from '../../text/read-lines.js';
import type { SourceFile, Warn } from '../../text/source-file.js';
import type { TextLine } from '../../text/text-file.js';
import { type Passage, readMarkup } from './markup.js';

/** Text with a stop for at least so many of its lines is prose. Other text has a sentence or a phrase on each line. */
const MIN_STOPS_PER_LINE = 0.1;
/** A shorter line of prose is a heading or an item of a list, and was not wrapped. */
const MIN_WRAPPED_LENGTH = 40;
const CLOSING_MARKS = /["'”’»)\]*_]+$/;
/** A dash, a table's rule or an ideographic stop parts words as a space does. */
const TOKEN = /[^\s—|。]+。?/g;

export interface Token {
  /** What stands between two spaces. */
  readonly text: string;
  readonly line: number;
}

export function readSentences(file: SourceFile, warn: Warn): Token[][] {
  const lines = readLines(file, warn);
  const passages = (readMarkup(file.name, lines) ?? plainPassages(lines)).map((passage) => ({
    ...passage,
    tokens: passage.text.replaceAll('--', ' ').match(TOKEN) ?? [],
  }));
  const isProse = passages.filter(({ tokens }) => tokens.some(isLast)).length >= MIN_STOPS_PER_LINE * passages.length;
  const sentences: Token[][] = [[]];
  for (const { number, tokens, isWrapped } of passages) {
    for (const text of tokens) {
      sentences[sentences.length - 1].push({ text, line: number });
      if (isLast(text)) sentences.push([]);
    }
    if (!isProse || !isWrapped) sentences.push([]);
  }
  return sentences.filter((sentence) => sentence.length > 0);
}

function plainPassages(lines: readonly TextLine[]): Passage[] {
  return lines.map((line, index) => ({
    ...line,
    isWrapped: line.text.length >= MIN_WRAPPED_LENGTH && lines[index + 1]?.number === line.number + 1,
  }));
}

function isLast(token: string): boolean {
  return token.endsWith('。') || endsSentence(formOf({ word: token.replace(CLOSING_MARKS, '') }));
}

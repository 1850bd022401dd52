import { clockTime } from '../../../clients/output/text.js';
import type { Mismatch } from '../../../engine/alignment/align.js';

/** So many words at each end show which passage is meant. */
const QUOTED_WORDS = 6;

export function describeMismatch({ kind, text, start, end, firstLine, lastLine }: Mismatch): string {
  const words = text.split(' ');
  const shown =
    words.length > 2 * QUOTED_WORDS ? words.toSpliced(QUOTED_WORDS, words.length - 2 * QUOTED_WORDS, '…') : words;
  const passage = `${words.length === 1 ? '1 word' : `${words.length} words`}: "${shown.join(' ')}"`;
  const isOneLine = firstLine === lastLine;
  if (kind === 'unspoken') {
    return `not spoken, ${isOneLine ? 'line' : `lines ${firstLine} to`} ${lastLine}, at ${clockTime(start)}, ${passage}`;
  }
  const lines = isOneLine ? `at line ${firstLine}` : `between lines ${firstLine} and ${lastLine}`;
  return `not written, ${clockTime(start)} to ${clockTime(Math.ceil(end))}, ${lines}, ${passage}`;
}

/** Compares a text with other words for the same sound, and tries those in its place. */

import type { SpokenPaths, Written } from '../alignment/spoken-paths.js';
import type { ScoredText } from '../beam/recombination.js';

/** By how much a mended text leads the one that it was made from. */
const LEAD_LOG_PROB = 1;

/** What stands between two spaces, apart from any text. */
export type Piece = Omit<Written, 'before' | 'path'>;

/** A stretch of a text, from `start` up to `end`, where the other has what lies from `otherStart` up to `otherEnd`. */
export interface Difference {
  readonly start: number;
  readonly end: number;
  readonly otherStart: number;
  readonly otherEnd: number;
}

/** A text's root, and then each of its pieces. */
export function chainOf(last: Written): Written[] {
  return last.before ? [...chainOf(last.before), last] : [last];
}

export function spokenWordsOf({ path, before }: Written): string {
  const words: string[] = [];
  for (let at = path; at.before && at !== before?.path; at = at.before) words.unshift(at.word);
  return words.join(' ');
}

/** The text of these pieces, if the window has room for it. */
export function writePieces(paths: SpokenPaths, root: Written, pieces: readonly Piece[]): Written | undefined {
  return pieces.reduce<Written | undefined>((before, piece) => {
    const next = before && paths.write(before, piece.text, piece.logProb);
    return next && { ...piece, ...next };
  }, root);
}

/** Puts a mended text before those of a search, which come best first. */
export function ledBy(mended: Written, texts: readonly ScoredText[]): ScoredText[] {
  return [
    { written: mended, score: texts[0].score + LEAD_LOG_PROB },
    ...texts.filter(({ written }) => written.path !== mended.path),
  ];
}

/** What lies between the longest run of items that the two have in common, the last difference first. */
export function differences(own: readonly string[], other: readonly string[]): Difference[] {
  const common = Array.from({ length: own.length + 1 }, () => new Uint16Array(other.length + 1));
  for (let row = own.length - 1; row >= 0; row--) {
    for (let column = other.length - 1; column >= 0; column--) {
      const skipping = Math.max(common[row + 1][column], common[row][column + 1]);
      common[row][column] = own[row] === other[column] ? common[row + 1][column + 1] + 1 : skipping;
    }
  }
  const found: Difference[] = [];
  for (let row = 0, column = 0; row < own.length || column < other.length; row++, column++) {
    const [start, otherStart] = [row, column];
    while ((row < own.length || column < other.length) && own[row] !== other[column]) {
      if (column === other.length || (row < own.length && common[row + 1][column] >= common[row][column + 1])) row++;
      else column++;
    }
    if (row > start || column > otherStart) found.unshift({ start, end: row, otherStart, otherEnd: column });
  }
  return found;
}

/** Compares a text with other words for the same sound, and tries those in its place. */

import type { SpokenPaths, Written } from '../alignment/spoken-paths.js';
import type { ScoredText } from '../beam/recombination.js';

/** By how much a mended text leads the one that it was made from. */
const LEAD_LOG_PROB = 1;

/** What stands between two spaces, apart from any text. */
export type Piece = Omit<Written, 'before' | 'path'>;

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

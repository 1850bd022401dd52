import type { GraphWords } from '../../../decoding/graph-words.js';
import type { SpokenPaths } from '../alignment/spoken-paths.js';
import type { ScoredText } from '../beam/recombination.js';
import type { RescoringTuning } from '../tuning.js';
import { chainOf, differences, ledBy, type Piece, spokenWordsOf, writePieces } from './differences.js';

/** Stands in for the decoder's opinion of a restored word, from which its confidence comes. */
const RESTORED_LOG_PROB = -2;
/** Less is as likely to be a breath or a hesitation. */
const LEAST_LOST_LETTERS = 2;

/**
 * A decoder that gives up, or skips a repeated or a faint word, finds nothing likely to say there, so no search with it
 * can bring those words back. The lattice has them. Where it has far more than the text, and the CTC scores bear that
 * out, its words go in. Takes the texts of a search, best first.
 */
export function withLostWords(
  texts: readonly ScoredText[],
  graphWords: GraphWords,
  paths: SpokenPaths,
  explainedFrames: number,
  { lostLetterGain, lostWordsGain }: RescoringTuning,
): readonly ScoredText[] {
  const [{ written: text }] = texts;
  const [root, ...written] = chainOf(text);
  const heard = graphWords.bestPath.filter(({ endFrame }) => endFrame <= explainedFrames).map(({ word }) => word);
  let pieces: readonly Piece[] = written;
  let best = text;
  for (const { start, end, otherStart, otherEnd } of differences(written.map(spokenWordsOf), heard)) {
    const words = heard.slice(otherStart, otherEnd);
    const ownLetters = written.slice(start, end).map(spokenWordsOf).join('').replaceAll(' ', '').length;
    const lostLetters = words.join('').length - ownLetters;
    if (lostLetters < Math.max(LEAST_LOST_LETTERS, ownLetters)) continue;
    const restored = words.map((word) => ({ text: word, logProb: RESTORED_LOG_PROB, isRestored: true }));
    const changed = pieces.toSpliced(start, end - start, ...restored);
    const candidate = writePieces(paths, root, changed);
    if (!candidate) continue;
    const gain = paths.fitOf(candidate.path, explainedFrames) - paths.fitOf(best.path, explainedFrames);
    if (gain >= lostWordsGain + lostLetterGain * lostLetters) [pieces, best] = [changed, candidate];
  }
  if (best === text) return texts;
  return ledBy(best, texts);
}

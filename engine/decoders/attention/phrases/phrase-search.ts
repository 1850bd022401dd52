import { isAllHotwords } from '../../../decoding/hotwords.js';
import type { SpokenPaths, Written } from '../alignment/spoken-paths.js';
import type { SearchGoal } from '../beam/beam-search.js';
import type { RescoringTuning } from '../tuning.js';

const MAX_HYPOTHESES = 8;

export interface HeardPhrases {
  readonly written: Written;
  readonly wordCount: number;
  /** The CTC score of the whole window. */
  readonly fit: number;
}

/** The phrases that fit a window by their sound alone, best first: a decoder that mishears a word or two loses its way. */
export function searchPhrases(
  paths: SpokenPaths,
  goal: Omit<SearchGoal, 'isStrict'>,
  { progressPerPhone, phraseBeam, phraseWordLogProb }: RescoringTuning,
): HeardPhrases[] {
  const found: HeardPhrases[] = [];
  let bestFit = Number.NEGATIVE_INFINITY;
  let beam: Written[] = [{ text: '', path: paths.root, logProb: 0 }];
  for (let wordCount = 1; beam.length > 0; wordCount++) {
    const ranked = beam
      .flatMap((before) =>
        [...paths.ownWordsAfter(before.path, true)].flatMap(
          (word) => paths.write(before, word, phraseWordLogProb, true) ?? [],
        ),
      )
      .filter(({ path }) => path.ends.fit > bestFit)
      .map((written) => ({ written, merit: paths.aligner.progress(written.path.ends, progressPerPhone) }))
      .sort((a, b) => b.merit - a.merit);
    beam = ranked
      .slice(0, MAX_HYPOTHESES)
      .flatMap(({ written, merit }) => (merit > ranked[0].merit - phraseBeam ? written : []));
    for (const written of beam.filter(({ path }) => isAllHotwords(path.hotwordState, !goal.isFinal))) {
      const fit = paths.fitOf(written.path, goal.explainedFrames);
      found.push({ written, wordCount, fit });
      bestFit = Math.max(bestFit, fit);
    }
  }
  return found.sort((a, b) => b.fit - a.fit);
}

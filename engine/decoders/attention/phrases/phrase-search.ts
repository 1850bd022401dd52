import { isAllHotwords } from '../../../decoding/hotwords.js';
import type { SpokenPaths, Written } from '../alignment/spoken-paths.js';
import type { SearchGoal } from '../beam/beam-search.js';

const MAX_HYPOTHESES = 8;
/** What each phone that a hypothesis has explained is worth, and how far behind the best it may then fall. */
const PHONE_REWARD = 3;
const BEAM = 40;
/** Stands in for the decoder's opinion of each word, from which its confidence comes. */
const WORD_LOG_PROB = -1;

export interface HeardPhrases {
  readonly written: Written;
  readonly wordCount: number;
  /** The CTC score of the whole window. */
  readonly fit: number;
}

/** The phrases that fit a window by their sound alone, best first: a decoder that mishears a word or two loses its way. */
export function searchPhrases(paths: SpokenPaths, goal: Omit<SearchGoal, 'isStrict'>): HeardPhrases[] {
  const found: HeardPhrases[] = [];
  let bestFit = Number.NEGATIVE_INFINITY;
  let beam: Written[] = [{ text: '', path: paths.root, logProb: 0 }];
  for (let wordCount = 1; beam.length > 0; wordCount++) {
    const ranked = beam
      .flatMap((before) =>
        [...paths.ownWordsAfter(before.path, true)].flatMap(
          (word) => paths.write(before, word, WORD_LOG_PROB, true) ?? [],
        ),
      )
      .filter(({ path }) => path.ends.fit > bestFit)
      .map((written) => ({ written, merit: paths.aligner.progress(written.path.ends, PHONE_REWARD) }))
      .sort((a, b) => b.merit - a.merit);
    beam = ranked
      .slice(0, MAX_HYPOTHESES)
      .flatMap(({ written, merit }) => (merit > ranked[0].merit - BEAM ? written : []));
    for (const written of beam.filter(({ path }) => isAllHotwords(path.hotwordState, !goal.isFinal))) {
      const fit = paths.fitOf(written.path, goal.explainedFrames);
      found.push({ written, wordCount, fit });
      bestFit = Math.max(bestFit, fit);
    }
  }
  return found.sort((a, b) => b.fit - a.fit);
}

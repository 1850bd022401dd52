import { isAllHotwords } from '../../../decoding/hotwords.js';
import type { SpokenPaths, Written } from '../alignment/spoken-paths.js';
import { bestDistinct, type SearchGoal } from '../beam/beam-search.js';
import type { ScoredText } from '../beam/recombination.js';
import type { RescoringTuning } from '../tuning.js';
import type { NearMisses } from './near-misses.js';
import { searchPhrases } from './phrase-search.js';
import type { ShortPhrases } from './short-phrases.js';

/** Fewer words are too little sound to overrule the decoder. */
const LEAST_HEARD_WORDS = 3;

/**
 * A window's texts in a restricted session. The free search tells how well the window can be explained at all.
 * The phrases win if the decoder finds some that come near that, or else if their sound alone does.
 */
export function preferPhrases(
  search: (isStrict: boolean) => ScoredText[],
  paths: SpokenPaths,
  goal: Omit<SearchGoal, 'isStrict'>,
  tuning: RescoringTuning,
): ScoredText[] {
  const { phraseMargin, silenceMargin, misfitPerWord } = tuning;
  const isPhrases = ({ written }: ScoredText): boolean => isAllHotwords(written.path.hotwordState, !goal.isFinal);
  const hasWords = ({ written }: ScoredText): boolean => written.path !== paths.root;
  const withMargin = (text: ScoredText): ScoredText =>
    isPhrases(text) ? { ...text, score: text.score + (hasWords(text) ? phraseMargin : silenceMargin) } : text;

  const free = search(false);
  const strict = isPhrases(free[0]) && hasWords(free[0]) ? [] : search(true);
  const texts = bestDistinct([...free, ...strict].map(withMargin));
  const [best] = texts;
  const [heard] = isPhrases(best) ? [] : searchPhrases(paths, goal, tuning);
  if (!heard) return texts;
  const wordCount = heard.wordCount + (paths.root.word === '' ? 0 : LEAST_HEARD_WORDS);
  const misfit = paths.fitOf(best.written.path, goal.explainedFrames) - heard.fit;
  if (wordCount < LEAST_HEARD_WORDS || misfit > misfitPerWord * wordCount) return texts;
  return [{ written: heard.written, score: best.score + 1 }, ...texts];
}

/** Checks the best of those texts against a search that knows nothing of the phrases, unless it was heard clearly. */
export function judgePhrases(
  texts: readonly ScoredText[],
  searchFreely: () => Written,
  { nearMisses, shortPhrases }: { nearMisses: NearMisses; shortPhrases: ShortPhrases },
): readonly ScoredText[] {
  const [{ written: best }] = texts;
  const isPhrases = best.before !== undefined && isAllHotwords(best.path.hotwordState, false);
  const isShort = shortPhrases.covers(best);
  if ((isPhrases || !isShort) && nearMisses.isClear(best)) return texts;
  const free = searchFreely();
  const ranked = isShort && shortPhrases.covers(free) ? shortPhrases.rank(isPhrases ? [best] : []) : [];
  if (ranked.length === 0) return nearMisses.judge(texts, free);
  if (!ranked[0].written.before?.before) return shortPhrases.judgeLoneWord(ranked, free);
  return nearMisses.judge(isPhrases ? bestDistinct(ranked) : texts, free);
}

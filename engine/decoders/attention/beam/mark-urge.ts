import type { CtcAligner } from '../../../decoding/ctc-aligner.js';
import type { DecodedWord } from '../../../decoding/n-best-graph.js';
import type { Prediction } from '../../../network/output-layer.js';
import { endsInMark } from '../../../text/itn/forms.js';
import type { Tokenizer } from '../../../text/tokenizer.js';
import type { Written } from '../alignment/spoken-paths.js';
import type { RescoringTuning } from '../tuning.js';

const MARKS = [',', '.', '?'];
/** The gap between two words of fluent speech, and one that is clearly a pause. */
const FLUENT_FRAMES = 5;
const PAUSE_FRAMES = 17;

/**
 * The decoder has also learnt from captions with no punctuation, and once it takes a text for one of those, it keeps
 * to that style. So marks get likelier with each word that goes without, most of all in a pause. One is enough to
 * bring the decoder back. The prediction is normalised again, so the words' scores stay comparable.
 */
export class Punctuation {
  private readonly tokens: readonly number[];
  private readonly unmarkedBefore: number;

  /** `before` are the words up to the end of the prefix. */
  constructor(
    tokenizer: Tokenizer,
    private readonly aligner: CtcAligner,
    before: readonly DecodedWord[],
    private readonly tuning: RescoringTuning,
  ) {
    this.tokens = MARKS.flatMap((mark) => tokenizer.tokenOf(mark) ?? []);
    this.unmarkedBefore = before.length - 1 - before.findLastIndex(({ written = '' }) => endsInMark(written));
  }

  /** What the decoder expects after `written`, with the urge for a mark. */
  adjust(prediction: Prediction, written: Written): Prediction {
    const { tokens } = this;
    const urge = this.urgeAfter(written);
    if (urge === 0) return prediction;
    const markChance = tokens.reduce((sum, token) => sum + Math.exp(prediction.logProbOf(token)), 0);
    const logTotal = Math.log1p(Math.expm1(urge) * markChance);
    const logProbOf = (token: number): number =>
      prediction.logProbOf(token) + (tokens.includes(token) ? urge : 0) - logTotal;
    return {
      logProbOf,
      favourites: (count, leastLogProb) =>
        [...new Set([...prediction.favourites(count, leastLogProb), ...tokens])]
          .filter((token) => logProbOf(token) > leastLogProb)
          .sort((a, b) => logProbOf(b) - logProbOf(a)),
    };
  }

  private urgeAfter(written: Written): number {
    const { usualClauseWords, markUrgePerWord, fluentUrgeShare } = this.tuning;
    const excessWords = this.unmarkedWords(written) - usualClauseWords;
    if (excessWords <= 0) return 0;
    const gapFrames = Math.min(PAUSE_FRAMES, this.aligner.blanksFrom(written.path.ends.bestFrame));
    const pause = Math.max(0, gapFrames - FLUENT_FRAMES) / (PAUSE_FRAMES - FLUENT_FRAMES);
    return markUrgePerWord * excessWords * (fluentUrgeShare + pause);
  }

  private unmarkedWords({ before, text }: Written): number {
    if (endsInMark(text)) return 0;
    return before ? 1 + this.unmarkedWords(before) : this.unmarkedBefore;
  }
}

/** A decoder that is loath to end a short text writes its last mark twice. Three dots are one mark. */
export function withSingleMark(written: string): string {
  return written.replace(/(?<=[\p{L}\d])([.,;:?!])\1$/u, '$1');
}

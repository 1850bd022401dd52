import type { Difference } from '../../../decoding/differences.js';
import { differences } from '../../../decoding/differences.js';
import { NO_WORD } from '../../../kernels/layouts/lexicon.js';
import type { SpokenPaths, Written } from '../alignment/spoken-paths.js';
import type { SearchGoal } from '../beam/beam-search.js';
import type { ScoredText } from '../beam/recombination.js';
import { chainOf, ledBy, type Piece, spokenWordsOf, writePieces } from '../mending/differences.js';
import type { RescoringTuning } from '../tuning.js';

/** So much less doubt than is allowed makes a word e times likelier to be right than wrong. */
const DOUBT_PER_LOG_ODDS = 4;
/** A longer phrase has more chances of a slip in the free hypothesis, up to about so many words in a window. */
const MAX_OTHER_WORDS = 9;

/**
 * A phrase fits well as a whole even if one word of it was not said. So wherever the best of a restricted session's
 * texts differs from the free hypothesis, its words have to stand by themselves. Those that cannot give way to the
 * free words, which leaves no phrase to match. Those that can keep their doubt, for their confidence.
 */
export class NearMisses {
  constructor(
    private readonly paths: SpokenPaths,
    private readonly goal: Omit<SearchGoal, 'isStrict'>,
    private readonly tuning: RescoringTuning,
  ) {}

  /** Most phrases are heard so clearly that no word of them can be in doubt. */
  isClear(text: Written): boolean {
    return this.decoderDoubt(chainOf(text).slice(1)) - this.fitOf(text) < this.tuning.allowedDoubt / 2;
  }

  /** `freeText` is the best of a search that knows nothing of the phrases. */
  judge(texts: readonly ScoredText[], freeText: Written): readonly ScoredText[] {
    const [{ written: text, score }, ...rivals] = texts;
    const [root, ...own] = chainOf(text);
    const free = chainOf(freeText).slice(1);
    let pieces: readonly Piece[] = own;
    for (const difference of differences(own.map(spokenWordsOf), free.map(spokenWordsOf)).flatMap(wordByWord)) {
      const { start, end, otherStart, otherEnd } = difference;
      const allowed = this.allowance(end - start, own.length);
      const margin = allowed - this.doubtOf(text, free, difference);
      const doubted = own.slice(start, end).map((piece) => ({ ...piece, maxConfidence: confidenceWithin(margin) }));
      pieces = pieces.toSpliced(start, end - start, ...(margin < 0 ? free.slice(otherStart, otherEnd) : doubted));
    }
    const judged = writePieces(this.paths, root, pieces) ?? text;
    if (judged.path === text.path) return [{ written: judged, score }, ...rivals];
    return ledBy(judged, texts);
  }

  private allowance(doubtedWords: number, allWords: number): number {
    const { allowedDoubt, doubtPerOtherWord, doubtPerFurtherWord } = this.tuning;
    const otherWords = this.paths.root.word === '' ? Math.min(MAX_OTHER_WORDS, allWords - 1) : MAX_OTHER_WORDS;
    return allowedDoubt + doubtPerOtherWord * otherWords + doubtPerFurtherWord * Math.max(0, doubtedWords - 1);
  }

  /** How badly the phrase's words fit their sound and the decoder, less the decoder's own doubt of the free words. */
  private doubtOf(text: Written, free: readonly Written[], { start, end, otherStart, otherEnd }: Difference): number {
    const [root, ...own] = chainOf(text);
    const [doubted, rivals] = [own.slice(start, end), free.slice(otherStart, otherEnd)];
    const isLast = end === own.length;
    const isFiller =
      doubted.length === 0 && rivals.every((piece) => this.paths.knowledge.language.isHesitation(spokenWordsOf(piece)));
    const changed = writePieces(this.paths, root, own.toSpliced(start, end - start, ...rivals));
    // The next window hears the last words whole.
    if (!changed || isFiller || (isLast && !this.goal.isFinal)) return 0;

    // A wrong word leaves part of its cost to the next, so its misfit is found from that of the words that fit.
    const chain = chainOf(changed);
    const fitAfter = isLast ? this.fitOf(changed) : chain[start + rivals.length].path.ends.fit;
    const misfit = this.fitOf(changed) - this.fitOf(text) + chain[start].path.ends.fit - fitAfter;
    const ownDoubt = doubted.length > 0 ? this.decoderDoubt(doubted) : this.unknownWordDoubt;
    return misfit + ownDoubt - this.decoderDoubt(rivals) / 2;
  }

  /** The decoder cannot be expected to know a word that the language model does not. */
  private decoderDoubt(pieces: readonly Written[]): number {
    return pieces.reduce((sum, { logProb, path }) => {
      const doubt = -this.tuning.decoderDoubtWeight * logProb;
      return sum + (path.history[1] === NO_WORD ? Math.min(doubt, this.unknownWordDoubt) : doubt);
    }, 0);
  }

  private get unknownWordDoubt(): number {
    return (-this.tuning.decoderDoubtWeight * this.tuning.hotwordLogProb) / 2;
  }

  private fitOf({ path }: Written): number {
    return this.paths.fitOf(path, this.goal.explainedFrames);
  }
}

/** The most confidence that a word may have, with so much less doubt than is allowed. */
export function confidenceWithin(margin: number): number {
  return 1 / (1 + Math.exp(-margin / DOUBT_PER_LOG_ODDS));
}

/** As many words for as many are judged singly, so that another spelling beside a wrong word cannot excuse it. */
function wordByWord(difference: Difference): Difference[] {
  const { start, end, otherStart, otherEnd } = difference;
  if (end - start !== otherEnd - otherStart) return [difference];
  return Array.from({ length: end - start }, (_, back) => ({
    start: end - back - 1,
    end: end - back,
    otherStart: otherEnd - back - 1,
    otherEnd: otherEnd - back,
  }));
}

import { isAllHotwords } from '../../../decoding/hotwords.js';
import { logAdd } from '../../../kernels/log-add.js';
import type { DecoderInput } from '../../../network/decoder.js';
import type { Prediction } from '../../../network/output-layer.js';
import { endsInMark } from '../../../text/itn/forms.js';
import { END_TOKEN } from '../../../text/tokenizer.js';
import type { SpokenPath, SpokenPaths, Written } from '../alignment/spoken-paths.js';
import type { RescoringTuning } from '../tuning.js';
import type { Draft } from './draft.js';
import type { Punctuation } from './mark-urge.js';
import type { Proposals } from './proposals.js';
import { Recombination, type ScoredText } from './recombination.js';
import type { Spellings } from './spellings.js';
import type { TokenTree } from './token-tree.js';

/** Of the decoder's favourites after one token, at most so many are checked against the sound, and none below this. */
const MAX_FAVOURITES = 16;
const MAX_WRITTEN_LENGTH = 48;
const MAX_N_BEST = 10;
const N_BEST_BEAM = 8;
/** All that may be added to the prefix's last word. */
const PAUSE_MARKS = /^[.,;:?!]+$/;
/** A run of repeats that the decoder writes with no spaces, as in "no,no" or "cancancan". */
const RUN_TOGETHER = /\p{L}[,?!]\p{L}|(\p{L}{2,})\1\1/iu;

interface Hypothesis extends DecoderInput, ScoredText {
  /** Of all its tokens. */
  readonly logProb: number;
  /** The rest of a hotword that was taken whole. The decoder has to read them before it goes on. */
  readonly pendingTokens?: readonly number[];
}

export interface SearchGoal {
  /** The words must explain the window up to this frame. */
  readonly explainedFrames: number;
  readonly isFinal: boolean;
  /** Whether to allow nothing but the vocabulary's entries. */
  readonly isStrict: boolean;
}

export interface SearchTools {
  readonly tree: TokenTree;
  readonly spellings: Spellings;
  readonly tuning: RescoringTuning;
}

/** What steers the decoder in one window. */
export interface Guides {
  readonly proposals: Proposals;
  readonly draft: Draft;
  readonly punctuation: Punctuation;
}

/**
 * A beam search over the decoder's tokens, in which each word must also be found in the CTC scores.
 * A word that was not said has no frames to fit, and an early end leaves phones unexplained:
 * that stops both loops and dropped words.
 */
export class BeamSearch {
  private readonly recombination: Recombination;
  private readonly endings: ScoredText[] = [];
  private bestEndingScore = Number.NEGATIVE_INFINITY;
  private successors: Hypothesis[] = [];

  constructor(
    private readonly tools: SearchTools,
    private readonly paths: SpokenPaths,
    private readonly guides: Guides,
    private readonly goal: SearchGoal,
  ) {
    this.recombination = new Recombination(paths, tools.tuning.sharedWords);
  }

  /** Returns the best texts that differ in their spoken words, best first. Only a strict search may find none. */
  run(forcedTokens: readonly number[]): ScoredText[] {
    const { tree } = this.tools;
    const written = { text: '', path: this.paths.root, logProb: 0 };
    const parent = tree.add(forcedTokens.slice(0, -1));
    let beam: Hypothesis[] = [{ token: forcedTokens[forcedTokens.length - 1], parent, written, logProb: 0, score: 0 }];
    do {
      this.advanceBeam(beam);
      beam = this.successors.filter(({ score }) => score >= this.bestScore - this.beamWidth);
    } while (beam.length > 0 && beam.length <= tree.freeSlots && !this.isDecided);
    return this.hypotheses();
  }

  /** The best goes first. Where the decoder and the word graph then agree, its rivals need not go on. */
  private advanceBeam(beam: readonly Hypothesis[]): void {
    const [best, ...rivals] = beam;
    this.successors = [];
    if (!this.tools.tree.has(best)) this.read(beam, best);
    this.advanceAll([best], best);
    const [leader = best] = this.successors;
    const contenders = rivals.filter((rival) => !this.isOutrun(rival, best, leader));
    for (const rival of rivals) if (!contenders.includes(rival)) this.recombination.retire(rival, best);
    if (!contenders.every((rival) => this.tools.tree.has(rival))) this.read(contenders, leader);
    this.advanceAll(contenders, best);
  }

  /** Gives the decoder the last token of each hypothesis, and the draft of what follows `leader`. */
  private read(hypotheses: readonly Hypothesis[], leader: Hypothesis): void {
    const { tree, tuning } = this.tools;
    for (const { token, parent } of hypotheses) tree.add([token], parent);
    const { token, parent, written, pendingTokens = [] } = leader;
    const drafted =
      pendingTokens.length > 0 ? pendingTokens : this.guides.draft.tokensAfter(written, tuning.leastDraftChance);
    // A draft must leave room for the hypotheses.
    if (drafted.length + 1 <= tree.freeSlots / 2) tree.add([token, ...drafted], parent);
  }

  private advanceAll(hypotheses: readonly Hypothesis[], best: Hypothesis): void {
    const { tree } = this.tools;
    const slots = hypotheses.map(({ token, parent }) => tree.add([token], parent));
    const deficits = hypotheses.map(({ score }) => best.score - score);
    const predictions = tree.predict(slots, deficits);
    for (const [row, hypothesis] of hypotheses.entries()) this.advance(hypothesis, slots[row], predictions[row]);
  }

  /** A rival can catch up only if the best stumbles, and `leader` shows whether it has. */
  private isOutrun(rival: Hypothesis, best: Hypothesis, leader: Hypothesis): boolean {
    const { beam, outrunMargin } = this.tools.tuning;
    if (leader === best || rival.pendingTokens) return false;
    return rival.score < leader.score - (beam - (beam - outrunMargin) * leader.written.path.support);
  }

  private get beamWidth(): number {
    const { beam, narrowing } = this.tools.tuning;
    return beam - narrowing * (this.successors[0]?.written.path.support ?? 0);
  }

  private get bestScore(): number {
    return Math.max(this.successors[0]?.score ?? Number.NEGATIVE_INFINITY, this.bestEndingScore);
  }

  /** Scores seldom rise, and then by little. */
  private get isDecided(): boolean {
    return this.successors[0].score < this.bestEndingScore - this.tools.tuning.beam / 2;
  }

  /** What a successor must score to join the beam. */
  private get threshold(): number {
    const { maxHypotheses } = this.tools.tuning;
    return Math.max(
      this.bestScore - this.beamWidth,
      this.successors[maxHypotheses - 1]?.score ?? Number.NEGATIVE_INFINITY,
    );
  }

  private advance(hypothesis: Hypothesis, slot: number, expected: Prediction): void {
    const [token, ...pendingTokens] = hypothesis.pendingTokens ?? [];
    if (token !== undefined) {
      this.keep({ ...hypothesis, token, parent: slot, pendingTokens });
      return;
    }
    const prediction = this.guides.punctuation.adjust(expected, hypothesis.written);
    this.end(hypothesis, prediction);
    this.expand(hypothesis, slot, prediction);
    this.expandByOwnWords(hypothesis, slot, prediction);
  }

  private end({ written, logProb, pendingTokens }: Hypothesis, prediction: Prediction): void {
    const endLogProb = this.tools.tuning[pendingTokens ? 'endAfterOwnWordLogProb' : 'endLogProb'];
    const { path } = written;
    if (this.goal.isStrict && !isAllHotwords(path.hotwordState, !this.goal.isFinal)) return;
    // The decoder finds words in any noise, and gives up on many a lone word, so the phones decide whether there are none.
    const isEmpty = path === this.paths.root;
    const floor = isEmpty ? Math.max(endLogProb, this.finalFit(path)) : endLogProb;
    const ending = isEmpty && path.word === '' ? floor : logAdd(prediction.logProbOf(END_TOKEN), floor);
    const score = logProb + ending + this.finalScore(path);
    this.endings.push({ written, score });
    this.bestEndingScore = Math.max(this.bestEndingScore, score);
  }

  private finalFit(path: SpokenPath): number {
    return this.paths.fitOf(path, this.goal.explainedFrames);
  }

  /** What a path scores if no word follows. */
  private finalScore(path: SpokenPath): number {
    return path.prior + this.tools.tuning.ctcWeight * this.finalFit(path);
  }

  private expand(hypothesis: Hypothesis, slot: number, prediction: Prediction): void {
    const { spellings, tuning } = this.tools;
    const { before } = hypothesis.written;
    // No successor scores more than this, a word's bonus and its token.
    const ceiling = Math.max(hypothesis.score, hypothesis.logProb + (before?.path.score ?? 0));
    const bonus = tuning.wordLogProb + tuning.agreementLogProb + (this.paths.hotwords ? tuning.usualHotwordGain : 0);
    for (const [token, tokenLogProb] of this.candidates(hypothesis.written, prediction)) {
      if (ceiling + bonus + tokenLogProb < this.threshold) break;
      const written = this.append(hypothesis.written, spellings.tokenizer.texts[token], tokenLogProb);
      if (!written) continue;
      const logProb = hypothesis.logProb + tokenLogProb;
      this.offer({ token, parent: slot, written, logProb, score: logProb + this.outlook(written) });
    }
  }

  /** The decoder may never have seen a user's own word, so it is taken whole and its tokens are not asked about. */
  private expandByOwnWords({ written: before, logProb }: Hypothesis, slot: number, prediction: Prediction): void {
    const { spellings, tuning } = this.tools;
    for (const word of this.paths.ownWordsAfter(before.path, this.goal.isStrict)) {
      const [{ text, tokens }] = spellings
        .of(word)
        .toSorted((a, b) => prediction.logProbOf(b.tokens[0]) - prediction.logProbOf(a.tokens[0]));
      const [token, ...pendingTokens] = tokens;
      const ownLogProb = pendingTokens.length === 0 ? prediction.logProbOf(token) : Number.NEGATIVE_INFINITY;
      const wordLogProb = logAdd(ownLogProb, tuning.hotwordLogProb);
      const written = this.paths.write(before, text, wordLogProb, this.goal.isStrict);
      if (!written) continue;
      const total = logProb + wordLogProb;
      this.offer({ token, parent: slot, written, logProb: total, score: total + written.path.score, pendingTokens });
    }
  }

  /** The decoder's favourites and the word graph's proposals with their log-probabilities, best first. */
  private candidates(written: Written, prediction: Prediction): [token: number, logProb: number][] {
    const logProbs = new Map<number, number>();
    for (const token of prediction.favourites(MAX_FAVOURITES, this.tools.tuning.leastFavouriteLogProb)) {
      if (token > END_TOKEN) logProbs.set(token, prediction.logProbOf(token));
    }
    for (const token of this.guides.proposals.tokensAfter(written)) {
      logProbs.set(token, logAdd(prediction.logProbOf(token), this.tools.tuning.proposedLogProb));
    }
    return [...logProbs].sort((a, b) => b[1] - a[1]);
  }

  private append(written: Written, piece: string, pieceLogProb: number): Written | undefined {
    const startsWord = piece.startsWith(' ');
    const before = startsWord ? written : written.before;
    const text = startsWord ? piece.slice(1) : written.text + piece;
    if (text.length > MAX_WRITTEN_LENGTH || RUN_TOGETHER.test(text)) return undefined;
    if (!before) return PAUSE_MARKS.test(text) ? { ...written, text } : undefined;
    const logProb = (startsWord ? 0 : written.logProb) + (/[\p{L}\d]/u.test(piece) ? pieceLogProb : 0);
    return this.paths.write(before, text, logProb, this.goal.isStrict);
  }

  /** The most that the words so far may come to, apart from their tokens. */
  private outlook({ before, text, path }: Written): number {
    if (path === before?.path || !before || endsInMark(text)) return path.score;
    return this.paths.unfinishedScore(path);
  }

  private offer(successor: Hypothesis): void {
    if (successor.score < this.bestScore - this.tools.tuning.beam) return;
    this.keep(successor, this.recombination.admit(successor));
  }

  private keep(successor: Hypothesis, loser?: ScoredText): void {
    this.successors = [...this.successors, successor]
      .filter((hypothesis) => hypothesis !== loser)
      .sort(byScore)
      .slice(0, this.tools.tuning.maxHypotheses);
  }

  private hypotheses(): ScoredText[] {
    const endings = this.endings.sort(byScore);
    if (endings.length === 0) return [];
    return bestDistinct([...endings, ...this.recombination.rivalsOf(endings[0])]);
  }
}

/** The texts near the best that differ in their spoken words, best first. */
export function bestDistinct(all: readonly ScoredText[]): ScoredText[] {
  const texts = all.toSorted(byScore);
  const close = texts.filter(({ score }) => score >= texts[0].score - N_BEST_BEAM);
  return close
    .filter(({ written }, rank) => close.findIndex((other) => other.written.path === written.path) === rank)
    .slice(0, MAX_N_BEST);
}

function byScore(a: ScoredText, b: ScoredText): number {
  return b.score - a.score;
}

import { type Decoder, type DecoderInput, MAX_BATCH, NO_SLOT } from './decoder.js';
import { logAdd } from './log-add.js';
import type { OutputLayer, Prediction } from './output-layer.js';
import type { Proposals } from './proposals.js';
import type { SpokenPath, SpokenPaths } from './spoken-paths.js';
import { END_TOKEN, type Tokenizer } from './tokenizer.js';
import type { RefinementTuning } from './tuning.js';

/** Of the decoder's favourites after one token, at most so many are checked against the sound, and none below this. */
const MAX_FAVOURITES = 16;
const MIN_FAVOURITE_LOG_PROB = -9;
const MAX_WRITTEN_LENGTH = 48;
/** All that may be added to the prefix's last word, and what shows that a word is complete. */
const PAUSE_MARKS = /^[.,;:?!]+$/;
const ENDS_IN_MARK = /[.,;:?!"]$/;

/** What stands between two spaces, and through `before` the whole text. The first has the prefix's new punctuation. */
export interface Written {
  readonly before?: Written;
  readonly text: string;
  /** The spoken words up to and including this. */
  readonly path: SpokenPath;
  /** Of its tokens that are not punctuation. */
  readonly logProb: number;
}

export interface Ending {
  readonly written: Written;
  readonly score: number;
}

interface Hypothesis extends DecoderInput {
  readonly written: Written;
  /** Of all its tokens. */
  readonly logProb: number;
  readonly score: number;
}

export interface SearchTools {
  readonly decoder: Decoder;
  readonly outputLayer: OutputLayer;
  readonly tokenizer: Tokenizer;
  readonly tuning: RefinementTuning;
}

/**
 * A beam search over the decoder's tokens, in which each word must also be found in the CTC scores.
 * A word that was not said has no frames to fit, and an early end leaves phones unexplained:
 * that stops both loops and dropped words.
 */
export class BeamSearch {
  private readonly endings = new Map<SpokenPath, Ending>();
  /** The best score with which each run of words was reached: those that differ only in writing need not all go on. */
  private readonly records = new Map<SpokenPath, Map<string, number>>();
  private bestEndingScore = Number.NEGATIVE_INFINITY;
  private successors: Hypothesis[] = [];

  /** The words must explain the window up to `explainedFrames`. */
  constructor(
    private readonly tools: SearchTools,
    private readonly paths: SpokenPaths,
    private readonly proposals: Proposals,
    private readonly explainedFrames: number,
  ) {}

  /** Returns the best ending of each run of spoken words, best first. There is always one. */
  run(forcedTokens: readonly number[]): Ending[] {
    const { decoder, outputLayer, tuning } = this.tools;
    const written = { text: '', path: this.paths.root, logProb: 0 };
    let beam: Hypothesis[] = [{ token: NO_SLOT, parent: NO_SLOT, written, logProb: 0, score: 0 }];
    let predictions = this.force(forcedTokens);
    for (;;) {
      this.successors = [];
      for (const [row, hypothesis] of beam.entries()) {
        this.end(hypothesis, predictions[row]);
        this.expand(hypothesis, decoder.nextSlot - beam.length + row, predictions[row]);
      }
      beam = this.successors.filter(({ score }) => score >= this.bestScore - tuning.beam);
      if (beam.length === 0 || beam.length > decoder.freeSlots || this.isDecided) break;
      decoder.step(beam);
      predictions = outputLayer.predict(0, beam.length);
    }
    return [...this.endings.values()].sort((a, b) => b.score - a.score);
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
    const { maxHypotheses, beam } = this.tools.tuning;
    return Math.max(this.bestScore - beam, this.successors[maxHypotheses - 1]?.score ?? Number.NEGATIVE_INFINITY);
  }

  private force(tokens: readonly number[]): Prediction[] {
    const { decoder, outputLayer } = this.tools;
    const inputs = tokens.map((token, slot) => ({ token, parent: slot - 1 }));
    for (let first = 0; first < inputs.length; first += MAX_BATCH) decoder.step(inputs.slice(first, first + MAX_BATCH));
    return outputLayer.predict((inputs.length - 1) % MAX_BATCH, 1);
  }

  private end({ written, logProb }: Hypothesis, prediction: Prediction): void {
    const { ctcWeight, endLogProb } = this.tools.tuning;
    const { aligner } = this.paths;
    const { path } = written;
    const fit = aligner.arrive(path.ends, this.explainedFrames, aligner.frameCount).score;
    const score = logProb + logAdd(prediction.logProbOf(END_TOKEN), endLogProb) + path.prior + ctcWeight * fit;
    if (score <= (this.endings.get(path)?.score ?? Number.NEGATIVE_INFINITY)) return;
    this.endings.set(path, { written, score });
    this.bestEndingScore = Math.max(this.bestEndingScore, score);
  }

  private expand(hypothesis: Hypothesis, slot: number, prediction: Prediction): void {
    const { tokenizer, tuning } = this.tools;
    const ceiling = Math.max(hypothesis.score, hypothesis.logProb + (hypothesis.written.before?.path.score ?? 0));
    for (const [token, tokenLogProb] of this.candidates(hypothesis.written, prediction)) {
      if (ceiling + tuning.wordLogProb + tokenLogProb < this.threshold) break;
      const written = this.append(hypothesis.written, tokenizer.texts[token], tokenLogProb);
      if (!written) continue;
      const logProb = hypothesis.logProb + tokenLogProb;
      this.offer({ token, parent: slot, written, logProb, score: logProb + this.outlook(written) });
    }
  }

  /** The decoder's favourites and the word graph's proposals with their log-probabilities, best first. */
  private candidates({ text, path }: Written, prediction: Prediction): [token: number, logProb: number][] {
    const byLogProb = (a: [number, number], b: [number, number]): number => b[1] - a[1];
    const favourites = Array.from(prediction.tokensAbove(MIN_FAVOURITE_LOG_PROB))
      .filter((token) => token > END_TOKEN)
      .map((token): [number, number] => [token, prediction.logProbOf(token)]);
    const logProbs = new Map(favourites.sort(byLogProb).slice(0, MAX_FAVOURITES));
    for (const token of this.proposals.tokensAfter(text, path.word)) {
      logProbs.set(token, logAdd(prediction.logProbOf(token), this.tools.tuning.proposedLogProb));
    }
    return [...logProbs].sort(byLogProb);
  }

  private append(written: Written, piece: string, pieceLogProb: number): Written | undefined {
    const startsWord = piece.startsWith(' ');
    const before = startsWord ? written : written.before;
    const text = startsWord ? piece.slice(1) : written.text + piece;
    if (text.length > MAX_WRITTEN_LENGTH) return undefined;
    if (!before) return PAUSE_MARKS.test(text) ? { ...written, text } : undefined;
    const path = this.paths.say(before.path, text, before.text);
    const logProb = (startsWord ? 0 : written.logProb) + (/[\p{L}\d]/u.test(piece) ? pieceLogProb : 0);
    return path && { before, text, path, logProb };
  }

  private outlook({ before, text, path }: Written): number {
    if (path === before?.path || !before || ENDS_IN_MARK.test(text)) return path.score;
    return Math.max(path.score, this.paths.unfinishedScore(path));
  }

  private offer(successor: Hypothesis): void {
    const { path } = successor.written;
    if (successor.score < this.threshold) return;
    const stage = stageOf(successor.written);
    const records = this.records.get(path) ?? new Map<string, number>();
    if (successor.score <= (records.get(stage) ?? Number.NEGATIVE_INFINITY)) return;
    this.records.set(path, records.set(stage, successor.score));
    const others = this.successors.filter(({ written }) => written.path !== path || stageOf(written) !== stage);
    this.successors = [...others, successor]
      .sort((a, b) => b.score - a.score)
      .slice(0, this.tools.tuning.maxHypotheses);
  }
}

/** How far the writing of the last word has come. A token that adds no word must lead to a new stage. */
function stageOf({ before, text, path }: Written): string {
  const marks = /[^\p{L}\d]*$/u.exec(text)?.[0] ?? '';
  return `${path === before?.path} ${/\d/.test(text)} ${marks.replace(/[.,;:?!]/g, '.')}`;
}

import type { TimedWord } from '../search/graph/word-graph.js';

/** A word of a hypothesis, with what speaks for it. */
export interface WeighedWord extends TimedWord {
  readonly isInDictionary: boolean;
  /** Of the tokens that wrote it. */
  readonly tokenLogProb: number;
  /** The CTC score of its own frames. */
  readonly fit: number;
  /** The word graph's posterior for it. */
  readonly support: number;
}

export interface AlignedHypothesis {
  readonly words: readonly WeighedWord[];
  readonly score: number;
}

/** A logistic regression from the evidence for a word to its being right. */
const BIAS = -0.3;
const WEIGHTS = {
  /** The square root of what its tokens cost. */
  tokenDoubt: -1.9,
  /** The square root of what its phones cost, by the letter. */
  phoneDoubt: -0.2,
  /** The mean `tokenDoubt` of the words beside it: errors come in runs. */
  neighbourDoubt: -1.2,
  /** The share of the probability of all hypotheses that lies with those that have it. */
  rivalSupport: 2.9,
  /** Its posterior probability in the lattice, at its time. */
  graphSupport: 1.7,
  isInDictionary: 0.2,
};

export type Evidence = Record<keyof typeof WEIGHTS, number>;

/** The evidence for each word of a hypothesis, which is one of `all`. */
export function evidenceFor({ words }: AlignedHypothesis, all: readonly AlignedHypothesis[]): Evidence[] {
  const tokenDoubts = words.map(({ tokenLogProb }) => doubt(tokenLogProb));
  return words.map((word, index) => ({
    tokenDoubt: tokenDoubts[index],
    phoneDoubt: doubt(word.fit / word.word.length),
    neighbourDoubt:
      ((tokenDoubts[index - 1] ?? tokenDoubts[index]) + (tokenDoubts[index + 1] ?? tokenDoubts[index])) / 2,
    rivalSupport: shareOf(
      all.filter((rival) => rival.words.some((other) => coincide(word, other))),
      all,
    ),
    graphSupport: word.support,
    isInDictionary: Number(word.isInDictionary),
  }));
}

function doubt(logProb: number): number {
  return Math.sqrt(Math.max(0, -logProb));
}

function coincide(a: WeighedWord, b: WeighedWord): boolean {
  return a.word === b.word && a.startFrame < b.endFrame && b.startFrame < a.endFrame;
}

/** `all` has the best first. */
function shareOf(some: readonly AlignedHypothesis[], all: readonly AlignedHypothesis[]): number {
  const total = (hypotheses: readonly AlignedHypothesis[]): number =>
    hypotheses.reduce((sum, { score }) => sum + Math.exp(score - all[0].score), 0);
  return total(some) / total(all);
}

/** The probability that a word is right. */
export function confidenceFrom(evidence: Evidence): number {
  const names = Object.keys(WEIGHTS) as (keyof Evidence)[];
  const logOdds = names.reduce((sum, name) => sum + WEIGHTS[name] * evidence[name], BIAS);
  return 1 / (1 + Math.exp(-logOdds));
}

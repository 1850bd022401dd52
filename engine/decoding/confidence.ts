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

/** What speaks for or against a word. */
export interface Evidence {
  /** The square root of what its tokens cost. */
  readonly tokenDoubt: number;
  /** The square root of what its phones cost, by the letter. */
  readonly phoneDoubt: number;
  /** The mean `tokenDoubt` of the words beside it: errors come in runs. */
  readonly neighbourDoubt: number;
  /** The share of the probability of all hypotheses that lies with those that have it. */
  readonly rivalSupport: number;
  /** Its posterior probability in the lattice, at its time. */
  readonly graphSupport: number;
  readonly isInDictionary: number;
}

/** A logistic regression from the evidence for a word to its being right. */
export type ConfidenceWeights = Partial<Evidence> & { readonly bias: number };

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
export function confidenceFrom(evidence: Evidence, weights: ConfidenceWeights): number {
  const names = Object.keys(evidence) as (keyof Evidence)[];
  const logOdds = names.reduce((sum, name) => sum + (weights[name] ?? 0) * evidence[name], weights.bias);
  return 1 / (1 + Math.exp(-logOdds));
}

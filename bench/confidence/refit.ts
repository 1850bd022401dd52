import { BIAS, confidenceFrom, type Evidence, WEIGHTS } from '../../engine/decoding/confidence.js';
import type { Figures } from '../command-line.js';
import { type Labelled, rocArea } from '../word-quality.js';
import { fitWeights, predict, predictHeldOut } from './regression.js';

const FOLD_COUNT = 10;
const NAMES = Object.keys(WEIGHTS) as (keyof Evidence)[];

export type Observation = Labelled<{ readonly speaker: string; readonly evidence: Evidence }>;

/** The weights and their scores: as shipped, as fitted, and where each speaker is held out of the fit. */
export function refit(observations: readonly Observation[]): Record<string, Figures> {
  const kinds = (field: keyof Observation): number => new Set(observations.map((word) => word[field])).size;
  if (kinds('isRight') < 2 || kinds('speaker') < 2)
    throw new Error('A fit needs right and wrong words, and two speakers.');
  const scoresOf = (confidences: readonly number[]): Figures => {
    const words = observations.map(({ isRight }, index) => ({ isRight, confidence: confidences[index] }));
    const loss = words.reduce((sum, word) => sum - Math.log(word.isRight ? word.confidence : 1 - word.confidence), 0);
    return { 'ROC area': rocArea(words), 'log loss': loss / words.length };
  };
  const examples = observations.map((word) => ({
    ...word,
    features: [1, ...NAMES.map((name) => word.evidence[name])],
  }));
  const weights = fitWeights(examples);
  const named = Object.fromEntries(['bias', ...NAMES].map((name, index) => [name, weights[index]]));
  return {
    shipped: { bias: BIAS, ...WEIGHTS, ...scoresOf(observations.map(({ evidence }) => confidenceFrom(evidence))) },
    fitted: { ...named, ...scoresOf(examples.map(({ features }) => predict(weights, features))) },
    'held out': scoresOf(predictHeldOut(examples, FOLD_COUNT)),
  };
}

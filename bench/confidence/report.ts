/** Fits the weights, and sets them and their scores beside the shipped ones. */
import { BIAS, confidenceFrom, type Evidence, WEIGHTS } from '../../engine/decoding/confidence.js';
import { type Labelled, rocArea } from '../word-quality.js';
import { fitWeights, predict, predictHeldOut } from './regression.js';

const FOLD_COUNT = 10;
const NAMES = Object.keys(WEIGHTS) as (keyof Evidence)[];

export type Observation = Labelled<{ readonly set: string; readonly speaker: string; readonly evidence: Evidence }>;

function formatLine(label: string, figures: readonly string[]): string {
  return label.padEnd(32) + figures.map((figure) => figure.padStart(12)).join('');
}

function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

function weightLines(fitted: readonly number[]): string[] {
  const shipped = Object.entries({ bias: BIAS, ...WEIGHTS });
  return [
    formatLine('weight', ['shipped', 'fitted']),
    ...shipped.map(([name, weight], index) => formatLine(name, [weight.toFixed(2), fitted[index].toFixed(2)])),
  ];
}

/** `confidences` has, for each way of weighing, one for each observation. */
function scoreLines(observations: readonly Observation[], confidences: ReadonlyMap<string, number[]>): string[] {
  const sets = [...new Set(observations.map(({ set }) => set))];
  const lines = [formatLine('words, weights', ['ROC area', 'log loss', 'confidence', 'right'])];
  for (const set of sets.length > 1 ? [undefined, ...sets] : sets) {
    for (const [name, values] of confidences) {
      const words = observations.flatMap((word, index) =>
        set === undefined || word.set === set ? { isRight: word.isRight, confidence: values[index] } : [],
      );
      const figures = [
        rocArea(words)?.toFixed(4) ?? '-',
        mean(words.map(({ confidence, isRight }) => -Math.log(isRight ? confidence : 1 - confidence))).toFixed(4),
        mean(words.map(({ confidence }) => confidence)).toFixed(3),
        mean(words.map(({ isRight }) => Number(isRight))).toFixed(3),
      ];
      lines.push(formatLine(`${set ?? 'all'}, ${name}`, figures));
    }
  }
  return lines;
}

export function report(observations: readonly Observation[]): string {
  const wrongCount = observations.filter(({ isRight }) => !isRight).length;
  const counts = `${observations.length} words, of which ${wrongCount} are wrong`;
  if (wrongCount === 0 || wrongCount === observations.length) {
    throw new Error(`A fit needs both right and wrong words, but there are ${counts}.`);
  }
  const examples = observations.map(({ set, speaker, evidence, isRight }) => ({
    // Two sets may give one name to different people.
    speaker: `${set}/${speaker}`,
    features: [1, ...NAMES.map((name) => evidence[name])],
    isRight,
  }));
  const speakerCount = new Set(examples.map(({ speaker }) => speaker)).size;
  const weights = fitWeights(examples);
  const shipped = observations.map(({ evidence }) => confidenceFrom(evidence));
  const fitted = examples.map(({ features }) => predict(weights, features));
  const confidences = new Map([
    ['shipped', shipped],
    ['fitted in-sample', fitted],
  ]);
  if (speakerCount > 1) confidences.set('fitted held out', predictHeldOut(examples, FOLD_COUNT));
  const shifts = fitted.map((confidence, index) => Math.abs(confidence - shipped[index]));
  const greatest = shifts.reduce((most, shift) => Math.max(most, shift));
  return [
    `${counts}. Speakers: ${speakerCount}.`,
    weightLines(weights).join('\n'),
    `The fit moves a word's confidence by ${mean(shifts).toFixed(3)} on average, and by ${greatest.toFixed(3)} at most.`,
    scoreLines(observations, confidences).join('\n'),
  ].join('\n\n');
}

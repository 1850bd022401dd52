import { PathScores } from './path-scores.js';
import { type Step, stepsOf, type WordGraph } from './word-graph.js';

function logSum(a: number, b: number): number {
  const [low, high] = a < b ? [a, b] : [b, a];
  return low === Number.NEGATIVE_INFINITY ? high : high + Math.log1p(Math.exp(low - high));
}

/**
 * Gives a word's posterior probability. The same word stands on many arcs, with other neighbours and slightly
 * other times, so all of them that cover its middle count.
 */
export function confidenceIn(graph: WordGraph, posteriorScale: number): (step: Step) => number {
  const sums = new PathScores(graph, logSum, posteriorScale);
  const stepsByWord = new Map<string | null, Step[]>();
  for (const step of stepsOf(graph, graph.arcs)) {
    const steps = stepsByWord.get(step.arc.word) ?? [];
    steps.push(step);
    stepsByWord.set(step.arc.word, steps);
  }
  return ({ arc, startFrame, endFrame }) => {
    const middle = (startFrame + endFrame) / 2;
    const covering = stepsByWord.get(arc.word)?.filter((step) => step.startFrame <= middle && middle < step.endFrame);
    return Math.min(1, covering?.reduce((sum, step) => sum + Math.exp(sums.through(step.arc)), 0) ?? 0);
  };
}

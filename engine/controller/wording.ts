import type { Engine } from '../engine.js';
import type { Alternative, Word } from '../events.js';
import { confidenceIn } from '../graph/confidence.js';
import { bestReadings } from '../graph/readings.js';
import type { Step, WordGraph } from '../graph/word-graph.js';
import { textOf } from '../writing/forms.js';
import { type Draft, readingsOf } from './draft.js';
import type { Session } from './session.js';

/** Reads words off a graph as clients get them: with times in seconds, and confidences. */
export class Wording {
  private readonly engine: Engine;
  private readonly posteriorScale: number;
  private readonly confidenceOf: (step: Step) => number;

  constructor({ engine, tuning }: Session, draft: Draft) {
    this.engine = engine;
    // The refinement's scores are log-probabilities already.
    this.posteriorScale = draft.strand ? 1 : tuning.graph.posteriorScale;
    this.confidenceOf = confidenceIn(readingsOf(draft), this.posteriorScale);
  }

  wordsOf(steps: readonly Step[]): Word[] {
    return steps.flatMap((step) => {
      const { word, written, confidence = this.confidenceOf(step) } = step.arc;
      if (word === null) return [];
      const [start, end] = [this.engine.secondsAt(step.startFrame), this.engine.secondsAt(step.endFrame)];
      return [
        { word, start, end, confidence: toThousandths(confidence), ...(written === undefined ? {} : { written }) },
      ];
    });
  }

  /** Up to `count` readings of `graph`, a part of this one, that have words, and other ones than `chosen`. */
  alternativesTo(chosen: readonly Word[], graph: WordGraph, count: number): Alternative[] {
    if (count === 0) return [];
    const readings = bestReadings(graph, count + 2);
    const weightOf = (logProb: number): number => Math.exp((logProb - readings[0].logProb) * this.posteriorScale);
    const spoken = (words: readonly Word[]): string => words.map(({ word }) => word).join(' ');
    const others = readings
      .map(({ steps, logProb }) => ({ words: this.wordsOf(steps), weight: weightOf(logProb) }))
      .filter(({ words }) => words.length > 0 && spoken(words) !== spoken(chosen))
      .slice(0, count);
    const total = others.reduce((sum, { weight }) => sum + weight, 1);
    return others.map(({ words, weight }) => ({
      text: textOf(words),
      confidence: toThousandths(weight / total),
      words,
    }));
  }
}

function toThousandths(value: number): number {
  return Math.round(value * 1000) / 1000;
}

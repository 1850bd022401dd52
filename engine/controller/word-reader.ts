import type { FrameClock } from '../model/frame-clock.js';
import { nBest } from '../search/graph/n-best.js';
import { confidenceIn } from '../search/graph/posteriors.js';
import type { ScoredGraph, Step, WordGraph } from '../search/graph/word-graph.js';
import type { SentenceCase } from '../text/casing/sentence-case.js';
import { withoutSentenceCapitals } from '../text/dictation/write-dictated.js';
import { textOf } from '../text/itn/forms.js';
import type { Alternative, Word } from '../text/utterance.js';

/** Reads words off a graph as clients get them: with times in seconds, and confidences. */
export class WordReader {
  private readonly posteriorScale: number;
  private readonly confidenceOf: (step: Step) => number;

  /** With a `sentenceCase`, the words have no capitals for the decoder's sentences. That is for dictation. */
  constructor(
    private readonly clock: FrameClock,
    { graph, posteriorScale }: ScoredGraph,
    private readonly sentenceCase?: SentenceCase,
  ) {
    this.posteriorScale = posteriorScale;
    this.confidenceOf = confidenceIn(graph, posteriorScale);
  }

  /** `previous` is the word before them, in the same utterance. */
  wordsOf(steps: readonly Step[], previous?: Word): Word[] {
    const words = steps.flatMap((step) => {
      const { word, written, confidence = this.confidenceOf(step) } = step.arc;
      if (word === null) return [];
      const [start, end] = [this.clock.secondsAt(step.startFrame), this.clock.secondsAt(step.endFrame)];
      return [
        { word, start, end, confidence: toThousandths(confidence), ...(written === undefined ? {} : { written }) },
      ];
    });
    return this.sentenceCase ? withoutSentenceCapitals(words, this.sentenceCase, previous) : words;
  }

  /** Up to `count` hypotheses of `graph`, a part of this one, that have words, and other ones than `chosen`. */
  alternativesTo(chosen: readonly Word[], graph: WordGraph, count: number): Alternative[] {
    if (count === 0) return [];
    const hypotheses = nBest(graph, count + 2);
    const bestLogProb = hypotheses[0]?.logProb ?? 0;
    const weightOf = (logProb: number): number => Math.exp((logProb - bestLogProb) * this.posteriorScale);
    const spoken = (words: readonly Word[]): string => words.map(({ word }) => word).join(' ');
    const others = hypotheses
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

/** How a window's hypotheses enter the utterance's graph, and which of their words settle. */

import type { Block } from '../../decoding/block.js';
import { type ConfidenceWeights, confidenceFrom, evidenceFor } from '../../decoding/confidence.js';
import { shifted } from '../../decoding/graph-words.js';
import { type DecodedWord, extendByNBest } from '../../decoding/n-best-graph.js';
import { bestNodeAt, isWord, type OpenUtterance } from '../../decoding/open-utterance.js';
import { within } from '../../decoding/word-times.js';
import { BestPaths } from '../../search/graph/path-scores.js';
import { type GraphNode, startOf, type WordGraph } from '../../search/graph/word-graph.js';
import { endsInMark, startOfForm } from '../../text/itn/forms.js';
import { FRAME_RATIO, type Span } from './hearing.js';
import type { SpokenWord } from './spoken-words.js';
import { TUNING } from './tuning.js';
import type { WrittenWindow } from './window-writer.js';

/** With no word after it, a word settles once its marks have had so many of the encoder's frames to come in. */
const MARK_WAIT_FRAMES = 12;

type ConfidentWord = SpokenWord & { readonly confidence: number };

export interface Extension {
  readonly block: Block;
  readonly span: Span;
  /** Best first. */
  readonly texts: readonly WrittenWindow[];
  readonly weights: ConfidenceWeights;
  /** The node where the block ends. */
  readonly end: GraphNode;
}

/** Also returns the best hypothesis's words, as the graph has them. */
export function extendGraph(
  { graph, window }: OpenUtterance,
  { block, span, texts, weights, end }: Extension,
  newId: () => number,
): [WordGraph, SpokenWord[]] {
  const from = bestNodeAt(graph, window.settledFrame) ?? startOf(graph);
  const own = texts.map((text) => ({
    ...text,
    words: within(wordsOfBlock(text.words, block, span), from.frame, end.frame),
  }));
  const weighed = own.map((hypothesis) => {
    const evidence = evidenceFor(hypothesis, own);
    const words = hypothesis.words.map((word, index) => ({
      ...word,
      confidence: Math.min(word.maxConfidence ?? 1, confidenceFrom(evidence[index], weights)),
    }));
    return { words, logProb: hypothesis.score };
  });
  const [best] = weighed;
  const kept = best.words.filter((word, index, all) => !isStray(word, all[index + 1], block));
  const ranked = kept.length < best.words.length ? [{ words: kept, logProb: best.logProb }, ...weighed] : weighed;
  const hypotheses = ranked.map(({ words, logProb }) => ({ words: words.map(toDecoded), logProb }));
  const marked = withLateMarks({ graph, window }, texts[0].leadingMarks);
  return [extendByNBest(marked, from, end, hypotheses, newId), kept];
}

/** It stays in the graph as a rival. */
function isStray(
  { word, written, confidence }: ConfidentWord,
  next: SpokenWord | undefined,
  { vocabulary }: Block,
): boolean {
  const isWholeForm = written !== '' && next?.written !== '' && !/\d/.test(written);
  const { maxLetters, leastConfidence } = TUNING.stray;
  return isWholeForm && confidence < leastConfidence && word.length <= maxLetters && !vocabulary?.termsOf(word).length;
}

function toDecoded({ word, written, startFrame, endFrame, confidence }: ConfidentWord): DecodedWord {
  return { word, ...(written === word ? {} : { written }), startFrame, endFrame, confidence };
}

/** A form settles once the next has begun among the frames that are kept, or else before the window moves past `earliestStart`. */
export function settledCount(words: readonly SpokenWord[], block: Block, span: Span, earliestStart: number): number {
  if (block.endsUtterance) return words.length;
  const settles = ({ form, startFrame, endFrame }: SpokenWord, index: number): boolean => {
    const next = words[index + 1]?.form;
    if (next === form || endFrame >= block.endFrame) return false;
    const firstFrame = Math.min(startFrame, span.speechFrame + form.startFrame * FRAME_RATIO);
    return (
      Math.min(next?.startFrame ?? Infinity, form.nextFrame + MARK_WAIT_FRAMES) <= span.keptFrame ||
      firstFrame <= earliestStart
    );
  };
  return words.findLastIndex(settles) + 1;
}

/** On the session's clock. Forms that lie mostly after the block go to the next, and none was said where there was no speech. */
function wordsOfBlock(all: readonly SpokenWord[], block: Block, span: Span): SpokenWord[] {
  const words = all.map((word) => shifted(word, span.speechFrame));
  const isCut = !block.endsUtterance || block.isCarriedOver;
  const left = words.findIndex(({ startFrame, endFrame }) => isCut && startFrame + endFrame > 2 * block.endFrame);
  return words
    .slice(0, left < 0 ? undefined : startOfForm(words, left))
    .filter(
      ({ startFrame, endFrame }) =>
        !block.isNonSpeech(startFrame, Math.min(endFrame, block.heardFrame)) || startFrame >= block.heardFrame,
    );
}

/** A full stop can come seconds late. It goes to the last settled form, unless that is stable. */
function withLateMarks({ graph, window }: Pick<OpenUtterance, 'graph' | 'window'>, marks: string): WordGraph {
  const last = new BestPaths(graph).steps.findLast(
    (step) => isWord(step) && step.arc.written !== '' && step.endFrame <= window.settledFrame,
  );
  const written = last?.arc.written ?? last?.arc.word;
  if (!last || !written || !marks || last.startFrame < window.stableFrame || endsInMark(written)) return graph;
  return { ...graph, arcs: graph.arcs.map((arc) => (arc === last.arc ? { ...arc, written: written + marks } : arc)) };
}

/**
 * A network's n-best list forms a graph of its own, which runs beside any lattice from its start to its end.
 * Their scores are not on the backward pass's scale: the best hypothesis scores 0, and a rival what it falls short by.
 */

import { NO_WORD } from '../kernels/layouts/lexicon.js';
import type { Step, TimedWord } from '../search/graph/word-graph.js';
import { connect, type GraphArc, type GraphNode, startOf, type WordGraph } from '../search/graph/word-graph.js';

export interface DecodedWord extends TimedWord {
  /** Where it differs from the spoken `word`. Of several words that are written as one, the first has it all and the others have ''. */
  readonly written?: string;
  readonly confidence: number;
}

export interface DecodedHypothesis {
  readonly words: DecodedWord[];
  /** Comparable only with the other hypotheses of the window. */
  readonly logProb: number;
}

export function toDecodedWord({ arc, startFrame, endFrame }: Step): DecodedWord {
  return { word: arc.word ?? '', written: arc.written, startFrame, endFrame, confidence: arc.confidence ?? 1 };
}

/** The backward pass never joins these nodes, so they need no context. */
export const NO_CONTEXT = { pronunciation: NO_WORD, history: NO_WORD, nextWord: NO_WORD, rightContext: NO_WORD };

const NO_WORDS: DecodedHypothesis = { words: [], logProb: 0 };

/** Replaces all that follows the node `from` by `hypotheses`, best first, which lead to the node `end`. */
export function extendByNBest(
  graph: WordGraph,
  from: GraphNode,
  end: GraphNode,
  hypotheses: readonly DecodedHypothesis[],
  newId: () => number,
): WordGraph {
  const settled = connect(graph.nodes, graph.arcs, startOf(graph).id, from.id);
  const nodes = [...settled.nodes, end];
  const arcs = [...settled.arcs];

  /** Lays words between two nodes, and returns the node before and the node after each. */
  const lay = (words: readonly DecodedWord[], first: GraphNode, last: GraphNode, logProb: number): GraphNode[][] => {
    let current = first;
    const advance = (frame: number, label: Pick<GraphArc, 'word' | 'written' | 'confidence'>): GraphNode => {
      if (frame === current.frame) return current;
      const next = frame === last.frame ? last : { id: newId(), frame, ...NO_CONTEXT };
      if (next !== last) nodes.push(next);
      arcs.push({ id: newId(), from: current.id, to: next.id, ...label, logProb: current === first ? logProb : 0 });
      current = next;
      return next;
    };
    const sides = words.map(({ startFrame, endFrame, ...label }) => [
      advance(startFrame, { word: null }),
      advance(endFrame, label),
    ]);
    advance(last.frame, { word: null });
    return sides;
  };

  const [{ words: bestWords, logProb: bestLogProb } = NO_WORDS, ...rivals] = hypotheses;
  const best = wordsBetween(bestWords, from.frame, end.frame);
  const sides = lay(best, from, end, 0);
  for (const rival of rivals) {
    const words = wordsBetween(rival.words, from.frame, end.frame);
    const before = sharedLength(words, best);
    const after = sharedLength(words.slice(before).reverse(), best.slice(before).reverse());
    const first = sides[before - 1]?.[1] ?? from;
    const last = sides[best.length - after]?.[0] ?? end;
    const own = words.slice(before, words.length - after);
    const fitted = wordsBetween(own, first.frame, last.frame);
    const isSameAsBest = before === words.length && before === best.length;
    if (isSameAsBest || fitted.length < own.length || first === last) continue;
    // Never level with the best, so that rounding cannot swap the two.
    lay(fitted, first, last, Math.min(-0.01, Math.round((rival.logProb - bestLogProb) * 100) / 100));
  }
  return connect(nodes, arcs, startOf(graph).id, end.id);
}

/** The words that lie mostly between two frames, trimmed to them. */
function wordsBetween(words: readonly DecodedWord[], firstFrame: number, lastFrame: number): DecodedWord[] {
  return words.flatMap((word) => {
    const [startFrame, endFrame] = [Math.max(word.startFrame, firstFrame), Math.min(word.endFrame, lastFrame)];
    const isInside = endFrame > startFrame && 2 * (endFrame - startFrame) >= word.endFrame - word.startFrame;
    return isInside ? [{ ...word, startFrame, endFrame }] : [];
  });
}

function sharedLength(a: readonly DecodedWord[], b: readonly DecodedWord[]): number {
  const index = a.findIndex(({ word }, place) => word !== b[place]?.word);
  return index < 0 ? a.length : index;
}

import type { GraphEvent } from '../events.js';
import { endOf, startOf, type WordGraph } from './word-graph.js';

export type GraphDiff = Omit<GraphEvent, 'type' | 'utterance' | 'block'>;

/** What turns a client's copy of `before` into `after`. A graph without arcs has not been sent yet. */
export function diffGraphs(
  before: WordGraph,
  after: WordGraph,
  substitutes: ReadonlyMap<number, number>,
  secondsAt: (frame: number) => number,
): GraphDiff {
  const sentNodes = before.arcs.length > 0 ? before.nodes : [];
  const [sent, kept] = [sentNodes, after.nodes].map((nodes) => new Set(nodes.map(({ id }) => id)));
  return {
    startNode: startOf(after).id,
    endNode: endOf(after).id,
    removedArcs: missingFrom(after.arcs, before.arcs).map(({ id }) => id),
    addedNodes: missingFrom(sentNodes, after.nodes).map(({ id, frame }) => ({ id, time: secondsAt(frame) })),
    redirected: [...substitutes]
      .filter(([from, to]) => sent.has(from) && kept.has(to))
      .map(([from, to]) => ({ from, to })),
    removedNodes: missingFrom(after.nodes, sentNodes).map(({ id }) => id),
    addedArcs: missingFrom(before.arcs, after.arcs).map(({ id, from, to, word, logProb }) => ({
      id,
      from,
      to,
      word,
      logProb,
    })),
  };
}

function missingFrom<Item extends { id: number }>(these: readonly Item[], candidates: readonly Item[]): Item[] {
  const ids = new Set(these.map(({ id }) => id));
  return candidates.filter(({ id }) => !ids.has(id));
}

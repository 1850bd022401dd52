import type { FrameClock } from '../../model/frame-clock.js';
import { endOf, type GraphArc, startOf, type WordGraph } from './word-graph.js';

export interface ClientGraph extends WordGraph {
  /** Of each arc, by its id. */
  readonly posteriors: ReadonlyMap<number, number>;
}

/**
 * Changes to one utterance's word graph, which starts empty. Apply them in this order:
 * `removedArcs`, `addedNodes`, `redirected`, `removedNodes`, `addedArcs`.
 */
export interface GraphDiff {
  /** Every path runs from `startNode` to `endNode`. */
  startNode: number;
  endNode: number;
  /** An arc whose posterior has changed is removed and added again, so a client needs no step of its own for that. */
  removedArcs: number[];
  addedNodes: { id: number; time: number }[];
  /** Every arc that starts or ends at the node `from` now does so at `to`; `from` is among `removedNodes`. */
  redirected: { from: number; to: number }[];
  removedNodes: number[];
  /** `word` is null for silence and noise. The sum of `logProb` along a path is its score. */
  addedArcs: { id: number; from: number; to: number; word: string | null; logProb: number; posterior: number }[];
}

/** What turns a client's copy of `before` into `after`. A graph without arcs has not been sent yet. */
export function diffGraphs(
  before: ClientGraph,
  after: ClientGraph,
  substitutes: ReadonlyMap<number, number>,
  clock: FrameClock,
): GraphDiff {
  const sentNodes = before.arcs.length > 0 ? before.nodes : [];
  const [sent, kept] = [idsOf(sentNodes), idsOf(after.nodes)];
  const hasChanged = ({ id }: GraphArc): boolean => before.posteriors.get(id) !== after.posteriors.get(id);
  return {
    startNode: startOf(after).id,
    endNode: endOf(after).id,
    removedArcs: before.arcs.filter(hasChanged).map(({ id }) => id),
    addedNodes: missingFrom(sentNodes, after.nodes).map(({ id, frame }) => ({ id, time: clock.secondsAt(frame) })),
    redirected: [...substitutes]
      .filter(([from, to]) => sent.has(from) && kept.has(to))
      .map(([from, to]) => ({ from, to })),
    removedNodes: missingFrom(after.nodes, sentNodes).map(({ id }) => id),
    addedArcs: after.arcs.filter(hasChanged).map(({ id, from, to, word, logProb }) => ({
      id,
      from,
      to,
      word,
      logProb,
      posterior: after.posteriors.get(id) ?? 0,
    })),
  };
}

function idsOf(items: readonly { id: number }[]): Set<number> {
  return new Set(items.map(({ id }) => id));
}

function missingFrom<Item extends { id: number }>(these: readonly Item[], candidates: readonly Item[]): Item[] {
  const ids = idsOf(these);
  return candidates.filter(({ id }) => !ids.has(id));
}

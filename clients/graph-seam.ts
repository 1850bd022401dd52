import type { WordGraph } from './diffs.js';
import type { GraphArc, GraphMessage, GraphNode } from './messages.js';

export interface Span {
  readonly word: string | null;
  readonly start: number;
  readonly end: number;
}

export function spanOf({ nodes }: WordGraph, { word, from, to }: Pick<GraphArc, 'word' | 'from' | 'to'>): Span {
  return { word, start: nodes.get(from)?.time ?? 0, end: nodes.get(to)?.time ?? 0 };
}

/**
 * What `head` has before the time `seam`, and what `tail` has after it, with one node between them. A word across the
 * seam stays on the side that `isOld` says, and is silence on the other, so every path stays whole.
 */
export function joinGraphs(
  head: WordGraph | undefined,
  tail: WordGraph,
  seam: number,
  isOld: (span: Span) => boolean,
): WordGraph {
  const joint = head ? Math.max(...head.nodes.keys(), ...head.arcs.keys()) + 1 : 0;
  const time = head ? seam : Math.max(seam, tail.nodes.get(tail.startNode)?.time ?? 0);
  const nodes = new Map<number, GraphNode>([[joint, { id: joint, time }]]);
  const arcs = new Map<number, GraphArc>();

  for (const graph of head ? [head, tail] : [tail]) {
    const isHead = graph === head;
    const idShift = isHead ? 0 : joint + 1;
    const place = (id: number, nodeTime: number): number => {
      const isCut = isHead ? id === graph.endNode || nodeTime >= seam : id === graph.startNode || nodeTime <= seam;
      if (isCut) return joint;
      nodes.set(id + idShift, { id: id + idShift, time: nodeTime });
      return id + idShift;
    };
    for (const arc of graph.arcs.values()) {
      const span = spanOf(graph, arc);
      const [id, from, to] = [arc.id + idShift, place(arc.from, span.start), place(arc.to, span.end)];
      if (from !== to) arcs.set(id, { ...arc, id, from, to, word: isOld(span) === isHead ? arc.word : null });
    }
  }
  return {
    utterance: tail.utterance,
    startNode: head?.startNode ?? joint,
    endNode: tail.endNode + joint + 1,
    nodes,
    arcs,
  };
}

/** What turns one graph into another. */
export function diffBetween(before: WordGraph | undefined, after: WordGraph): Omit<GraphMessage, 'seq' | 'block'> {
  const { utterance, startNode, endNode, nodes, arcs } = after;
  const old = before?.utterance === utterance ? before : undefined;
  const changed = <Item extends { id: number }>(
    items: ReadonlyMap<number, Item> | undefined,
    others: typeof items,
  ): Item[] =>
    [...(items?.values() ?? [])].filter((item) => JSON.stringify(item) !== JSON.stringify(others?.get(item.id)));
  return {
    type: 'graph',
    utterance,
    startNode,
    endNode,
    removedArcs: changed(old?.arcs, arcs).map(({ id }) => id),
    addedNodes: changed(nodes, old?.nodes),
    redirected: [],
    removedNodes: [...(old?.nodes.keys() ?? [])].filter((id) => !nodes.has(id)),
    addedArcs: changed(arcs, old?.arcs),
  };
}

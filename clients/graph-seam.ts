import type { WordGraph } from './diffs.js';
import type { GraphArc, GraphMessage, GraphNode } from './messages.js';

/** A graph, and the time at which to cut it. */
export type Cut = readonly [graph: WordGraph, seconds: number];

function timeOf({ nodes }: WordGraph, node: number): number {
  return nodes.get(node)?.time ?? 0;
}

function liesMostlyBefore({ from, to }: GraphArc, [graph, seconds]: Cut): boolean {
  return timeOf(graph, from) + timeOf(graph, to) < 2 * seconds;
}

export function goesOnAfter(cut: Cut, { withWords }: { withWords: boolean }): boolean {
  const [graph, seconds] = cut;
  if (!withWords) return timeOf(graph, graph.endNode) > seconds;
  return [...graph.arcs.values()].some((arc) => arc.word !== null && !liesMostlyBefore(arc, cut));
}

/**
 * What `head` has before the time `seam`, and what `tail` has after its own cut, with one node between them.
 * A word that lies mostly beyond a cut becomes silence, so every path stays whole.
 */
export function joinGraphs(head: WordGraph | undefined, seam: number, tail: Cut): Omit<WordGraph, 'utterance'> {
  const [{ startNode, endNode }] = tail;
  const joint = head ? Math.max(...head.nodes.keys(), ...head.arcs.keys()) + 1 : 0;
  const jointTime = head ? seam : Math.max(seam, timeOf(tail[0], startNode));
  const nodes = new Map<number, GraphNode>([[joint, { id: joint, time: jointTime }]]);
  const arcs = new Map<number, GraphArc>();

  for (const cut of head ? [[head, seam] as const, tail] : [tail]) {
    const [graph, seconds] = cut;
    const isHead = graph === head;
    const idShift = isHead ? 0 : joint + 1;
    const place = (node: number): number => {
      const time = timeOf(graph, node);
      if (isHead ? node === graph.endNode || time >= seconds : node === startNode || time <= seconds) return joint;
      nodes.set(node + idShift, { id: node + idShift, time: isHead ? time : Math.max(time, seam) });
      return node + idShift;
    };
    for (const arc of graph.arcs.values()) {
      const [id, from, to] = [arc.id + idShift, place(arc.from), place(arc.to)];
      const word = liesMostlyBefore(arc, cut) === isHead ? arc.word : null;
      if (from !== to) arcs.set(id, { ...arc, id, from, to, word });
    }
  }
  return { startNode: head?.startNode ?? joint, endNode: endNode + joint + 1, nodes, arcs };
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

/** A word boundary. What stands on its two sides lets a later backward pass recognise it: see `LatticeNode`. */
export interface GraphNode {
  readonly id: number;
  readonly frame: number;
  readonly pronunciation: number;
  readonly history: number;
  readonly nextWord: number;
  readonly rightContext: number;
}

export interface GraphArc {
  readonly id: number;
  readonly from: number;
  readonly to: number;
  /** Null for silence and noise. */
  readonly word: string | null;
  readonly logProb: number;
  /** A network's words bring these along. Others have a posterior probability instead. */
  readonly written?: string;
  readonly confidence?: number;
}

/**
 * The hypotheses of one utterance so far. Every node and arc lies on a path from the first node to the last.
 * Nodes are in layers by time, and arcs in the order of the nodes that they leave, so one sweep visits them in turn.
 */
export interface WordGraph {
  readonly nodes: readonly GraphNode[];
  readonly arcs: readonly GraphArc[];
}

export function startOf({ nodes }: WordGraph): GraphNode {
  return nodeAt(nodes, 0);
}

export function endOf({ nodes }: WordGraph): GraphNode {
  return nodeAt(nodes, -1);
}

function nodeAt(nodes: readonly GraphNode[], index: number): GraphNode {
  const node = nodes.at(index);
  if (!node) throw new RangeError('A word graph has no path from its start to its end.');
  return node;
}

export function framesById(nodes: readonly GraphNode[]): (id: number) => number {
  const frames = new Map(nodes.map(({ id, frame }) => [id, frame]));
  return (id) => {
    const frame = frames.get(id);
    if (frame === undefined) throw new RangeError(`An arc names the node ${id}, which its graph lacks.`);
    return frame;
  };
}

/** The graph of those nodes and arcs that lie on a path from `start` to `end`. */
export function connect(nodes: readonly GraphNode[], arcs: readonly GraphArc[], start: number, end: number): WordGraph {
  const frameOf = framesById(nodes);
  const ordered = arcs.toSorted((a, b) => frameOf(a.from) - frameOf(b.from) || a.id - b.id);
  const afterStart = new Set([start]);
  for (const { from, to } of ordered) if (afterStart.has(from)) afterStart.add(to);
  const beforeEnd = new Set([end]);
  for (const { from, to } of ordered.toReversed()) if (beforeEnd.has(to)) beforeEnd.add(from);
  return {
    nodes: nodes
      .filter(({ id }) => afterStart.has(id) && beforeEnd.has(id))
      .sort((a, b) => a.frame - b.frame || a.id - b.id),
    arcs: ordered.filter(({ from, to }) => afterStart.has(from) && beforeEnd.has(to)),
  };
}

/** An arc of a path, with its times. */
export interface Step {
  readonly arc: GraphArc;
  readonly startFrame: number;
  readonly endFrame: number;
}

export function stepsOf(graph: WordGraph, arcs: readonly GraphArc[]): Step[] {
  const frameOf = framesById(graph.nodes);
  return arcs.map((arc) => ({ arc, startFrame: frameOf(arc.from), endFrame: frameOf(arc.to) }));
}

export interface TimedWord {
  readonly word: string;
  readonly startFrame: number;
  readonly endFrame: number;
}

export interface ScoredGraph {
  readonly graph: WordGraph;
  /** Turns its scores into log-probabilities. */
  readonly posteriorScale: number;
}

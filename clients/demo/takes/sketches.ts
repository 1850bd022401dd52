import { applyGraph, type Word, type WordGraph } from '../../index.js';
import type { GraphMessage } from '../../messages.js';
import { middleOf } from '../../timeline.js';
import { type Candidate, candidatesOf } from '../candidates.js';

/** What is kept of one utterance's graph: enough to draw it, and to name its words' alternatives. */
export interface Sketch {
  readonly utterance: number;
  readonly start: number;
  /** Where each of its blocks made it end. */
  readonly blockEnds: ReadonlyMap<number, number>;
  readonly candidates: readonly Candidate[];
  readonly nodeCount: number;
  readonly arcCount: number;
}

/** Follows a stream's graphs. */
export class Sketcher {
  readonly sketches = new Map<number, Sketch>();
  private graph?: WordGraph;

  update(diff: GraphMessage): void {
    const graph = applyGraph(this.graph, diff);
    this.graph = graph;
    const { utterance, nodes, arcs } = graph;
    const [start, end] = [graph.startNode, graph.endNode].map((node) => nodes.get(node)?.time ?? 0);
    const earlierEnds = [...(this.sketches.get(utterance)?.blockEnds ?? [])].filter(([, time]) => time < end);
    const blockEnds = new Map([...earlierEnds, [diff.block, end]]);
    const size = { nodeCount: nodes.size, arcCount: arcs.size };
    this.sketches.set(utterance, { utterance, start, blockEnds, candidates: candidatesOf(graph), ...size });
  }
}

export function endOf({ blockEnds }: Sketch): number {
  return Math.max(...blockEnds.values());
}

export function sketchAt(sketches: ReadonlyMap<number, Sketch>, word: Word): Sketch | undefined {
  return [...sketches.values()].find((sketch) => sketch.start <= middleOf(word) && middleOf(word) < endOf(sketch));
}

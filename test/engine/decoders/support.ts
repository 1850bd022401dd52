import type { GraphSoFar } from '../../../engine/decoding/graph-words.js';
import type { TimedWord } from '../../../engine/search/graph/word-graph.js';
import { connect, type GraphArc, type GraphNode } from '../../../engine/search/graph/word-graph.js';

const END_FRAME = 10_000;

/** A lattice of equally likely paths, with silence between their words. */
export function graphOf(...paths: (readonly TimedWord[])[]): GraphSoFar {
  const nodes: GraphNode[] = [];
  const arcs: GraphArc[] = [];
  const nodeAt = (frame: number) => {
    nodes.push({ id: nodes.length, frame, pronunciation: 0, history: 0, nextWord: 0, rightContext: 0 });
    return nodes[nodes.length - 1];
  };
  const [start, end] = [nodeAt(-1), nodeAt(END_FRAME)];
  for (const words of paths) {
    let last = start;
    const advance = (next: GraphNode, word: string | null) => {
      arcs.push({ id: arcs.length, from: last.id, to: next.id, word, logProb: 0 });
      last = next;
    };
    for (const { word, startFrame, endFrame } of words) {
      if (startFrame > last.frame) advance(nodeAt(startFrame), null);
      advance(nodeAt(endFrame), word);
    }
    advance(end, null);
  }
  return { lattice: { graph: connect(nodes, arcs, start.id, end.id), posteriorScale: 1 }, openWords: [] };
}

import { connect, endOf, type Step, startOf, type WordGraph } from './word-graph.js';

/**
 * Where to cut speech that does not pause: on the best path between the two frames, at the end of the longest
 * silence, or else of the last word.
 */
export function chooseCut(steps: readonly Step[], firstFrame: number, lastFrame: number): Step | undefined {
  const silenceFrames = ({ arc, startFrame, endFrame }: Step): number =>
    arc.word === null ? endFrame - startFrame : 0;
  return steps
    .filter(({ endFrame }) => firstFrame <= endFrame && endFrame <= lastFrame)
    .sort((a, b) => silenceFrames(a) - silenceFrames(b))
    .at(-1);
}

/** The paths through a node, as the graph up to it and the graph from it on. */
export function cutAt(graph: WordGraph, node: number): [WordGraph, WordGraph] {
  const { nodes, arcs } = graph;
  return [connect(nodes, arcs, startOf(graph).id, node), connect(nodes, arcs, node, endOf(graph).id)];
}

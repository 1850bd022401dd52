import { BestPaths } from '../graph/path-scores.js';
import { redirect } from '../graph/splice.js';
import { connect, endOf, type GraphNode, type Step, startOf, type WordGraph } from '../graph/word-graph.js';

/** What is known of the utterance in progress. */
export interface Draft {
  /** The backward pass's readings. */
  readonly lattice: WordGraph;
  /** The refinement's, where it runs. The two share their first and last nodes. */
  readonly strand?: WordGraph;
  /** The next block's window starts here. */
  readonly floorFrame: number;
  /** The best path's words up to here stay as they are. */
  readonly stableFrame: number;
  /** Those up to here stay too, but for the punctuation after the last. */
  readonly settledFrame: number;
}

/** A draft, and which nodes of the one before it gave way to which of its own. */
export interface Revision {
  readonly draft: Draft;
  readonly substitutes: ReadonlyMap<number, number>;
}

export function emptyDraft(start: GraphNode): Draft {
  const { frame } = start;
  return { lattice: { nodes: [start], arcs: [] }, floorFrame: frame, stableFrame: frame, settledFrame: frame };
}

/** The readings that the transcript comes from. */
export function readingsOf({ lattice, strand }: Draft): WordGraph {
  return strand ?? lattice;
}

/** The graph that clients see. */
export function wholeGraphOf({ lattice, strand }: Draft): WordGraph {
  if (!strand) return lattice;
  const nodes = [...lattice.nodes, ...strand.nodes.slice(1, -1)];
  return connect(nodes, [...lattice.arcs, ...strand.arcs], startOf(lattice).id, endOf(lattice).id);
}

/** The node of the graph's best path at a frame, if it has one. */
export function bestNodeAt(graph: WordGraph, frame: number): GraphNode | undefined {
  const step = new BestPaths(graph).steps.find(({ endFrame }) => endFrame === frame);
  return frame === startOf(graph).frame ? startOf(graph) : graph.nodes.find(({ id }) => id === step?.arc.to);
}

/** The step of the lattice's best path that can be made to end at a frame: it does already, or it is silence. */
export function stepEndingAt(latticeSteps: readonly Step[], frame: number): Step | undefined {
  const step = latticeSteps.find(({ endFrame }) => endFrame >= frame);
  return step?.endFrame === frame || step?.arc.word === null ? step : undefined;
}

/** The lattice with a node of its best path at a frame, for which a silence may have to be divided. */
function withNodeAt(lattice: WordGraph, frame: number, newId: () => number): WordGraph {
  const step = stepEndingAt(new BestPaths(lattice).steps, frame);
  const after = lattice.nodes.find(({ id }) => id === step?.arc.to);
  if (!step || !after || after.frame === frame) return lattice;
  const node = { ...after, id: newId(), frame };
  const halves = [
    { ...step.arc, id: newId(), to: node.id },
    { ...step.arc, id: newId(), from: node.id, logProb: 0 },
  ];
  const others = lattice.arcs.filter((arc) => arc !== step.arc);
  return connect([...lattice.nodes, node], [...others, ...halves], startOf(lattice).id, endOf(lattice).id);
}

/** Splits a draft at a word boundary of its best reading that has a `stepEndingAt`. */
export function splitDraft(
  { draft, substitutes }: Revision,
  frame: number,
  newId: () => number,
): [head: Revision, tail: Draft] {
  const { strand } = draft;
  const lattice = withNodeAt(draft.lattice, frame, newId);
  const cut = bestNodeAt(lattice, frame) ?? endOf(lattice);
  const strandCut = strand && bestNodeAt(strand, frame);
  const merged = new Map(strandCut && [[strandCut.id, cut.id]]);
  const between = (start: GraphNode, end: GraphNode): Pick<Draft, 'lattice' | 'strand'> => ({
    lattice: connect(lattice.nodes, lattice.arcs, start.id, end.id),
    strand: strand && connect([...strand.nodes, cut], redirect(strand.arcs, merged), start.id, end.id),
  });
  const head = { ...draft, ...between(startOf(lattice), cut) };
  const tail = {
    ...between(cut, endOf(lattice)),
    floorFrame: Math.max(draft.floorFrame, frame),
    stableFrame: Math.max(draft.stableFrame, frame),
    settledFrame: Math.max(draft.settledFrame, frame),
  };
  return [{ draft: head, substitutes: new Map([...substitutes, ...merged]) }, tail];
}

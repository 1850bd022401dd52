/** The graph that clients get: the lattice and the rescored graph side by side, with posteriors on one scale. */
import type { ClientGraph } from '../search/graph/diff.js';
import { weighArcs } from '../search/graph/posteriors.js';
import { connect, endOf, startOf, type WordGraph } from '../search/graph/word-graph.js';
import type { GraphTuning } from '../search/tuning.js';
import type { OpenUtterance } from '../decoding/open-utterance.js';

/**
 * The two passes' scores cannot be compared, so each pass divides a fixed share of the probability among its own paths.
 * This is the rescoring's. It is right far more often, but its narrow beam misses rivals that the lattice has.
 */
const RESCORED_SHARE = 0.8;
/** Fine enough for hundreds of arcs to add up, and coarse enough that old arcs soon stop changing. */
const POSTERIOR_STEPS = 10_000;

export function wholeGraphOf({ lattice, rescored }: OpenUtterance): WordGraph {
  if (!rescored) return lattice;
  const nodes = [...lattice.nodes, ...rescored.nodes.slice(1, -1)];
  return connect(nodes, [...lattice.arcs, ...rescored.arcs], startOf(lattice).id, endOf(lattice).id);
}

export function clientGraphOf(utterance: OpenUtterance, { posteriorScale }: GraphTuning): ClientGraph {
  const { lattice, rescored } = utterance;
  const posteriors = new Map<number, number>();
  const divide = (share: number, graph: WordGraph, scale: number): void => {
    for (const { arc, posterior } of weighArcs(graph, scale)) {
      posteriors.set(arc.id, Math.round(share * posterior * POSTERIOR_STEPS) / POSTERIOR_STEPS);
    }
  };
  divide(rescored ? 1 - RESCORED_SHARE : 1, lattice, posteriorScale);
  if (rescored) divide(RESCORED_SHARE, rescored, 1);
  return { ...wholeGraphOf(utterance), posteriors };
}

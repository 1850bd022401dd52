/** The graph that clients get: a decoder's graph and its lattice side by side, with posteriors on one scale. */

import type { OpenUtterance } from '../decoding/open-utterance.js';
import type { ClientGraph } from '../search/graph/diff.js';
import { weighArcs } from '../search/graph/posteriors.js';
import type { ScoredGraph } from '../search/graph/word-graph.js';
import { connect, endOf, startOf, type WordGraph } from '../search/graph/word-graph.js';

/**
 * The two passes' scores cannot be compared, so each pass divides a fixed share of the probability among its own paths.
 * This is the later one's. It is right far more often, but its narrow beam misses rivals that the lattice has.
 */
const LAST_PASS_SHARE = 0.8;
/** Fine enough for hundreds of arcs to add up, and coarse enough that old arcs soon stop changing. */
const POSTERIOR_STEPS = 10_000;

export function wholeGraphOf({ graph, lattice }: OpenUtterance): WordGraph {
  if (!lattice) return graph;
  const nodes = [...lattice.graph.nodes, ...graph.nodes.slice(1, -1)];
  return connect(nodes, [...lattice.graph.arcs, ...graph.arcs], startOf(graph).id, endOf(graph).id);
}

export function clientGraphOf(utterance: OpenUtterance): ClientGraph {
  const { lattice } = utterance;
  const posteriors = new Map<number, number>();
  const divide = (share: number, { graph, posteriorScale }: ScoredGraph): void => {
    for (const { arc, posterior } of weighArcs(graph, posteriorScale)) {
      posteriors.set(arc.id, Math.round(share * posterior * POSTERIOR_STEPS) / POSTERIOR_STEPS);
    }
  };
  if (lattice) divide(1 - LAST_PASS_SHARE, lattice);
  divide(lattice ? LAST_PASS_SHARE : 1, utterance);
  return { ...wholeGraphOf(utterance), posteriors };
}

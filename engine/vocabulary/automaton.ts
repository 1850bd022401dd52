import { type Edge, ENTRY, EXIT, type Network } from './network.js';
import { LIMITS, tooLarge } from './request.js';
import type { Work } from './work.js';

const NEVER = Number.NEGATIVE_INFINITY;
/** Optional parts multiply arcs, and a few grammars have exponentially many states. These stop both early. */
const MAX_ARCS = 2 * LIMITS.words;
const MAX_VISITS = 10 * LIMITS.words;

export interface Arc {
  readonly term: number;
  readonly to: number;
  readonly logProb: number;
}

export interface State {
  /** No two have the same term. */
  readonly arcs: readonly Arc[];
  /** For a sentence to end here; -Infinity if none does. */
  readonly finalLogProb: number;
}

/** Nodes of the network, each with the log-probability of the best way there. */
type Reach = Map<number, number>;

/**
 * Merges the sentences that start alike, so that the search follows each start once. The first state is the start,
 * and no arc enters it. Each arc takes the weight of the best sentence that it can still become.
 *
 * Where two ways reach the same nodes with their weights in different proportions, the first way's proportions hold
 * for both. That keeps loops finite, and never changes what can be said.
 */
export function* determinize(network: Network<number>): Work<State[]> {
  const leaving = network.liveEdges();
  yield;
  const reaches: Reach[] = [new Map([[ENTRY, 0]])];
  const stateByNodes = new Map<string | number, number>();
  const states: State[] = [];
  let [arcCount, visits] = [0, 0];

  const edgesFrom = (node: number): Edge<number>[] => {
    visits += leaving[node].length;
    if (visits > MAX_VISITS || arcCount > MAX_ARCS) throw tooLarge();
    return leaving[node];
  };

  const arcTo = (term: number, reach: Reach): Arc => {
    let logProb = NEVER;
    for (const nodeLogProb of reach.values()) logProb = Math.max(logProb, nodeLogProb);
    const nodes = [...reach.keys()];
    for (const node of nodes) reach.set(node, (reach.get(node) as number) - logProb);
    const key = nodes.length === 1 ? nodes[0] : nodes.sort().join();
    const to = stateByNodes.get(key) ?? reaches.push(reach) - 1;
    stateByNodes.set(key, to);
    return { term, to, logProb };
  };

  for (const reach of reaches) {
    followSilentEdges(reach, edgesFrom);
    const arcs: Arc[] = [];
    for (const [term, next] of followTerms(reach, edgesFrom)) arcs.push(arcTo(term, next));
    arcCount += arcs.length;
    states.push({ arcs, finalLogProb: reach.get(EXIT) ?? NEVER });
    yield;
  }
  return states;
}

function raise(reach: Reach, node: number, logProb: number): boolean {
  const isBetter = logProb > (reach.get(node) ?? NEVER);
  if (isBetter) reach.set(node, logProb);
  return isBetter;
}

function followSilentEdges(reach: Reach, edgesFrom: (node: number) => Edge<number>[]): void {
  const queue = [...reach.keys()];
  for (const node of queue) {
    for (const { to, logProb, label } of edgesFrom(node)) {
      if (label === undefined && raise(reach, to, (reach.get(node) as number) + logProb)) queue.push(to);
    }
  }
}

function followTerms(reach: Reach, edgesFrom: (node: number) => Edge<number>[]): Map<number, Reach> {
  const reachByTerm = new Map<number, Reach>();
  for (const [node, nodeLogProb] of reach) {
    for (const { to, logProb, label } of edgesFrom(node)) {
      if (label === undefined) continue;
      const next = reachByTerm.get(label) ?? new Map();
      reachByTerm.set(label, next);
      raise(next, to, nodeLogProb + logProb);
    }
  }
  return reachByTerm;
}

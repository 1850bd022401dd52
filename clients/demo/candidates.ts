import type { WordGraph } from '../index.js';
import type { GraphArc } from '../messages.js';

interface Span {
  readonly word: string;
  readonly start: number;
  readonly end: number;
}

/** A word at about one time. A graph has many arcs for it, which differ in their neighbours and by a few frames. */
export interface Candidate extends Span {
  readonly isBest: boolean;
  /** Of all arcs that have the word at its middle. */
  posterior: number;
  /** Its neighbours on the best path through it. */
  before?: Candidate;
  after?: Candidate;
}

/** For each node, the score of the best path from one end of the graph, and the arc and the word that it comes by. */
type Routes = Map<number, { logProb: number; arc?: GraphArc; wordArc?: GraphArc }>;

function bestRoutes(arcsInTurn: readonly GraphArc[], origin: number, near: 'from' | 'to', far: 'from' | 'to'): Routes {
  const routes: Routes = new Map([[origin, { logProb: 0 }]]);
  for (const arc of arcsInTurn) {
    const route = routes.get(arc[near]);
    if (!route) continue;
    const logProb = route.logProb + arc.logProb;
    if (logProb <= (routes.get(arc[far])?.logProb ?? -Infinity)) continue;
    routes.set(arc[far], { logProb, arc, wordArc: arc.word === null ? route.wordArc : arc });
  }
  return routes;
}

/** Whether two words share at least half of the shorter one's time. */
function coincide(a: Span, b: Span): boolean {
  const shared = Math.min(a.end, b.end) - Math.max(a.start, b.start);
  return 2 * shared >= Math.min(a.end - a.start, b.end - b.start);
}

/** The words of a graph: those of its best path, and then the others, likeliest first. */
export function candidatesOf(graph: WordGraph): Candidate[] {
  const timeOf = (node: number): number => graph.nodes.get(node)?.time ?? 0;
  const arcs = [...graph.arcs.values()].sort((a, b) => timeOf(a.from) - timeOf(b.from) || timeOf(a.to) - timeOf(b.to));
  const forward = bestRoutes(arcs, graph.startNode, 'from', 'to');
  const backward = bestRoutes(arcs.reverse(), graph.endNode, 'to', 'from');
  const best = new Set<GraphArc>();
  for (let arc = backward.get(graph.startNode)?.arc; arc; arc = backward.get(arc.to)?.arc) best.add(arc);
  const likeliestFirst = arcs.sort((a, b) => b.posterior - a.posterior);

  const candidates = new Map<Candidate, GraphArc>();
  const candidateOf = new Map<GraphArc | undefined, Candidate>();
  for (const arc of new Set([...best, ...likeliestFirst])) {
    if (arc.word === null) continue;
    const own = { word: arc.word, start: timeOf(arc.from), end: timeOf(arc.to), isBest: best.has(arc), posterior: 0 };
    const twin = [...candidates.keys()].find((other) => other.word === own.word && coincide(other, own));
    if (!twin) candidates.set(own, arc);
    const candidate = twin ?? own;
    const middle = (candidate.start + candidate.end) / 2;
    if (own.start <= middle && middle < own.end) candidate.posterior += arc.posterior;
    candidateOf.set(arc, candidate);
  }
  for (const [candidate, { from, to }] of candidates) {
    candidate.before = candidateOf.get(forward.get(from)?.wordArc);
    candidate.after = candidateOf.get(backward.get(to)?.wordArc);
  }
  return [...candidates.keys()].sort(
    (a, b) => Number(b.isBest) - Number(a.isBest) || (a.isBest ? 0 : b.posterior - a.posterior),
  );
}

/** The other words that may have been said in a word's place, likeliest first. */
export function rivalsOf(word: Span, candidates: readonly Candidate[]): string[] {
  const rivals = candidates.filter((other) => !other.isBest && other.word !== word.word && coincide(other, word));
  return [...new Set(rivals.map((rival) => rival.word))];
}

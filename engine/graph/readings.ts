import { endOf, type GraphArc, type Step, startOf, stepsOf, type WordGraph } from './word-graph.js';

export interface Reading {
  readonly steps: readonly Step[];
  readonly logProb: number;
}

interface Path {
  /** Equal for paths with the same words. */
  readonly wording: number;
  readonly logProb: number;
  readonly arc?: GraphArc;
  readonly before?: Path;
}

/** The best path of each of the `count` best word sequences, best first. */
export function bestReadings(graph: WordGraph, count: number): Reading[] {
  const wordings = new Map<string, number>();
  const extend = (before: Path, arc: GraphArc): Path => {
    const key = `${before.wording} ${arc.word}`;
    if (!wordings.has(key)) wordings.set(key, wordings.size + 1);
    const wording = arc.word === null ? before.wording : (wordings.get(key) ?? 0);
    return { wording, logProb: before.logProb + arc.logProb, arc, before };
  };

  const pathsTo = new Map<number, Path[]>([[startOf(graph).id, [{ wording: 0, logProb: 0 }]]]);
  for (const arc of graph.arcs) {
    const arrivals = (pathsTo.get(arc.from) ?? []).map((path) => extend(path, arc));
    const ranked = [...(pathsTo.get(arc.to) ?? []), ...arrivals].sort((a, b) => b.logProb - a.logProb);
    const distinct = ranked.filter(
      (path, rank) => ranked.findIndex(({ wording }) => wording === path.wording) === rank,
    );
    pathsTo.set(arc.to, distinct.slice(0, count));
  }

  return (pathsTo.get(endOf(graph).id) ?? []).map((last) => {
    const arcs: GraphArc[] = [];
    for (let path: Path | undefined = last; path?.arc; path = path.before) arcs.push(path.arc);
    return { steps: stepsOf(graph, arcs.reverse()), logProb: last.logProb };
  });
}

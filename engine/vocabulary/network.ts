import { LIMITS, tooLarge } from './request.js';

/** Every sentence of a network runs from the first of these nodes to the second. */
export const ENTRY = 0;
export const EXIT = 1;

/** Room for the edges without a label that a grammar's brackets and references come to. */
const MAX_EDGES = 3 * LIMITS.words;

export interface Edge<Label> {
  readonly from: number;
  readonly to: number;
  /** At most 0. */
  readonly logProb: number;
  /** An edge without one is passed in silence. */
  readonly label?: Label;
}

/** All that a vocabulary lets one say, as a graph that may have loops and many ways to say the same. */
export class Network<Label> {
  readonly edges: Edge<Label>[] = [];

  constructor(public nodeCount: number = EXIT + 1) {}

  addNode(): number {
    return this.nodeCount++;
  }

  addEdge(from: number, to: number, logProb: number, label?: Label): void {
    if (this.edges.push({ from, to, logProb, label }) > MAX_EDGES) throw tooLarge();
  }

  /** For each node, the edges that leave it and can lead on to the exit. */
  liveEdges(): Edge<Label>[][] {
    const arriving = Array.from({ length: this.nodeCount }, (): Edge<Label>[] => []);
    const leaving = Array.from({ length: this.nodeCount }, (): Edge<Label>[] => []);
    for (const edge of this.edges) arriving[edge.to].push(edge);
    const live = new Set([EXIT]);
    for (const node of live) {
      for (const edge of arriving[node]) {
        leaving[edge.from].push(edge);
        live.add(edge.from);
      }
    }
    return leaving;
  }
}

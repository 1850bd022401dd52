import type { WordGraph } from './diffs.js';
import type { Word } from './messages.js';

/** Another word that the graph has in a word's place. */
export interface Rival {
  /** As spoken, or '' for no word at all. */
  readonly word: string;
  readonly posterior: number;
}

const MAX_RIVALS = 5;
/** About two hours of speech. */
const KEPT_WORDS = 20_000;

/** The arcs that cross an instant share all of the probability, so those at a word's middle are its rivals. */
function rivalsIn({ nodes, arcs }: WordGraph, { word, start, end }: Word): Rival[] {
  const isPast = (node: number): boolean => (nodes.get(node)?.time ?? 0) > (start + end) / 2;
  const posteriors = new Map<string, number>();
  for (const arc of arcs.values()) {
    const other = arc.word ?? '';
    if (other === word || isPast(arc.from) || !isPast(arc.to)) continue;
    posteriors.set(other, (posteriors.get(other) ?? 0) + arc.posterior);
  }
  return [...posteriors]
    .map(([other, sum]) => ({ word: other, posterior: Math.min(1, Math.round(sum * 1e4) / 1e4) }))
    .filter(({ posterior }) => posterior > 0)
    .sort((a, b) => b.posterior - a.posterior)
    .slice(0, MAX_RIVALS);
}

/** The rivals of a stream's words. Those of finished utterances are kept, since their graphs are large and are not. */
export class Rivals {
  /** By the word's index, oldest first. */
  private readonly kept = new Map<number, Rival[]>();
  private graph?: WordGraph;
  /** Where a change of speaker divides an utterance, a part of it may come after the next graph has begun. */
  private previous?: WordGraph;

  follow(graph: WordGraph): void {
    if (graph.utterance !== this.graph?.utterance) this.previous = this.graph;
    this.graph = graph;
  }

  /** For the words from `first` up to `end`, which are finished. */
  keep(words: readonly Word[], first: number, end: number): void {
    for (let index = first; this.graph && index < end; index++) {
      const rivals = this.of(words[index], index);
      if (rivals.length > 0) this.kept.set(index, rivals);
      this.kept.delete(index - KEPT_WORDS);
    }
  }

  of(word: Word, index: number): Rival[] {
    const graph = [this.graph, this.previous].find(
      (each) => each && (each.nodes.get(each.startNode)?.time ?? 0) <= (word.start + word.end) / 2,
    );
    return this.kept.get(index)?.slice() ?? (graph ? rivalsIn(graph, word) : []);
  }
}

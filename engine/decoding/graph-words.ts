import { BestPaths } from '../search/graph/path-scores.js';
import { weighArcs } from '../search/graph/posteriors.js';
import type { ScoredGraph, Step, TimedWord, WordGraph } from '../search/graph/word-graph.js';
import type { DecodedWord } from './n-best-graph.js';

/** What the backward pass, and the block before, have made of a window. */
export interface GraphSoFar {
  readonly lattice?: ScoredGraph;
  /** What the last block wrote after the settled words. */
  readonly openWords: readonly DecodedWord[];
}

interface WordArc extends TimedWord {
  readonly posterior: number;
}

/** In the session's frames. */
interface LatticeWords {
  readonly bestPath: readonly TimedWord[];
  readonly arcs: readonly WordArc[];
}

/** The word graph's words, looked up by their time. Frames count from the start of the span that is being decoded. */
export class GraphWords {
  /** The lattice's. */
  readonly bestPath: readonly TimedWord[] = [];
  /** See `GraphSoFar`. */
  readonly openWords: readonly DecodedWord[] = [];
  private readonly arcsByWord = new Map<string, WordArc[]>();
  private readonly wordsAfterFrame = new Map<number, Map<string, number>>();

  /** Leaves out the words that end by `openFrame`. The decoder's times may differ from the lattice's by `slackFrames`. */
  constructor(
    graph: GraphSoFar | undefined,
    spanStartFrame: number,
    openFrame: number,
    private readonly slackFrames: number,
  ) {
    if (!graph) return;
    this.openWords = graph.openWords.map((word) => shifted(word, -spanStartFrame));
    const inSpan = <Word extends TimedWord>(words: readonly Word[]): Word[] =>
      words.map((word) => shifted(word, -spanStartFrame)).filter(({ endFrame }) => endFrame > openFrame);
    const { bestPath, arcs } = wordsOf(graph);
    this.bestPath = inSpan(bestPath);
    for (const arc of inSpan(arcs)) {
      const same = this.arcsByWord.get(arc.word) ?? [];
      same.push(arc);
      this.arcsByWord.set(arc.word, same);
    }
  }

  /** The posterior probability that the word was said at about this time. */
  supportFor(word: string, startFrame: number, endFrame: number): number {
    const middle = (startFrame + endFrame) / 2;
    let support = 0;
    for (const arc of this.arcsByWord.get(word) ?? []) {
      if (arc.startFrame - this.slackFrames <= middle && middle <= arc.endFrame + this.slackFrames)
        support += arc.posterior;
    }
    return Math.min(1, support);
  }

  /** The words that may come next where a text has reached `frame`, each with its posterior probability. */
  after(frame: number): ReadonlyMap<string, number> {
    const known = this.wordsAfterFrame.get(frame);
    if (known) return known;
    const next = this.bestPath.find((word) => liesAfter(word, frame));
    const latestStart = next ? (next.startFrame + next.endFrame) / 2 + this.slackFrames : Number.POSITIVE_INFINITY;
    const words = new Map<string, number>();
    for (const [word, arcs] of this.arcsByWord) {
      for (const arc of arcs) {
        if (!liesAfter(arc, frame) || arc.startFrame > latestStart) continue;
        words.set(word, Math.min(1, (words.get(word) ?? 0) + arc.posterior));
      }
    }
    this.wordsAfterFrame.set(frame, words);
    return words;
  }

  /** The posterior probability that the word after `frame` starts with these letters, and has more. */
  supportForStart(letters: string, frame: number): number {
    let support = 0;
    for (const [word, posterior] of this.after(frame)) {
      if (word.length > letters.length && word.startsWith(letters)) support += posterior;
    }
    return Math.min(1, support);
  }
}

/** A window's spans and pieces all read the same lattice. */
const WORDS_BY_LATTICE = new WeakMap<WordGraph, LatticeWords>();

function wordsOf({ lattice }: GraphSoFar): LatticeWords {
  if (!lattice) return { bestPath: [], arcs: [] };
  const { graph, posteriorScale } = lattice;
  const wordOf = ({ arc: { word }, startFrame, endFrame }: Step): TimedWord[] =>
    word === null ? [] : [{ word, startFrame, endFrame }];
  const words = WORDS_BY_LATTICE.get(graph) ?? {
    bestPath: new BestPaths(graph).steps.flatMap(wordOf),
    arcs: weighArcs(graph, posteriorScale).flatMap((step) =>
      wordOf(step).map((word) => ({ ...word, posterior: step.posterior })),
    ),
  };
  WORDS_BY_LATTICE.set(graph, words);
  return words;
}

export function shifted<Word extends TimedWord>(word: Word, frames: number): Word {
  return { ...word, startFrame: word.startFrame + frames, endFrame: word.endFrame + frames };
}

/** Whether most of a word does. */
export function liesAfter({ startFrame, endFrame }: TimedWord, frame: number): boolean {
  return startFrame + endFrame > 2 * frame;
}

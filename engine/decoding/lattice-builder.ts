import { NO_WORD } from '../kernels/layouts/lexicon.js';
import type { BackwardPass } from '../search/backward/backward-pass.js';
import { liesMostlyAfter } from '../search/forward/forward-pass.js';
import { BestPaths, prune } from '../search/graph/path-scores.js';
import { type Extension, splice } from '../search/graph/splice.js';
import {
  endOf,
  framesById,
  type GraphArc,
  type GraphNode,
  startOf,
  type WordGraph,
} from '../search/graph/word-graph.js';
import type { Words } from '../search/words.js';
import type { Block } from './block.js';
import { PROVISIONAL_CONFIDENCE } from '../controller/events.js';

export const MAX_LATTICE_ARCS = 2500;

/** The frames between which a block's paths may join the lattice so far: the partial overlap. */
export interface JoinRange {
  readonly firstFrame: number;
  readonly lastFrame: number;
}

/** Fits each block's backward pass to the lattice that the blocks before it built. */
export class LatticeBuilder {
  constructor(
    readonly backward: BackwardPass,
    private readonly words: Words,
    private readonly sentenceStart: number,
  ) {}

  /** The first node of an utterance, which follows silence and the start of a sentence. */
  startNode(id: number, frame: number): GraphNode {
    const before = { pronunciation: this.words.lexicon.firstFiller, history: this.sentenceStart };
    return { id, frame, ...before, nextWord: NO_WORD, rightContext: NO_WORD };
  }

  extend(
    lattice: WordGraph,
    block: Block,
    join: JoinRange,
    newId: () => number,
  ): { lattice: WordGraph; substitutes: Extension['substitutes'] } {
    const searched = block.settings.lastPass === 'forward' ? undefined : this.search(lattice, block, join, newId);
    const extension = muteNonSpeech(block, lattice, searched ?? this.followForwardPass(lattice, block, newId));
    const pruned = prune(splice(lattice, extension), block.tuning.graph.beam, MAX_LATTICE_ARCS);
    return { lattice: pruned, substitutes: extension.substitutes };
  }

  /** Where the search meets no node of the partial overlap, the block follows on from the lattice's end instead. */
  private search(lattice: WordGraph, block: Block, join: JoinRange, newId: () => number): Extension | undefined {
    const [start, end] = [startOf(lattice), endOf(lattice)];
    const paths = new BestPaths(lattice);
    const joinable = lattice.nodes
      .filter((node) => join.firstFrame <= node.frame && node.frame <= join.lastFrame && node !== start)
      .map((node) => ({ node, forwardScore: paths.before(node.id) }));
    const anchor = join.firstFrame === start.frame ? start : undefined;
    const joined = this.backward.run(block.tuning, { ...block, floorFrame: join.firstFrame, anchor, joinable }, newId);
    if (joined || end === start) return joined;
    return this.backward.run(block.tuning, { ...block, floorFrame: end.frame, anchor: end, joinable: [] }, newId);
  }

  /** The last resort, which cannot fail: the forward pass's best path as the only hypothesis. */
  private followForwardPass(lattice: WordGraph, { forwardPath, vocabulary }: Block, newId: () => number): Extension {
    let last = endOf(lattice);
    const nodes: GraphNode[] = [];
    const arcs: GraphArc[] = [];
    for (const segment of forwardPath) {
      const { pronunciation, history, endFrame } = segment;
      const node = { id: newId(), frame: endFrame, pronunciation, history, nextWord: NO_WORD, rightContext: NO_WORD };
      const word = liesMostlyAfter(segment, last.frame) ? this.words.textOf(pronunciation, vocabulary) : null;
      arcs.push({ id: newId(), from: last.id, to: node.id, word, logProb: 0, confidence: PROVISIONAL_CONFIDENCE });
      nodes.push(node);
      last = node;
    }
    return { nodes, arcs, end: last.id, substitutes: new Map() };
  }
}

/** Words that the search heard where the VAD found no speech count as noise. */
function muteNonSpeech(block: Block, lattice: WordGraph, extension: Extension): Extension {
  const frameOf = framesById([...lattice.nodes, ...extension.nodes]);
  const isNonSpeech = ({ from, to }: GraphArc): boolean => block.isNonSpeech(frameOf(from), frameOf(to));
  return { ...extension, arcs: extension.arcs.map((arc) => (isNonSpeech(arc) ? { ...arc, word: null } : arc)) };
}

import type { FrameScorer } from '../acoustic/acoustic-model.js';
import { NO_WORD } from '../kernels/layouts/lexicon.js';
import type { FrameClock } from '../model/frame-clock.js';
import type { BackwardPass, BackwardSpan } from '../search/backward/backward-pass.js';
import type { Segment } from '../search/forward/forward-pass.js';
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
import type { Tuning } from '../search/tuning.js';
import type { Words } from '../search/words.js';
import { PROVISIONAL_CONFIDENCE } from '../text/utterance.js';
import type { Block, BlockSource } from './block.js';
import type { Decode } from './open-utterance.js';
import { MAX_GRAPH_ARCS, timedWords } from './open-utterance.js';
import type { DecodingOptions } from './options.js';
import type { Window } from './window.js';
import { lastJoinFrame, slideAfterSearch } from './window.js';

/** The forward pass of a block, and the scores for its backward pass. */
type Evidence = NonNullable<BlockSource['forward']> & { readonly scoresOf: FrameScorer };

/** The frames between which a block's paths may join the lattice so far: the partial overlap. */
interface JoinRange {
  readonly firstFrame: number;
  readonly lastFrame: number;
}

/** Fits each block's backward pass to the lattice that the blocks before it built. */
export class LatticeBuilder {
  constructor(
    readonly backward: BackwardPass,
    private readonly words: Words,
    private readonly clock: FrameClock,
    private readonly sentenceStart: number,
  ) {}

  /** The first node of an utterance, which follows silence and the start of a sentence. */
  startNode(id: number, frame: number): GraphNode {
    const before = { pronunciation: this.words.lexicon.firstFiller, history: this.sentenceStart };
    return { id, frame, ...before, nextWord: NO_WORD, rightContext: NO_WORD };
  }

  /** Copies the word ends of a block. The result extends the utterance's graph, which must be a lattice. */
  take(block: Block, window: Window, { pass, path, scoresOf }: Evidence, { settings, beams }: DecodingOptions): Decode {
    const { clock } = this;
    const { endFrame } = block;
    const searches = settings.lastPass !== 'forward';
    if (searches) this.backward.copyWordEnds(pass, window.startFrame, endFrame, beams.backward.wordEndSlackFrames);
    const span = { ...block, forwardStartFrame: block.speechFrame, scoresOf };
    const join = { firstFrame: window.startFrame, lastFrame: lastJoinFrame(window.endFrame, clock, settings) };
    return ({ graph: old }, newId) => {
      const searched = searches ? this.search(old, span, join, beams, newId) : undefined;
      const extension = muteNonSpeech(block, old, searched ?? this.followForwardPass(old, path, block, newId));
      const graph = prune(splice(old, extension), beams.graph.beam, MAX_GRAPH_ARCS);
      return {
        utterance: { graph, posteriorScale: beams.graph.posteriorScale, window },
        substitutes: extension.substitutes,
      };
    };
  }

  /** For a lattice that has the last word. */
  settling(search: Decode, { settings }: DecodingOptions): Decode {
    return (old, newId) => {
      const { utterance, substitutes } = search(old, newId);
      const paths = new BestPaths(utterance.graph);
      const agreementFrame = (frame: number): number => paths.agreementFrame(frame);
      const searched = { endFrame: endOf(utterance.graph).frame, words: timedWords(paths.steps), agreementFrame };
      const window = slideAfterSearch(old.window, searched, this.clock, settings);
      return { utterance: { ...utterance, window }, substitutes };
    };
  }

  /** Where the search meets no node of the partial overlap, the block follows on from the lattice's end instead. */
  private search(
    lattice: WordGraph,
    span: Omit<BackwardSpan, 'floorFrame' | 'joinable'>,
    join: JoinRange,
    beams: Tuning,
    newId: () => number,
  ): Extension | undefined {
    const [start, end] = [startOf(lattice), endOf(lattice)];
    const paths = new BestPaths(lattice);
    const joinable = lattice.nodes
      .filter((node) => join.firstFrame <= node.frame && node.frame <= join.lastFrame && node !== start)
      .map((node) => ({ node, forwardScore: paths.before(node.id) }));
    const anchor = join.firstFrame === start.frame ? start : undefined;
    const joined = this.backward.run(beams, { ...span, floorFrame: join.firstFrame, anchor, joinable }, newId);
    if (joined || end === start) return joined;
    return this.backward.run(beams, { ...span, floorFrame: end.frame, anchor: end, joinable: [] }, newId);
  }

  /** The last resort, which cannot fail: the forward pass's best path as the only hypothesis. */
  private followForwardPass(
    lattice: WordGraph,
    forwardPath: readonly Segment[],
    { vocabulary }: Block,
    newId: () => number,
  ): Extension {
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

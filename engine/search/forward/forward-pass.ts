import type { AcousticStream } from '../../acoustic/acoustic-model.js';
import { Boundary, ForwardSearch, WordEnd, type WordEndRing } from '../../kernels/layouts/forward.js';
import { NO_WORD } from '../../kernels/layouts/lexicon.js';
import { Weights } from '../../kernels/layouts/search.js';
import type { Arena } from '../../memory/arena.js';
import type { Heap } from '../../memory/heap.js';
import { Layout, type View } from '../../memory/layout.js';
import type { Vocabulary } from '../../vocabulary/vocabulary.js';
import type { TimedWord } from '../graph/word-graph.js';
import { allocateWordEndRing, MAX_HMMS, setWeights } from '../records.js';
import type { ForwardTuning } from '../tuning.js';
import type { Words } from '../words.js';
import type { LexicalTrees } from './lexical-trees.js';

/** A word or filler on the forward pass's best path. */
export interface Segment {
  readonly pronunciation: number;
  /** The last word up to its end. */
  readonly history: number;
  readonly startFrame: number;
  readonly endFrame: number;
}

/** The limit on active HMMs applies before a frame's new entries, which need room as well. */
const ROOM_FOR_ENTRIES = 6000;

/** Word end ids must stay below this. */
const MAX_ID = 2 ** 30;

const Start = new Layout({ frame: 'f64' });

/** One session's forward search. The kernels count boundaries from its start; this class speaks of session frames. */
export class ForwardPass {
  readonly search: View<typeof ForwardSearch>;
  readonly ring: View<typeof WordEndRing>;
  vocabulary?: Vocabulary;
  private readonly started: View<typeof Start>;
  private readonly heap: Heap;

  /** Word ends are kept for the last `ringFrames` frames. */
  constructor(
    arena: Arena,
    private readonly trees: LexicalTrees,
    private readonly words: Words,
    readonly stream: AcousticStream,
    tuning: ForwardTuning,
    ringFrames: number,
  ) {
    const weights = arena.record(Weights);
    setWeights(weights, tuning);
    this.heap = arena.heap;
    this.started = arena.record(Start);
    this.ring = allocateWordEndRing(arena, ringFrames, tuning.maxWordEnds);
    this.search = arena.record(ForwardSearch, { wordEnds: this.ring.address, weights: weights.address });
    const { beam, treeBeam, wordEndBeam, phoneEndMargin, maxActive, maxContinuedWordEnds } = tuning;
    Object.assign(this.search, { beam, treeBeam, wordEndBeam, phoneEndMargin, maxActive, maxContinuedWordEnds });
    const capacity = Math.min(maxActive + ROOM_FOR_ENTRIES, MAX_HMMS);
    trees.allocateShards(arena, this.search, capacity);
  }

  get startFrame(): number {
    return this.started.frame;
  }

  /** The next frame to search. */
  get frame(): number {
    return this.started.frame + this.search.boundary;
  }

  /** Whether the best hypothesis is in silence or noise. */
  get isInFiller(): boolean {
    return this.words.isFiller(this.search.bestPronunciation);
  }

  /** Whether the best hypothesis has stopped in the middle of a restricted session's phrase. */
  get isMidPhrase(): boolean {
    return (
      this.vocabulary?.isRestricted === true && this.vocabulary.isMidEntry(this.wordEndAt(this.bestBackpointer).history)
    );
  }

  /** After days of speech without a pause, the search has to start afresh. */
  get isWornOut(): boolean {
    return this.search.boundary * this.ring.slotCount > MAX_ID;
  }

  start(frame: number): void {
    this.stream.begin(frame);
    this.started.frame = frame;
    this.search.vocabulary = this.vocabulary?.address ?? 0;
    this.trees.start(this.search);
  }

  advanceTo(endFrame: number): void {
    const scoresOf = this.stream.forwardScorer(this.frame, endFrame);
    for (let frame = this.frame; frame < endFrame; frame++) this.trees.advance(this.search, scoresOf(frame));
  }

  /** Makes sure that words end at the current frame, and returns the id of the best. */
  closeWords(): number {
    this.trees.closeWords(this.search);
    return this.search.boundary * this.ring.slotCount;
  }

  /** The id of the best word end at a recent frame, if that is the end of a filler. */
  fillerEndAt(frame: number): number | undefined {
    const { boundaries, slots, boundaryCount, slotCount } = this.ring;
    const boundary = frame - this.started.frame;
    const { wordEndCount } = Boundary.at(this.heap, boundaries, boundary % boundaryCount);
    const { pronunciation } = WordEnd.at(this.heap, slots, (boundary % boundaryCount) * slotCount);
    return wordEndCount > 0 && this.words.isFiller(pronunciation) ? boundary * slotCount : undefined;
  }

  /** The words of the best path to a word end, or else so far, trimmed to `firstFrame`. */
  wordsAfter(firstFrame: number, wordEnd?: number): TimedWord[] {
    const path = wordEnd === undefined ? this.bestPath(firstFrame) : this.pathTo(wordEnd, firstFrame);
    return path.flatMap((segment) => {
      const word = this.words.textOf(segment.pronunciation, this.vocabulary);
      if (word === null || !liesMostlyAfter(segment, firstFrame)) return [];
      return [{ word, startFrame: Math.max(segment.startFrame, firstFrame), endFrame: segment.endFrame }];
    });
  }

  /** The id of the word end where the best hypothesis's current word or filler began. */
  get bestBackpointer(): number {
    return this.search.bestBackpointer;
  }

  frameOf(wordEnd: number): number {
    return this.started.frame + Math.floor(wordEnd / this.ring.slotCount);
  }

  /** The best path after `firstFrame`, with the word in progress once that has reached its last phone. */
  bestPath(firstFrame: number): Segment[] {
    const { bestBackpointer, bestPronunciation } = this.search;
    const path = this.pathTo(bestBackpointer, firstFrame);
    if (bestPronunciation !== NO_WORD) {
      const startFrame = this.frameOf(bestBackpointer);
      path.push({ pronunciation: bestPronunciation, history: NO_WORD, startFrame, endFrame: this.frame });
    }
    return path;
  }

  /** The segments that end after `firstFrame` on the best path to a word end. The first may start earlier. */
  pathTo(wordEnd: number, firstFrame: number): Segment[] {
    const path: Segment[] = [];
    for (let id = wordEnd; this.frameOf(id) > firstFrame; ) {
      const { pronunciation, history, previous } = this.wordEndAt(id);
      path.push({ pronunciation, history, startFrame: this.frameOf(previous), endFrame: this.frameOf(id) });
      id = previous;
    }
    return path.reverse();
  }

  private wordEndAt(id: number): View<typeof WordEnd> {
    const { slots, boundaryCount, slotCount } = this.ring;
    return WordEnd.at(this.heap, slots, id % (boundaryCount * slotCount));
  }
}

/** Whether most of a segment comes after `frame`, where the two passes may disagree on a word boundary. */
export function liesMostlyAfter({ startFrame, endFrame }: Segment, frame: number): boolean {
  return endFrame - frame > frame - startFrame;
}

import type { Arena } from '../memory/arena.js';
import { Document } from '../memory/document.js';
import type { FrameClock } from '../model/frame-clock.js';
import type { RescoredWord, Rescorer } from '../decoders/attention/rescorer.js';
import { diffGraphs } from '../search/graph/diff.js';
import { BestPaths } from '../search/graph/path-scores.js';
import { endOf, startOf, type WordGraph } from '../search/graph/word-graph.js';
import { unitSpans } from '../speakers/units.js';
import { textOf } from '../text/itn/forms.js';
import type { Word } from '../text/utterance.js';
import type { Block } from '../decoding/block.js';
import { clientGraphOf, wholeGraphOf } from './client-graph.js';
import { Context } from '../decoders/attention/context.js';
import type { StageEvent } from './events.js';
import { chooseCutFrame } from './forced-cut.js';
import { type LatticeBuilder, MAX_LATTICE_ARCS } from '../decoding/lattice-builder.js';
import {
  emptyUtterance,
  isWord,
  lastPassGraph,
  type OpenUtterance,
  type Revision,
  splitUtterance,
  timedWords,
} from '../decoding/open-utterance.js';
import { rescoreBlock, toRescoredWord } from '../decoders/attention/rescore-block.js';
import { lastJoinFrame, slideAfterRescoring, slideAfterSearch, type Window } from '../decoding/window.js';
import { WordReader } from './word-reader.js';

/** Room for each arc with a node of its own, and for the rescored graph and the words of the longest utterance. */
const STATE_BYTES = MAX_LATTICE_ARCS * 200 + 300_000;

/** More than a brief pause takes away, so that a lone command keeps its stop. */
const UNRESCORED_LOG_ODDS = 10;

interface State {
  /** Counts the graphs that have had arcs. */
  readonly index: number;
  readonly nextId: number;
  readonly utterance: OpenUtterance;
  /** The words of the best path up to the window's `stableFrame`, as the client has them. */
  readonly stableWords: readonly Word[];
  /** The words up to this time have their voice prints. */
  readonly printedSeconds: number;
}

/** Keeps a session's current utterance from block to block, and reports what follows from each. */
export class BackwardStage {
  /** It is empty unless the next window is to hear it. Without a rescorer, there is none. */
  readonly context?: Context;
  private readonly stored: Document<State>;

  constructor(
    arena: Arena,
    private readonly clock: FrameClock,
    readonly lattices: LatticeBuilder,
    readonly rescorer: Rescorer | undefined,
    private readonly emit: (event: StageEvent) => void,
  ) {
    this.stored = new Document(arena, STATE_BYTES, this.emptyState(0, 0, 0));
    this.context = rescorer && new Context(arena);
  }

  get graph(): WordGraph {
    return wholeGraphOf(this.stored.value.utterance);
  }

  get window(): Window {
    return this.stored.value.utterance.window;
  }

  begin(frame: number): void {
    const { index, nextId } = this.stored.value;
    this.stored.value = this.emptyState(index, nextId, frame);
  }

  /** Searches a block, and reports the utterance if the block ends it or it has to be cut. */
  addBlock(block: Block): void {
    const { settings, endsUtterance } = block;
    const old = this.stored.value;
    let { nextId } = old;
    const newId = (): number => nextId++;
    const revision = this.runPasses(old.utterance, block, newId);
    const { utterance } = revision;
    const { steps } = new BestPaths(lastPassGraph(utterance));
    const reader = new WordReader(this.clock, utterance, block.tuning.graph);
    const words = [
      ...old.stableWords,
      ...reader.wordsOf(steps.filter((step) => step.startFrame >= old.utterance.window.stableFrame)),
    ];
    const countBefore = (frame: number): number =>
      steps.filter((step) => isWord(step) && step.endFrame <= frame).length;

    const cutFrame = endsUtterance ? undefined : chooseCutFrame(utterance, this.clock, settings.maxUtteranceMs);
    const [head, tail] = cutFrame === undefined ? [revision] : splitUtterance(revision, cutFrame, newId);
    const finishedCount = endsUtterance ? words.length : countBefore(cutFrame ?? 0);
    const stableCount = Math.max(finishedCount, countBefore(utterance.window.stableFrame));
    const isFinished = endsUtterance || tail !== undefined;
    const units = block.unitsOf?.(unitSpans(words, old.printedSeconds, isFinished));
    this.stored.value = {
      printedSeconds: units?.at(-1)?.end ?? old.printedSeconds,
      index: old.index + Number(isFinished),
      nextId,
      utterance: tail ?? (isFinished ? emptyUtterance(endOf(utterance.lattice)) : utterance),
      stableWords: words.slice(finishedCount, stableCount),
    };

    const endLogOdds = endsUtterance ? this.sentenceEndLogOdds(utterance, words) : 0;
    if (endsUtterance) this.keepContext(old.utterance, utterance, block, endLogOdds);
    // Once the window has moved on, the utterance's own words lead into it.
    else if (tail || utterance.window.startFrame > old.utterance.window.startFrame) this.context?.clear();

    this.reportGraph(old.index, block, old.utterance, head);
    const newlyStable = words.slice(old.stableWords.length, stableCount);
    this.emit({
      type: 'searched',
      index: old.index,
      units,
      newlyStable,
      words: words.slice(stableCount),
      finishedCount,
      isEnded: endsUtterance,
      endLogOdds,
    });
    if (finishedCount > 0) {
      const finished = words.slice(0, finishedCount);
      const alternatives = reader.alternativesTo(finished, lastPassGraph(head.utterance), settings.alternatives);
      this.emit({ type: 'utterance', index: old.index, text: textOf(finished), words: finished, alternatives });
    }
    if (tail) {
      const empty = emptyUtterance(startOf(tail.lattice));
      this.reportGraph(old.index + 1, block, empty, { utterance: tail, substitutes: new Map() });
    }
  }

  /** The backward pass, then the rescoring if the block gets it, and then the window moves on. */
  private runPasses(old: OpenUtterance, block: Block, newId: () => number): Revision {
    const { clock, rescorer } = this;
    const { settings, endFrame, heardFrame } = block;
    if (endFrame <= old.window.endFrame) return { utterance: old, substitutes: new Map() };
    const join = { firstFrame: old.window.startFrame, lastFrame: lastJoinFrame(old.window.endFrame, clock, settings) };
    const { lattice, substitutes } = this.lattices.extend(old.lattice, block, join, newId);

    if (rescorer && settings.quality !== 'fast' && settings.lastPass === 'all') {
      const rescored = rescoreBlock(rescorer, { ...old, lattice }, this.contextWords(old), block, clock, newId);
      const words = timedWords(new BestPaths(rescored).steps);
      const window = slideAfterRescoring(old.window, { endFrame, heardFrame, words }, clock, settings);
      return { utterance: { lattice, rescored, window }, substitutes };
    }
    const paths = new BestPaths(lattice);
    const agreementFrame = (frame: number): number => paths.agreementFrame(frame);
    const window = slideAfterSearch(
      old.window,
      { endFrame, words: timedWords(paths.steps), agreementFrame },
      clock,
      settings,
    );
    return { utterance: { lattice, window }, substitutes };
  }

  private contextWords({ window }: OpenUtterance): RescoredWord[] {
    return this.context?.wordsBefore(window.startFrame) ?? [];
  }

  /** When an utterance has ended. One that was only noise leaves the context as it was. */
  private keepContext(before: OpenUtterance, after: OpenUtterance, block: Block, endLogOdds: number): void {
    const { context, rescorer } = this;
    if (!rescorer || after === before || !after.rescored || block.vocabulary?.isRestricted) {
      context?.clear();
      return;
    }
    const { steps } = new BestPaths(after.rescored);
    const words = steps.filter((step) => isWord(step) && step.startFrame >= before.window.startFrame);
    if (words.length === 0 && !block.isCarriedOver) return;
    const ending = { block: block.index, endLogOdds, cutFrame: block.isCarriedOver ? block.endFrame : undefined };
    context?.keep([...this.contextWords(before), ...words.map(toRescoredWord)], rescorer, ending);
  }

  /** Without rescoring, only the pause can tell. */
  private sentenceEndLogOdds({ rescored }: OpenUtterance, words: readonly Word[]): number {
    return rescored && this.rescorer && words.length > 0
      ? this.rescorer.sentenceEndLogOdds(words)
      : UNRESCORED_LOG_ODDS;
  }

  private reportGraph(index: number, block: Block, before: OpenUtterance, { utterance, substitutes }: Revision): void {
    if (!block.settings.graph || utterance === before) return;
    const tuning = block.tuning.graph;
    const diff = diffGraphs(clientGraphOf(before, tuning), clientGraphOf(utterance, tuning), substitutes, this.clock);
    this.emit({ type: 'graph', utterance: index, block: block.index, ...diff });
  }

  private emptyState(index: number, id: number, frame: number): State {
    const utterance = emptyUtterance(this.lattices.startNode(id, frame));
    return { index, nextId: id + 1, utterance, stableWords: [], printedSeconds: this.clock.secondsAt(frame) };
  }
}

import type { Engine } from '../engine.js';
import type { StageEvent, Word } from '../events.js';
import { diffGraphs } from '../graph/diff.js';
import { BestPaths } from '../graph/path-scores.js';
import { endOf, type Step, type WordGraph } from '../graph/word-graph.js';
import { NO_WORD } from '../lexicon/layout.js';
import type { Arena } from '../memory/arena.js';
import { Document } from '../memory/document.js';
import { textOf } from '../writing/forms.js';
import { type Draft, emptyDraft, type Revision, readingsOf, splitDraft, wholeGraphOf } from './draft.js';
import { chooseCutFrame } from './forced-cut.js';
import { addBlock, MAX_LATTICE_ARCS } from './graph-growth.js';
import type { Block, Session } from './session.js';
import { Wording } from './wording.js';

/** Room for each arc with a node of its own, and for the strand and the words of the longest utterance. */
const STATE_BYTES = MAX_LATTICE_ARCS * 200 + 300_000;

interface State {
  /** Counts the graphs that have had arcs. */
  readonly index: number;
  readonly nextId: number;
  readonly draft: Draft;
  /** The words of the best path up to the draft's `stableFrame`, as the client has them. */
  readonly stableWords: readonly Word[];
}

/** The backward stage: keeps a session's current utterance from block to block, and reports what follows from each. */
export class Utterances {
  private readonly stored: Document<State>;

  constructor(
    private readonly engine: Engine,
    arena: Arena,
    private readonly emit: (event: StageEvent) => void,
  ) {
    this.stored = new Document(arena, STATE_BYTES, this.emptyState(0, 0, 0));
  }

  get graph(): WordGraph {
    return wholeGraphOf(this.stored.value.draft);
  }

  /** Where the utterance starts, where the next window will, and how far the graph reaches. */
  get span(): { startFrame: number; floorFrame: number; endFrame: number } {
    const { lattice, floorFrame } = this.stored.value.draft;
    return { startFrame: lattice.nodes[0].frame, floorFrame, endFrame: endOf(lattice).frame };
  }

  begin(frame: number): void {
    const { index, nextId } = this.stored.value;
    this.stored.value = this.emptyState(index, nextId, frame);
  }

  /** Searches a block, and reports the utterance if the block ends it or it has to be cut. */
  addBlock(session: Session, block: Block): void {
    const old = this.stored.value;
    let { nextId } = old;
    const newId = (): number => nextId++;
    const revision = addBlock(session, old.draft, block, newId);
    const { draft } = revision;
    const { steps } = new BestPaths(readingsOf(draft));
    const wording = new Wording(session, draft);
    const words = [
      ...old.stableWords,
      ...wording.wordsOf(steps.filter((step) => step.startFrame >= old.draft.stableFrame)),
    ];
    const countBefore = (frame: number): number =>
      steps.filter((step) => isWord(step) && step.endFrame <= frame).length;

    const cutFrame = block.endsUtterance ? undefined : chooseCutFrame(session, draft);
    const [head, tail] = cutFrame === undefined ? [revision] : splitDraft(revision, cutFrame, newId);
    const finishedCount = block.endsUtterance ? words.length : countBefore(cutFrame ?? 0);
    const stableCount = Math.max(finishedCount, countBefore(draft.stableFrame));
    const isFinished = block.endsUtterance || tail !== undefined;
    this.stored.value = {
      index: old.index + Number(isFinished),
      nextId,
      draft: tail ?? (isFinished ? emptyDraft(endOf(draft.lattice)) : draft),
      stableWords: words.slice(finishedCount, stableCount),
    };

    const { graph, alternatives } = session.settings;
    if (graph) this.reportGraph(old.index, block, old.draft, head);
    const newlyStable = words.slice(old.stableWords.length, stableCount);
    this.emit({
      type: 'searched',
      newlyStable,
      words: words.slice(stableCount),
      finishedCount,
      isEnded: block.endsUtterance,
    });
    if (finishedCount > 0) {
      const finished = words.slice(0, finishedCount);
      const others = wording.alternativesTo(finished, readingsOf(head.draft), alternatives);
      this.emit({ type: 'utterance', index: old.index, text: textOf(finished), words: finished, alternatives: others });
    }
    if (graph && tail) {
      this.reportGraph(old.index + 1, block, emptyDraft(tail.lattice.nodes[0]), {
        draft: tail,
        substitutes: new Map(),
      });
    }
  }

  private reportGraph(utterance: number, block: Block, before: Draft, { draft, substitutes }: Revision): void {
    const { engine } = this;
    if (draft === before) return;
    const diff = diffGraphs(wholeGraphOf(before), wholeGraphOf(draft), substitutes, (frame) => engine.secondsAt(frame));
    this.emit({ type: 'graph', utterance, block: block.index, ...diff });
  }

  private emptyState(index: number, id: number, frame: number): State {
    const { words, language } = this.engine;
    const before = { pronunciation: words.lexicon.firstFiller, history: language.sentenceStart };
    const draft = emptyDraft({ id, frame, ...before, nextWord: NO_WORD, rightContext: NO_WORD });
    return { index, nextId: id + 1, draft, stableWords: [] };
  }
}

function isWord({ arc }: Step): boolean {
  return arc.word !== null;
}

import { PROVISIONAL_CONFIDENCE, type RecognitionEvent, type Word } from '../events.js';
import { liesMostlyAfter } from '../forward/forward-pass.js';
import { diffGraphs } from '../graph/diff.js';
import { BestPaths } from '../graph/path-scores.js';
import { endOf, type Step, type WordGraph } from '../graph/word-graph.js';
import { NO_WORD } from '../lexicon/layout.js';
import type { Arena } from '../memory/arena.js';
import { Document } from '../memory/document.js';
import { type Draft, emptyDraft, type Revision, readingsOf, splitDraft, wholeGraphOf } from './draft.js';
import { chooseCutFrame } from './forced-cut.js';
import { addBlock, MAX_LATTICE_ARCS } from './graph-growth.js';
import type { Block, Session } from './session.js';
import { Transcript } from './transcript.js';
import { textOf, Wording } from './wording.js';

/** Room for each arc with a node of its own, and for the strand and the words of the longest utterance. */
const STATE_BYTES = MAX_LATTICE_ARCS * 200 + 300_000;

interface State {
  /** Counts the graphs that have had arcs. */
  readonly index: number;
  readonly nextId: number;
  readonly draft: Draft;
  /** The words of the best path up to the draft's `stableFrame`, as the client has them. */
  readonly stableWords: readonly Word[];
  /** Where the best path's last word ends, if it has one. */
  readonly speechEndFrame?: number;
}

/** Keeps a session's current utterance from block to block, and reports what follows from each. */
export class Utterances {
  private readonly stored: Document<State>;
  private readonly transcript: Transcript;

  constructor(
    private readonly session: Session,
    arena: Arena,
    private readonly emit: (event: RecognitionEvent) => void,
  ) {
    this.stored = new Document(arena, STATE_BYTES, this.emptyState(0, 0, 0));
    this.transcript = new Transcript(arena, emit);
  }

  get graph(): WordGraph {
    return wholeGraphOf(this.stored.value.draft);
  }

  /** Where the utterance starts, and how far its graph reaches. */
  get span(): { startFrame: number; endFrame: number } {
    const { lattice } = this.stored.value.draft;
    return { startFrame: lattice.nodes[0].frame, endFrame: endOf(lattice).frame };
  }

  begin(frame: number): void {
    const { index, nextId } = this.stored.value;
    this.stored.value = this.emptyState(index, nextId, frame);
  }

  /** Where the last word ends, provisional or not; undefined if the utterance has none. */
  speechEndFrame(): number | undefined {
    return this.provisionalSteps().at(-1)?.endFrame ?? this.stored.value.speechEndFrame;
  }

  showProvisional(): void {
    this.transcript.showProvisional(this.provisionalWords());
  }

  /** Searches a block, and reports the utterance if the block ends it or it has to be cut. */
  addBlock(block: Block): void {
    const old = this.stored.value;
    let { nextId } = old;
    const newId = (): number => nextId++;
    const revision = addBlock(this.session, old.draft, block, newId);
    const { draft } = revision;
    const { steps } = new BestPaths(readingsOf(draft));
    const wording = new Wording(this.session, draft);
    const words = [
      ...old.stableWords,
      ...wording.wordsOf(steps.filter((step) => step.startFrame >= old.draft.stableFrame)),
    ];
    const countBefore = (frame: number): number =>
      steps.filter((step) => isWord(step) && step.endFrame <= frame).length;

    const cutFrame = block.endsUtterance ? undefined : chooseCutFrame(this.session, draft);
    const [head, tail] = cutFrame === undefined ? [revision] : splitDraft(revision, cutFrame, newId);
    const finishedCount = block.endsUtterance ? words.length : countBefore(cutFrame ?? 0);
    const stableCount = Math.max(finishedCount, countBefore(draft.stableFrame));
    const isFinished = block.endsUtterance || tail !== undefined;
    this.stored.value = {
      index: old.index + Number(isFinished),
      nextId,
      draft: tail ?? (isFinished ? emptyDraft(endOf(draft.lattice)) : draft),
      stableWords: words.slice(finishedCount, stableCount),
      speechEndFrame: steps.findLast(isWord)?.endFrame,
    };

    this.reportGraph(old.index, block, old.draft, head);
    const newlyStable = words.slice(old.stableWords.length, stableCount);
    this.transcript.update(newlyStable, words.slice(stableCount), block.endsUtterance ? [] : this.provisionalWords());
    if (finishedCount > 0) this.reportUtterance(old.index, words.slice(0, finishedCount), wording, head.draft);
    if (tail) {
      this.reportGraph(old.index + 1, block, emptyDraft(tail.lattice.nodes[0]), {
        draft: tail,
        substitutes: new Map(),
      });
    }
  }

  private reportGraph(utterance: number, block: Block, before: Draft, { draft, substitutes }: Revision): void {
    const { engine, settings } = this.session;
    if (!settings.graph || draft === before) return;
    const diff = diffGraphs(wholeGraphOf(before), wholeGraphOf(draft), substitutes, (frame) => engine.secondsAt(frame));
    this.emit({ type: 'graph', utterance, block: block.index, ...diff });
  }

  private reportUtterance(index: number, words: Word[], wording: Wording, draft: Draft): void {
    const alternatives = wording.alternativesTo(words, readingsOf(draft), this.session.settings.alternatives);
    this.emit({ type: 'utterance', index, text: textOf(words), words, alternatives });
  }

  private provisionalSteps(): { word: string; startFrame: number; endFrame: number }[] {
    const { engine, forward, activity } = this.session;
    const graphEndFrame = this.span.endFrame;
    return forward.bestPath(graphEndFrame).flatMap((segment) => {
      const word = engine.words.textOf(segment.pronunciation);
      if (word === null || !liesMostlyAfter(segment, graphEndFrame)) return [];
      const [startFrame, endFrame] = [Math.max(segment.startFrame, graphEndFrame), segment.endFrame];
      return activity.isSteady(startFrame, endFrame) ? [] : [{ word, startFrame, endFrame }];
    });
  }

  private provisionalWords(): Word[] {
    const { engine } = this.session;
    return this.provisionalSteps().map(({ word, startFrame, endFrame }) => ({
      word,
      start: engine.secondsAt(startFrame),
      end: engine.secondsAt(endFrame),
      confidence: PROVISIONAL_CONFIDENCE,
    }));
  }

  private emptyState(index: number, id: number, frame: number): State {
    const { words, language } = this.session.engine;
    const before = { pronunciation: words.lexicon.firstFiller, history: language.sentenceStart };
    const draft = emptyDraft({ id, frame, ...before, nextWord: NO_WORD, rightContext: NO_WORD });
    return { index, nextId: id + 1, draft, stableWords: [] };
  }
}

function isWord({ arc }: Step): boolean {
  return arc.word !== null;
}

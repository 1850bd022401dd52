import type { RecognitionEvent, Word } from '../events.js';
import { liesMostlyAfter } from '../forward/forward-pass.js';
import { chooseCut, cutAt } from '../graph/cut.js';
import { diffGraphs } from '../graph/diff.js';
import { BestPaths, prune } from '../graph/path-scores.js';
import { splice } from '../graph/splice.js';
import { endOf, type Step, startOf, type WordGraph } from '../graph/word-graph.js';
import { NO_WORD } from '../lexicon/layout.js';
import type { Arena } from '../memory/arena.js';
import { Document } from '../memory/document.js';
import { extendGraph, nextFloorFrame, type Session } from './graph-growth.js';
import { Transcript } from './transcript.js';
import { textOf, Wording } from './wording.js';

const MAX_ARCS = 3000;
/** Room for that many arcs with a node each, and the words of the longest utterance. */
const STATE_BYTES = 768 * 1024;
/** Only the word graph can say how likely a word is. */
const PROVISIONAL_CONFIDENCE = 0.5;
/** A forced cut leaves at least this much to the next utterance, since a block's last words are unsure. */
const CUT_MARGIN_MS = 1000;

interface State {
  /** Counts the graphs that have had arcs. */
  readonly index: number;
  readonly nextId: number;
  readonly graph: WordGraph;
  /** The next backward pass goes no further back. */
  readonly floorFrame: number;
  /** The best path up to this frame is final, and these are its words. */
  readonly stableFrame: number;
  readonly stableWords: readonly Word[];
  /** Where the best path's last word ends, if it has one. */
  readonly speechEndFrame?: number;
}

/** Grows the word graph of a session's current utterance block by block, and reports what follows from it. */
export class Utterances {
  private readonly state: Document<State>;
  private readonly transcript: Transcript;

  constructor(
    private readonly session: Session,
    arena: Arena,
    private readonly emit: (event: RecognitionEvent) => void,
  ) {
    this.state = new Document(arena, STATE_BYTES, this.emptyState(0, 0, 0));
    this.transcript = new Transcript(arena, emit);
  }

  get graph(): WordGraph {
    return this.state.value.graph;
  }

  begin(frame: number): void {
    const { index, nextId } = this.state.value;
    this.state.value = this.emptyState(index, nextId, frame);
  }

  /** Where the last word ends, provisional or not; undefined if the utterance has none. */
  speechEndFrame(): number | undefined {
    return this.provisionalSteps().at(-1)?.endFrame ?? this.state.value.speechEndFrame;
  }

  showProvisional(): void {
    this.transcript.showProvisional(this.provisionalWords());
  }

  /** Searches up to a word end of the forward pass, and cuts the utterance if it has grown too long. */
  addBlock(blockIndex: number, wordEnd: number): void {
    const { engine, settings } = this.session;
    const { graph, substitutes } = this.grow(wordEnd, false);
    const paths = new BestPaths(graph);
    const endFrame = endOf(graph).frame;
    const isTooLong = endFrame - startOf(graph).frame >= engine.framesIn(settings.maxUtteranceMs);
    const lastCutFrame = endFrame - engine.framesIn(CUT_MARGIN_MS);
    const firstCutFrame = Math.max(
      this.state.value.stableFrame,
      endFrame - engine.framesIn(settings.maxUtteranceMs) / 2,
    );
    const cut = isTooLong ? chooseCut(paths.steps, firstCutFrame, lastCutFrame) : undefined;
    if (!cut) {
      this.replaceGraph(blockIndex, graph, substitutes);
      this.settle(paths);
      return;
    }
    const [head, tail] = cutAt(graph, cut.arc.to);
    const tailWords = this.wording(graph).wordsOf(paths.steps.slice(paths.steps.indexOf(cut) + 1));
    this.replaceGraph(blockIndex, head, substitutes);
    this.conclude(this.wording(graph), tailWords);
    this.replaceGraph(blockIndex, tail, new Map());
    this.settle(new BestPaths(tail));
  }

  /** Searches the last block, and returns where the utterance's last word ends. */
  finish(blockIndex: number, wordEnd: number): number | undefined {
    const { graph, substitutes } = this.grow(wordEnd, true);
    this.replaceGraph(blockIndex, graph, substitutes);
    this.conclude(this.wording(graph), []);
    return lastWordEndFrame(new BestPaths(graph).steps);
  }

  private grow(
    wordEnd: number,
    endsUtterance: boolean,
  ): { graph: WordGraph; substitutes: ReadonlyMap<number, number> } {
    const state = this.state.value;
    if (this.session.forward.frameOf(wordEnd) <= endOf(state.graph).frame) {
      return { graph: state.graph, substitutes: new Map() };
    }
    let { nextId } = state;
    const block = { wordEnd, endsUtterance, floorFrame: state.floorFrame };
    const extension = extendGraph(this.session, state.graph, block, () => nextId++);
    this.state.value = { ...state, nextId };
    const graph = prune(splice(state.graph, extension), this.session.tuning.graph.beam, MAX_ARCS);
    return { graph, substitutes: extension.substitutes };
  }

  private replaceGraph(block: number, graph: WordGraph, substitutes: ReadonlyMap<number, number>): void {
    const { engine, settings } = this.session;
    const state = this.state.value;
    if (settings.graph && graph !== state.graph) {
      const diff = diffGraphs(state.graph, graph, substitutes, (frame) => engine.secondsAt(frame));
      this.emit({ type: 'graph', utterance: state.index, block, ...diff });
    }
    this.state.value = { ...state, graph };
  }

  /** Later blocks join the graph at or after the floor, so the words that all those nodes agree on are stable. */
  private settle(paths: BestPaths): void {
    const state = this.state.value;
    const floorFrame = Math.max(state.floorFrame, nextFloorFrame(this.session, paths));
    const stableFrame = Math.max(state.stableFrame, paths.agreementFrame(floorFrame));
    const wording = this.wording(paths.graph);
    const open = paths.steps.filter(({ startFrame }) => startFrame >= state.stableFrame);
    const newlyStable = wording.wordsOf(open.filter(({ endFrame }) => endFrame <= stableFrame));
    const searched = wording.wordsOf(open.filter(({ endFrame }) => endFrame > stableFrame));
    const stableWords = [...state.stableWords, ...newlyStable];
    this.state.value = {
      ...state,
      floorFrame,
      stableFrame,
      stableWords,
      speechEndFrame: lastWordEndFrame(paths.steps),
    };
    this.transcript.update(newlyStable, searched, this.provisionalWords());
  }

  /** Makes the whole best path stable, reports the utterance, and starts the next one at the graph's end. */
  private conclude(wording: Wording, following: readonly Word[]): void {
    const { index, nextId, graph, floorFrame, stableFrame, stableWords } = this.state.value;
    const rest = wording.wordsOf(new BestPaths(graph).steps.filter(({ startFrame }) => startFrame >= stableFrame));
    const words = [...stableWords, ...rest];
    this.transcript.update(rest, following, []);
    if (words.length > 0) {
      const alternatives = wording.alternativesTo(words, graph, this.session.settings.alternatives);
      this.emit({ type: 'utterance', index, text: textOf(words), words, alternatives });
    }
    const next = this.emptyState(index + 1, nextId, endOf(graph).frame);
    this.state.value = { ...next, floorFrame: Math.max(floorFrame, next.floorFrame) };
  }

  private provisionalSteps(): { word: string; startFrame: number; endFrame: number }[] {
    const { engine, forward, activity } = this.session;
    const graphEndFrame = endOf(this.graph).frame;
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

  private wording(graph: WordGraph): Wording {
    return new Wording(this.session.engine, graph, this.session.tuning.graph.posteriorScale);
  }

  private emptyState(index: number, id: number, frame: number): State {
    const { words, language } = this.session.engine;
    const before = { pronunciation: words.lexicon.firstFiller, history: language.sentenceStart };
    const graph = { nodes: [{ id, frame, ...before, nextWord: NO_WORD, rightContext: NO_WORD }], arcs: [] };
    return { index, nextId: id + 1, graph, floorFrame: frame, stableFrame: frame, stableWords: [] };
  }
}

function lastWordEndFrame(steps: readonly Step[]): number | undefined {
  return steps.findLast(({ arc }) => arc.word !== null)?.endFrame;
}

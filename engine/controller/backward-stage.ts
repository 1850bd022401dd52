import type { Block } from '../decoding/block.js';
import type { SessionDecoder } from '../decoding/block-decoder.js';
import type { Decode } from '../decoding/open-utterance.js';
import {
  emptyUtterance,
  firstGraphOf,
  isWord,
  MAX_GRAPH_ARCS,
  type OpenUtterance,
  type Revision,
  splitUtterance,
} from '../decoding/open-utterance.js';
import type { Window } from '../decoding/window.js';
import type { Arena } from '../memory/arena.js';
import { Document } from '../memory/document.js';
import type { FrameClock } from '../model/frame-clock.js';
import { diffGraphs } from '../search/graph/diff.js';
import { BestPaths } from '../search/graph/path-scores.js';
import { endOf, startOf, type WordGraph } from '../search/graph/word-graph.js';
import { unitSpans } from '../speakers/units.js';
import type { PrintMaker } from '../speakers/voice-prints.js';
import type { SentenceCase } from '../text/casing/sentence-case.js';
import { startOfForm, textOf } from '../text/itn/forms.js';
import { type Language, languageFor } from '../text/language.js';
import type { Word } from '../text/utterance.js';
import { clientGraphOf, wholeGraphOf } from './client-graph.js';
import type { StageEvent } from './events.js';
import { chooseCutFrame } from './forced-cut.js';
import type { Settings } from './settings.js';
import { WordReader } from './word-reader.js';

/** Room for each arc with a node of its own, and for a second graph and the words of the longest utterance. */
const STATE_BYTES = MAX_GRAPH_ARCS * 200 + 300_000;

interface State {
  /** Counts the graphs that have had arcs. */
  readonly index: number;
  readonly nextId: number;
  readonly utterance: OpenUtterance;
  /** What the client's graph shows in its place, until the utterance has had a block that counts. */
  readonly preview?: OpenUtterance;
  /** The words of the best path up to the window's `stableFrame`, as the client has them. */
  readonly stableWords: readonly Word[];
  /** The words up to this time have their voice prints. */
  readonly printedSeconds: number;
}

/** Keeps a session's current utterance from block to block, and reports what follows from each. */
export class BackwardStage {
  private readonly stored: Document<State>;

  constructor(
    arena: Arena,
    private readonly clock: FrameClock,
    readonly decoder: SessionDecoder,
    private readonly settings: Settings,
    private readonly language: Language,
    private readonly emit: (event: StageEvent) => void,
    private readonly sentenceCase?: SentenceCase,
  ) {
    this.stored = new Document(arena, STATE_BYTES, this.emptyState(0, 0, 0));
  }

  get graph(): WordGraph {
    const { utterance, preview = utterance } = this.stored.value;
    return wholeGraphOf(preview);
  }

  get window(): Window {
    return this.stored.value.utterance.window;
  }

  begin(frame: number): void {
    const { index, nextId } = this.stored.value;
    this.stored.value = this.emptyState(index, nextId, frame);
  }

  /** Reports a block's words and graph, and keeps nothing that could change a later word. */
  addPreview(block: Block, decode: Decode): void {
    const old = this.stored.value;
    let { nextId } = old;
    const { utterance: preview } = decode(old.utterance, () => nextId++);
    if (this.settings.graph) this.stored.value = { ...old, nextId, preview };
    this.reportGraph(old.index, block, old.preview ?? old.utterance, { utterance: preview, substitutes: new Map() });
    this.reportPreview(preview, block.endFrame);
  }

  /** Reports the words of a block that is not due, and keeps nothing. Those that end after `sureFrame` may be cut off. */
  preview(decode: Decode, sureFrame: number): void {
    let { utterance, nextId } = this.stored.value;
    this.reportPreview(decode(utterance, () => nextId++).utterance, sureFrame);
  }

  /** Decodes a block if it has new audio, and reports the utterance if the block ends it or it has to be cut. */
  addBlock(block: Block, decode?: Decode, unitsOf?: PrintMaker): void {
    // The session's next chunks may interrupt, and bring other settings.
    const settings = { ...this.settings };
    const { endsUtterance } = block;
    const old = this.stored.value;
    let { nextId } = old;
    const newId = (): number => nextId++;
    const revision = decode?.(old.utterance, newId) ?? { utterance: old.utterance, substitutes: new Map() };
    const { utterance } = revision;
    const { steps } = new BestPaths(utterance.graph);
    const reader = new WordReader(this.clock, utterance, this.sentenceCase);
    const words = [
      ...old.stableWords,
      ...reader.wordsOf(
        steps.filter((step) => step.startFrame >= old.utterance.window.stableFrame),
        old.stableWords.at(-1),
      ),
    ];
    const countBefore = (frame: number): number =>
      steps.filter((step) => isWord(step) && step.endFrame <= frame).length;

    const cutFrame = endsUtterance
      ? undefined
      : chooseCutFrame(
          utterance,
          this.clock,
          settings.maxUtteranceMs,
          utterance.language ? languageFor(utterance.language) : this.language,
        );
    const [head, tail] = cutFrame === undefined ? [revision] : splitUtterance(revision, cutFrame, newId);
    const finishedCount = endsUtterance ? words.length : countBefore(cutFrame ?? 0);
    const stableCount = Math.max(finishedCount, countBefore(utterance.window.stableFrame));
    const isFinished = endsUtterance || tail !== undefined;
    const units = unitsOf?.(unitSpans(words, old.printedSeconds, isFinished));
    this.stored.value = {
      printedSeconds: units?.at(-1)?.end ?? old.printedSeconds,
      index: old.index + Number(isFinished),
      nextId,
      utterance: tail ?? (isFinished ? emptyUtterance(endOf(firstGraphOf(utterance))) : utterance),
      stableWords: words.slice(finishedCount, stableCount),
    };

    const endLogOdds = endsUtterance ? this.decoder.endUtterance(old.utterance, utterance, block, words) : 0;
    this.reportGraph(old.index, block, old.preview ?? old.utterance, head);
    const newlyStable = words.slice(old.stableWords.length, stableCount);
    this.emit({
      type: 'searched',
      index: old.index,
      units,
      newlyStable,
      words: words.slice(stableCount),
      end: this.clock.secondsAt(block.endFrame),
      finishedCount,
      isEnded: endsUtterance,
      endLogOdds,
      language: utterance.language,
    });
    if (finishedCount > 0) {
      const finished = words.slice(0, finishedCount);
      const alternatives = reader.alternativesTo(finished, head.utterance.graph, settings.alternatives);
      this.emit({ type: 'utterance', index: old.index, text: textOf(finished), words: finished, alternatives });
    }
    if (tail) {
      const empty = emptyUtterance(startOf(tail.graph));
      this.reportGraph(old.index + 1, block, empty, { utterance: tail, substitutes: new Map() });
    }
  }

  private reportPreview(preview: OpenUtterance, sureFrame: number): void {
    const open = new BestPaths(preview.graph).steps.filter((step) => step.startFrame >= this.window.stableFrame);
    const all = new WordReader(this.clock, preview, this.sentenceCase).wordsOf(
      open,
      this.stored.value.stableWords.at(-1),
    );
    const cut = all.findIndex(({ end }) => end > this.clock.secondsAt(sureFrame));
    const words = cut < 0 ? all : all.slice(0, startOfForm(all, cut));
    const end = all[words.length]?.start ?? this.clock.secondsAt(sureFrame);
    this.emit({ type: 'previewed', words, end, language: preview.language });
  }

  private reportGraph(index: number, block: Block, before: OpenUtterance, { utterance, substitutes }: Revision): void {
    if (!this.settings.graph || utterance === before) return;
    const diff = diffGraphs(clientGraphOf(before), clientGraphOf(utterance), substitutes, this.clock);
    this.emit({ type: 'graph', utterance: index, block: block.index, ...diff });
  }

  private emptyState(index: number, id: number, frame: number): State {
    const utterance = emptyUtterance(this.decoder.startNode(id, frame));
    return { index, nextId: id + 1, utterance, stableWords: [], printedSeconds: this.clock.secondsAt(frame) };
  }
}

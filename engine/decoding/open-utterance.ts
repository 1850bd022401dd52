import type { FrameClock } from '../model/frame-clock.js';
import { BestPaths } from '../search/graph/path-scores.js';
import { redirect } from '../search/graph/splice.js';
import type { ScoredGraph } from '../search/graph/word-graph.js';
import { connect, endOf, type GraphNode, type Step, startOf, type WordGraph } from '../search/graph/word-graph.js';
import { formOf, inPlainWords } from '../text/itn/forms.js';
import type { DecodedWord } from './n-best-graph.js';
import { LONGEST_WORD_MS, openWindow, type PathWord, type Window, windowAfterCut } from './window.js';

/** No decoder's graph of an utterance has more. */
export const MAX_GRAPH_ARCS = 2500;

/** What is known of the utterance in progress. Its words are the best path of `graph`. */
export interface OpenUtterance extends ScoredGraph {
  /** The backward pass's hypotheses, where a later pass has the last word. The two graphs share their first and last nodes. */
  readonly lattice?: ScoredGraph;
  readonly window: Window;
  /** The code of the last block's language, where the decoder knows several. */
  readonly language?: string;
}

/** An utterance after a block, and which of its earlier nodes gave way to which new ones. */
export interface Revision {
  readonly utterance: OpenUtterance;
  readonly substitutes: ReadonlyMap<number, number>;
}

/** Extends the utterance's graph by a block, and moves its window on. */
export type Decode = (utterance: OpenUtterance, newId: () => number) => Revision;

export function emptyUtterance(start: GraphNode): OpenUtterance {
  return { graph: { nodes: [start], arcs: [] }, posteriorScale: 1, window: openWindow(start.frame) };
}

/** The graph whose nodes the next block's search joins, and at one of which a cut has to lie. */
export function firstGraphOf({ graph, lattice }: OpenUtterance): WordGraph {
  return lattice?.graph ?? graph;
}

export function isWord({ arc }: Step): boolean {
  return arc.word !== null;
}

export function timedWords(steps: readonly Step[]): PathWord[] {
  return steps
    .filter(isWord)
    .map(({ arc, startFrame, endFrame }) => ({ startFrame, endFrame, continuesForm: arc.written === '' }));
}

/**
 * Words that are written as one settle together, so the start of a long form, such as a telephone number with its
 * pauses, would still be open when the window had moved past it, and be lost. The gateway joins its words again.
 */
export function withoutLongForms(words: readonly DecodedWord[], clock: FrameClock): DecodedWord[] {
  const starts = [...words.keys()].filter((index) => index === 0 || words[index]?.written !== '');
  return starts.flatMap((start, index) => {
    const form = words.slice(start, starts[index + 1]);
    const [first, last] = [form[0], form.at(-1)];
    const isLong =
      first && last && first !== last && last.endFrame - first.startFrame > clock.framesIn(2 * LONGEST_WORD_MS);
    return isLong ? inPlainWords(form, formOf(first)) : form;
  });
}

/** The node of the graph's best path at a frame, if it has one. */
export function bestNodeAt(graph: WordGraph, frame: number): GraphNode | undefined {
  const step = new BestPaths(graph).steps.find(({ endFrame }) => endFrame === frame);
  return frame === startOf(graph).frame ? startOf(graph) : graph.nodes.find(({ id }) => id === step?.arc.to);
}

/** The step of the lattice's best path that can be made to end at a frame: it does already, or it is silence. */
export function stepEndingAt(latticeSteps: readonly Step[], frame: number): Step | undefined {
  const step = latticeSteps.find(({ endFrame }) => endFrame >= frame);
  return step?.endFrame === frame || step?.arc.word === null ? step : undefined;
}

/** The lattice with a node of its best path at a frame, for which a silence may have to be divided. */
function withNodeAt(lattice: WordGraph, frame: number, newId: () => number): WordGraph {
  const step = stepEndingAt(new BestPaths(lattice).steps, frame);
  const after = lattice.nodes.find(({ id }) => id === step?.arc.to);
  if (!step || !after || after.frame === frame) return lattice;
  const node = { ...after, id: newId(), frame };
  const halves = [
    { ...step.arc, id: newId(), to: node.id },
    { ...step.arc, id: newId(), from: node.id, logProb: 0 },
  ];
  const others = lattice.arcs.filter((arc) => arc !== step.arc);
  return connect([...lattice.nodes, node], [...others, ...halves], startOf(lattice).id, endOf(lattice).id);
}

/** Splits an utterance at a word boundary of its best path that has a `stepEndingAt`. */
export function splitUtterance(
  { utterance, substitutes }: Revision,
  frame: number,
  newId: () => number,
): [head: Revision, tail: OpenUtterance] {
  const { graph, lattice, window } = utterance;
  const first = withNodeAt(firstGraphOf(utterance), frame, newId);
  const cut = bestNodeAt(first, frame) ?? endOf(first);
  const laterCut = lattice && bestNodeAt(graph, frame);
  const merged = new Map(laterCut && [[laterCut.id, cut.id]]);
  const between = (start: GraphNode, end: GraphNode): OpenUtterance => {
    const part = connect(first.nodes, first.arcs, start.id, end.id);
    if (!lattice) return { ...utterance, graph: part };
    const later = connect([...graph.nodes, cut], redirect(graph.arcs, merged), start.id, end.id);
    return { ...utterance, graph: later, lattice: { ...lattice, graph: part } };
  };
  const tail = { ...between(cut, endOf(first)), window: windowAfterCut(window, frame) };
  return [{ utterance: between(startOf(first), cut), substitutes: new Map([...substitutes, ...merged]) }, tail];
}

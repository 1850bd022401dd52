/** How each block's backward pass is fitted to the graph that the blocks before it built. */
import type { SessionSearch } from '../backward/backward-pass.js';
import type { Engine } from '../engine.js';
import type { ActivityDetector } from '../features/activity.js';
import { liesMostlyAfter } from '../forward/forward-pass.js';
import { BestPaths } from '../graph/path-scores.js';
import type { Extension } from '../graph/splice.js';
import { endOf, framesById, type GraphArc, type GraphNode, startOf, type WordGraph } from '../graph/word-graph.js';
import { NO_WORD } from '../lexicon/layout.js';
import type { Settings } from '../settings.js';

/** A block's overlaps stretch by up to this much to take in a whole word, and so does its unsearched end. */
export const LONGEST_WORD_MS = 1000;

export interface Block {
  /** The id of the forward pass's best word end where the block stops. */
  readonly wordEnd: number;
  readonly endsUtterance: boolean;
  /** How far back its search may run. */
  readonly floorFrame: number;
}

export interface Session extends SessionSearch {
  readonly engine: Engine;
  readonly settings: Settings;
  readonly activity: ActivityDetector;
}

/** Where the next block's partial overlap begins. It holds the start of a word of the best path, if one is near enough. */
export function nextFloorFrame({ engine, settings }: Session, paths: BestPaths): number {
  const reducedFrame = endOf(paths.graph).frame - engine.framesIn(settings.fullOverlapMs);
  const floorFrame = reducedFrame - engine.framesIn(settings.partialOverlapMs);
  const lastWord = paths.steps.findLast(({ arc, startFrame }) => arc.word !== null && startFrame <= reducedFrame);
  const boundaryFrame = lastWord?.startFrame ?? floorFrame;
  const stretchedFrame = Math.max(Math.min(floorFrame, boundaryFrame), floorFrame - engine.framesIn(LONGEST_WORD_MS));
  return Math.max(stretchedFrame, startOf(paths.graph).frame);
}

/** What a block adds to the graph. Words that the search heard in steady sound count as noise. */
export function extendGraph(session: Session, graph: WordGraph, block: Block, newId: () => number): Extension {
  const extension = searchBlock(session, graph, block, newId);
  const frameOf = framesById([...graph.nodes, ...extension.nodes]);
  const isNoise = ({ from, to }: GraphArc): boolean => session.activity.isSteady(frameOf(from), frameOf(to));
  return { ...extension, arcs: extension.arcs.map((arc) => (isNoise(arc) ? { ...arc, word: null } : arc)) };
}

/** Where the search meets no node of the overlaps, the block follows on from the graph's end instead. */
function searchBlock(session: Session, graph: WordGraph, block: Block, newId: () => number): Extension {
  const { engine, forward, settings } = session;
  const { floorFrame, endsUtterance } = block;
  if (settings.lastPass === 'forward') return followForwardPass(session, graph, block, newId);
  const [start, end] = [startOf(graph), endOf(graph)];
  const reducedFrame = end.frame - engine.framesIn(settings.fullOverlapMs);
  const paths = new BestPaths(graph);
  const joinable = graph.nodes
    .filter((node) => floorFrame <= node.frame && node.frame <= reducedFrame && node !== start)
    .map((node) => ({ node, forwardScore: paths.before(node.id) }));
  const endFrame = forward.frameOf(block.wordEnd);
  const anchor = floorFrame === start.frame ? start : undefined;

  let extension = engine.backward.run(session, { floorFrame, endFrame, endsUtterance, anchor, joinable }, newId);
  if (!extension && floorFrame < end.frame) {
    const window = { floorFrame: end.frame, endFrame, endsUtterance, anchor: end, joinable: [] };
    extension = engine.backward.run(session, window, newId);
  }
  return extension ?? followForwardPass(session, graph, block, newId);
}

/** The last resort, which cannot fail: the forward pass's best path as the only reading. */
function followForwardPass(
  { engine, forward }: Session,
  graph: WordGraph,
  block: Block,
  newId: () => number,
): Extension {
  let last = endOf(graph);
  const nodes: GraphNode[] = [];
  const arcs: GraphArc[] = [];
  for (const segment of forward.pathTo(block.wordEnd, last.frame)) {
    const { pronunciation, history, endFrame } = segment;
    const node = { id: newId(), frame: endFrame, pronunciation, history, nextWord: NO_WORD, rightContext: NO_WORD };
    const word = liesMostlyAfter(segment, last.frame) ? engine.words.textOf(pronunciation) : null;
    arcs.push({ id: newId(), from: last.id, to: node.id, word, logProb: 0 });
    nodes.push(node);
    last = node;
  }
  return { nodes, arcs, end: last.id, substitutes: new Map() };
}

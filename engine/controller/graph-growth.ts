/** How each block's backward pass is fitted to the graph that the blocks before it built. */
import { PROVISIONAL_CONFIDENCE } from '../events.js';
import { liesMostlyAfter } from '../forward/forward-pass.js';
import { BestPaths, prune } from '../graph/path-scores.js';
import { type Extension, splice } from '../graph/splice.js';
import { endOf, framesById, type GraphArc, type GraphNode, startOf, type WordGraph } from '../graph/word-graph.js';
import { NO_WORD } from '../lexicon/layout.js';
import type { Draft, Revision } from './draft.js';
import { refineBlock } from './refinement.js';
import { type Block, LONGEST_WORD_MS, type Session } from './session.js';

export const MAX_LATTICE_ARCS = 2500;

/** Runs the later passes over a block. */
export function addBlock(session: Session, draft: Draft, block: Block, newId: () => number): Revision {
  const { engine, settings, tuning } = session;
  if (block.endFrame <= endOf(draft.lattice).frame) return { draft, substitutes: new Map() };
  const extension = muteSteadySound(block, draft.lattice, searchBlock(session, draft, block, newId));
  const grown = { ...draft, lattice: prune(splice(draft.lattice, extension), tuning.graph.beam, MAX_LATTICE_ARCS) };
  const refiner = settings.quality === 'best' && settings.lastPass === 'all' ? engine.refiner : undefined;
  return {
    draft: refiner ? refineBlock(session, refiner, grown, block, newId) : settle(session, grown),
    substitutes: extension.substitutes,
  };
}

/** Where the search meets no node of the overlaps, the block follows on from the graph's end instead. */
function searchBlock(session: Session, { lattice, floorFrame }: Draft, block: Block, newId: () => number): Extension {
  const { engine, settings, tuning, vocabulary } = session;
  if (settings.lastPass === 'forward') return followForwardPass(session, lattice, block, newId);
  const [start, end] = [startOf(lattice), endOf(lattice)];
  const reducedFrame = end.frame - engine.framesIn(settings.fullOverlapMs);
  const paths = new BestPaths(lattice);
  const joinable = lattice.nodes
    .filter((node) => floorFrame <= node.frame && node.frame <= reducedFrame && node !== start)
    .map((node) => ({ node, forwardScore: paths.before(node.id) }));
  const window = { ...block, floorFrame, vocabulary, anchor: floorFrame === start.frame ? start : undefined, joinable };

  let extension = engine.backward.run(tuning, window, newId);
  if (!extension && floorFrame <= end.frame && end !== start) {
    extension = engine.backward.run(tuning, { ...window, floorFrame: end.frame, anchor: end, joinable: [] }, newId);
  }
  return extension ?? followForwardPass(session, lattice, block, newId);
}

/** The last resort, which cannot fail: the forward pass's best path as the only reading. */
function followForwardPass(
  { engine, vocabulary }: Session,
  lattice: WordGraph,
  block: Block,
  newId: () => number,
): Extension {
  let last = endOf(lattice);
  const nodes: GraphNode[] = [];
  const arcs: GraphArc[] = [];
  for (const segment of block.forwardPath) {
    const { pronunciation, history, endFrame } = segment;
    const node = { id: newId(), frame: endFrame, pronunciation, history, nextWord: NO_WORD, rightContext: NO_WORD };
    const word = liesMostlyAfter(segment, last.frame) ? engine.words.textOf(pronunciation, vocabulary) : null;
    arcs.push({ id: newId(), from: last.id, to: node.id, word, logProb: 0, confidence: PROVISIONAL_CONFIDENCE });
    nodes.push(node);
    last = node;
  }
  return { nodes, arcs, end: last.id, substitutes: new Map() };
}

/** Words that the search heard in steady sound count as noise. */
function muteSteadySound(block: Block, lattice: WordGraph, extension: Extension): Extension {
  const frameOf = framesById([...lattice.nodes, ...extension.nodes]);
  const isSteady = ({ from, to }: GraphArc): boolean => block.isSteady(frameOf(from), frameOf(to));
  return { ...extension, arcs: extension.arcs.map((arc) => (isSteady(arc) ? { ...arc, word: null } : arc)) };
}

/**
 * Places the next block's partial overlap so that it holds the start of a word, if one is near enough.
 * That block joins the graph there or later, so the words that all those nodes agree on are stable.
 */
function settle({ engine, settings }: Session, draft: Draft): Draft {
  const paths = new BestPaths(draft.lattice);
  const reducedFrame = endOf(draft.lattice).frame - engine.framesIn(settings.fullOverlapMs);
  const nominalFrame = reducedFrame - engine.framesIn(settings.partialOverlapMs);
  const lastWord = paths.steps.findLast(({ arc, startFrame }) => arc.word !== null && startFrame <= reducedFrame);
  const wantedFrame = Math.min(nominalFrame, lastWord?.startFrame ?? nominalFrame);
  const floorFrame = Math.max(draft.floorFrame, wantedFrame, nominalFrame - engine.framesIn(LONGEST_WORD_MS));
  const stableFrame = Math.max(draft.stableFrame, paths.agreementFrame(floorFrame));
  return { ...draft, floorFrame, stableFrame, settledFrame: stableFrame };
}

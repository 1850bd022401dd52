/** How each block's window is refined, and which of its words then settle. */
import { BestPaths } from '../graph/path-scores.js';
import { bestReadings } from '../graph/readings.js';
import { connect, endOf, framesById, type Step, startOf, type WordGraph } from '../graph/word-graph.js';
import type { RefinedWord, RefinementRequest, Refiner } from '../refine/refiner.js';
import type { Vocabulary } from '../vocabulary/vocabulary.js';
import { bestNodeAt, type Draft } from './draft.js';
import { type Block, LONGEST_WORD_MS, type Session } from './session.js';
import { extendStrand } from './strand.js';

const PROPOSAL_COUNT = 3;
/** Whatever the full overlap, a window's very last words are too unsure to settle. */
const LEAST_OPEN_MS = 300;
/** The decoder gains from hearing this much more of the settled words than the backward pass needs. */
const CONTEXT_MS = 1000;
/** A word's sound begins a little before its first phone is heard. */
const LEAD_IN_MS = 190;

/** Refines the window that the backward pass has just added to the draft's lattice. */
export function refineBlock(
  session: Session,
  refiner: Refiner,
  draft: Draft,
  block: Block,
  newId: () => number,
): Draft {
  const { lattice, floorFrame, settledFrame } = draft;
  const old = draft.strand ?? { nodes: [startOf(lattice)], arcs: [] };
  const prefix = wordSteps(old).filter(
    ({ startFrame, endFrame }) => startFrame >= floorFrame && endFrame <= settledFrame,
  );
  const readings = refiner.refine({
    prefix: prefix.map(toRefinedWord),
    isFinal: block.endsUtterance,
    proposals: proposalsAfter(lattice, settledFrame),
    listed: session.vocabulary && listedWords(session.vocabulary, draft),
  });

  const punctuated = prefix.at(-1)?.arc;
  const { written } = readings[0].words[prefix.length - 1] ?? {};
  const arcs = old.arcs.map((arc) => (arc === punctuated ? { ...arc, written } : arc));
  const heard = readings.map(({ words, logProb }) => ({
    words: words.slice(prefix.length).filter((word) => !block.isSteady(word.startFrame, word.endFrame)),
    logProb,
  }));
  const from = bestNodeAt(old, settledFrame) ?? startOf(old);
  return settle(session, block, draft, extendStrand({ ...old, arcs }, from, endOf(lattice), heard, newId));
}

/** The words before the full overlap settle. The next window starts at one of them, beyond the partial overlap. */
function settle({ engine, settings }: Session, { heardFrame }: Block, draft: Draft, strand: WordGraph): Draft {
  // A sentence's first few words are a poor prefix, so the next window hears them afresh if it can reach that far.
  const reachMs = settings.fullOverlapMs + settings.partialOverlapMs + 2 * LONGEST_WORD_MS;
  const isYoung = heardFrame - startOf(strand).frame <= engine.framesIn(reachMs);
  if (isYoung && draft.floorFrame === startOf(strand).frame && draft.settledFrame === draft.floorFrame)
    return { ...draft, strand };

  const words = wordSteps(strand);
  const openFrame = heardFrame - engine.framesIn(Math.max(settings.fullOverlapMs, LEAST_OPEN_MS));
  const isWhole = (index: number): boolean => words[index + 1]?.arc.written !== '';
  const last = words.findLastIndex(
    ({ endFrame }, index) => endFrame <= openFrame && endFrame < endOf(strand).frame && isWhole(index),
  );
  const settledFrame = Math.max(draft.settledFrame, words[last]?.endFrame ?? 0);
  const lastWritten = words.findLast(({ endFrame, arc }) => endFrame <= settledFrame && arc.written !== '');
  const stableFrame = Math.max(draft.stableFrame, lastWritten?.startFrame ?? 0);

  const nominalFrame = Math.min(
    openFrame - engine.framesIn(settings.partialOverlapMs + CONTEXT_MS),
    endOf(strand).frame,
  );
  const first = words.findLastIndex((word, index) => word.startFrame <= nominalFrame && isWhole(index - 1));
  const isInReach = words[first]?.startFrame >= nominalFrame - engine.framesIn(LONGEST_WORD_MS);
  const leadInFrame = Math.max(words[first]?.startFrame - engine.framesIn(LEAD_IN_MS), words[first - 1]?.endFrame ?? 0);
  const floorFrame = Math.max(draft.floorFrame, isInReach ? leadInFrame : nominalFrame);
  return { ...draft, strand, floorFrame, stableFrame, settledFrame };
}

function proposalsAfter(lattice: WordGraph, frame: number): string[][] {
  const fork = new BestPaths(lattice).steps.findLast(({ endFrame }) => endFrame <= frame)?.arc.to;
  const rest = connect(lattice.nodes, lattice.arcs, fork ?? startOf(lattice).id, endOf(lattice).id);
  return bestReadings(rest, PROPOSAL_COUNT).map(({ steps }) =>
    steps.flatMap(({ arc, startFrame, endFrame }) =>
      arc.word !== null && startFrame + endFrame > 2 * frame ? arc.word : [],
    ),
  );
}

function listedWords(vocabulary: Vocabulary, draft: Draft): RefinementRequest['listed'] {
  const { lattice, strand, floorFrame, settledFrame } = draft;
  const frameOf = framesById(lattice.nodes);
  const earlier = strand ? wordSteps(strand).filter(({ startFrame }) => startFrame < floorFrame) : [];
  const spotted = lattice.arcs.flatMap(({ word, to }) =>
    word !== null && frameOf(to) > settledFrame && vocabulary.termsOf(word).length > 0 ? word : [],
  );
  return { vocabulary, earlier: earlier.map(({ arc }) => arc.word ?? ''), spotted: [...new Set(spotted)] };
}

function wordSteps(strand: WordGraph): Step[] {
  return new BestPaths(strand).steps.filter(({ arc }) => arc.word !== null);
}

function toRefinedWord({ arc, startFrame, endFrame }: Step): RefinedWord {
  return { word: arc.word ?? '', written: arc.written, startFrame, endFrame, confidence: arc.confidence ?? 1 };
}

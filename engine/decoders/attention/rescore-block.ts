/** What the rescorer is told of a block, and how its answer enters the utterance's graph. */
import type { FrameClock } from '../../model/frame-clock.js';
import type { RescoredWord, Rescorer } from './rescorer.js';
import { BestPaths } from '../../search/graph/path-scores.js';
import { endOf, type Step, startOf, type WordGraph } from '../../search/graph/word-graph.js';
import { startOfForm } from '../../text/itn/forms.js';
import type { Block } from '../../decoding/block.js';
import { bestNodeAt, isWord, type OpenUtterance, withoutLongForms } from '../../decoding/open-utterance.js';
import { extendRescored } from '../../decoding/n-best-graph.js';

/** By how much the two passes may differ on where a word ends. */
const SEAM_FRAMES = 2;

/**
 * The rescored graph after a block. The utterance's lattice has that block already, and its window has yet to slide.
 * The words of the `context` belong to a finished utterance, so nothing that the rescorer does to them counts.
 */
export function rescoreBlock(
  rescorer: Rescorer,
  utterance: OpenUtterance,
  context: readonly RescoredWord[],
  block: Block,
  clock: FrameClock,
  newId: () => number,
): WordGraph {
  const { lattice, window } = utterance;
  const old = utterance.rescored ?? { nodes: [startOf(lattice)], arcs: [] };
  const words = new BestPaths(old).steps.filter(isWord);
  const earlier = words.filter((word) => word.startFrame < window.startFrame);
  const settled = words.filter((word) => word.startFrame >= window.startFrame && word.endFrame <= window.settledFrame);
  const openWords = words.filter((word) => word.endFrame > window.settledFrame);
  const prefix = [...context, ...settled.map(toRescoredWord)];
  const hypotheses = rescorer.rescore({
    prefix,
    isPrefixFinal: settled.length === 0,
    earlier: earlier.map(toRescoredWord),
    isFinal: block.endsUtterance && !block.isCarriedOver,
    graph: { lattice, posteriorScale: block.tuning.graph.posteriorScale, openWords: openWords.map(toRescoredWord) },
    vocabulary: block.vocabulary,
  });

  const punctuated = settled.at(-1)?.arc;
  const written = hypotheses[0]?.words[prefix.length - 1]?.written;
  const arcs = old.arcs.map((arc) => (arc === punctuated ? { ...arc, written } : arc));
  const open = hypotheses.map(({ words, logProb }) => ({
    words: ownWords(withoutLongForms(words.slice(prefix.length), clock), startOf(lattice).frame, block),
    logProb,
  }));
  const from = bestNodeAt(old, window.settledFrame) ?? startOf(old);
  return extendRescored({ ...old, arcs }, from, endOf(lattice), open, newId);
}

/** The forward pass may have cut inside a word. All of that word then goes to the later utterance. */
function ownWords(words: readonly RescoredWord[], utteranceFrame: number, block: Block): RescoredWord[] {
  const lastFrame = block.isCarriedOver ? block.endFrame + SEAM_FRAMES : Number.POSITIVE_INFINITY;
  const left = words.findIndex(({ endFrame }) => endFrame > lastFrame);
  return words
    .slice(0, left < 0 ? undefined : startOfForm(words, left))
    .map((word) => ({ ...word, startFrame: Math.max(word.startFrame, utteranceFrame) }))
    .filter((word) => !block.isNonSpeech(word.startFrame, word.endFrame));
}

export function toRescoredWord({ arc, startFrame, endFrame }: Step): RescoredWord {
  return { word: arc.word ?? '', written: arc.written, startFrame, endFrame, confidence: arc.confidence ?? 1 };
}

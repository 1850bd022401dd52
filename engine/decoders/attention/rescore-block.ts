/** What the rescorer is told of a block, and how its answer enters the utterance's graph. */

import type { Block } from '../../decoding/block.js';
import type { DecodedWord } from '../../decoding/n-best-graph.js';
import { extendByNBest, NO_CONTEXT, toDecodedWord } from '../../decoding/n-best-graph.js';
import { bestNodeAt, isWord, type OpenUtterance, withoutLongForms } from '../../decoding/open-utterance.js';
import type { FrameClock } from '../../model/frame-clock.js';
import { BestPaths } from '../../search/graph/path-scores.js';
import type { ScoredGraph } from '../../search/graph/word-graph.js';
import { endOf, startOf, type WordGraph } from '../../search/graph/word-graph.js';
import { startOfForm } from '../../text/itn/forms.js';
import type { Language } from '../../text/language.js';
import type { AttentionRescorer } from './attention-rescorer.js';

/** By how much the two passes may differ on where a word ends. */
const SEAM_FRAMES = 2;

export interface BlockToRescore {
  readonly block: Block;
  /** It has the block already. */
  readonly lattice?: ScoredGraph;
  /** These belong to a finished utterance, so nothing that the rescorer does to them counts. */
  readonly context: readonly DecodedWord[];
  readonly language: Language;
}

/** The utterance's graph after a block. */
export function rescoreBlock(
  rescorer: AttentionRescorer,
  { graph: old, window }: OpenUtterance,
  { block, lattice, context, language }: BlockToRescore,
  clock: FrameClock,
  newId: () => number,
): WordGraph {
  const words = new BestPaths(old).steps.filter(isWord);
  const earlier = words.filter((word) => word.startFrame < window.startFrame);
  const settled = words.filter((word) => word.startFrame >= window.startFrame && word.endFrame <= window.settledFrame);
  const openWords = words.filter((word) => word.endFrame > window.settledFrame);
  const prefix = [...context, ...settled.map(toDecodedWord)];
  const hypotheses = rescorer.rescore({
    prefix,
    isPrefixFinal: settled.length === 0,
    earlier: earlier.map(toDecodedWord),
    isFinal: block.endsUtterance && !block.isCarriedOver,
    graph: { lattice, openWords: openWords.map(toDecodedWord) },
    vocabulary: block.vocabulary,
    language,
  });

  const punctuated = settled.at(-1)?.arc;
  const written = hypotheses[0]?.words[prefix.length - 1]?.written;
  const arcs = old.arcs.map((arc) => (arc === punctuated ? { ...arc, written } : arc));
  const open = hypotheses.map(({ words, logProb }) => ({
    words: ownWords(withoutLongForms(words.slice(prefix.length), clock), startOf(old).frame, block),
    logProb,
  }));
  const from = bestNodeAt(old, window.settledFrame) ?? startOf(old);
  const end = lattice ? endOf(lattice.graph) : { id: newId(), frame: block.endFrame, ...NO_CONTEXT };
  return extendByNBest({ ...old, arcs }, from, end, open, newId);
}

/** The forward pass may have cut inside a word. All of that word then goes to the later utterance. */
function ownWords(words: readonly DecodedWord[], utteranceFrame: number, block: Block): DecodedWord[] {
  const lastFrame = block.isCarriedOver ? block.endFrame + SEAM_FRAMES : Number.POSITIVE_INFINITY;
  const left = words.findIndex(({ endFrame }) => endFrame > lastFrame);
  return words
    .slice(0, left < 0 ? undefined : startOfForm(words, left))
    .map((word) => ({ ...word, startFrame: Math.max(word.startFrame, utteranceFrame) }))
    .filter((word) => !block.isNonSpeech(word.startFrame, word.endFrame));
}

import { loadSearchKernels, type SearchKernels, Unigram, Workspace } from '../kernels/search.js';
import { type LanguageShape, loadLanguageModel } from '../language/compile.js';
import { NO_WORD } from '../lexicon/layout.js';
import type { Arena } from '../memory/arena.js';
import type { Address, Heap } from '../memory/heap.js';
import type { Bundle } from '../model/bundle.js';

/** For a word that the language model lacks: about that of the rarest that it has. */
const UNLISTED_LOG_PROB = -15;

/** The search's language model, for text in which any word may be `NO_WORD`. */
export class Trigram {
  readonly sentenceStart: number;
  private readonly heap: Heap;
  private readonly unigrams: Address;
  private readonly kernels: SearchKernels;

  constructor(arena: Arena, bundle: Bundle<{ language: LanguageShape }>) {
    const language = loadLanguageModel(arena, bundle);
    this.sentenceStart = language.sentenceStart;
    this.heap = arena.heap;
    this.unigrams = language.unigrams;
    this.kernels = loadSearchKernels(arena.heap);
    this.kernels.bindWorkspace(arena.record(Workspace, { languageModel: language.address }).address);
  }

  logProb(first: number, second: number, word: number): number {
    if (word === NO_WORD) return UNLISTED_LOG_PROB;
    if (second === NO_WORD) return Unigram.at(this.heap, this.unigrams, word).logProb;
    return Math.max(UNLISTED_LOG_PROB, this.kernels.trigramLogProb(first, second, word));
  }
}

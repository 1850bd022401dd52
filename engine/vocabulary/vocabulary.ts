import { NO_WORD, Pronunciation } from '../kernels/layouts/lexicon.js';
import { FIRST_HOTWORD, VocabularyArc, VocabularyHeader, VocabularyState } from '../kernels/layouts/vocabulary.js';
import type { Address, Heap } from '../memory/heap.js';
import type { View } from '../memory/layout.js';
import { isPronounced, type Term } from './terms.js';

export interface HotwordArc {
  readonly term: Term;
  readonly to: number;
  readonly logProb: number;
}

const NO_ARCS: readonly HotwordArc[] = [];

/** One thread's view of a compiled vocabulary in the shared memory. */
export class Vocabulary {
  /** Whether all other speech is `[unk]`. If not, the entries are only likelier. */
  readonly isRestricted: boolean;
  /** Whether the language model has all of its words. */
  readonly isAllInModel: boolean;
  private readonly header: View<typeof VocabularyHeader>;
  private readonly terms: readonly Term[];
  private readonly termsByWord = new Map<string, Term[]>();
  private readonly arcsByState = new Map<number, Map<string, HotwordArc[]>>();
  private readonly sortedWordsByState = new Map<number, string[]>();

  constructor(
    private readonly heap: Heap,
    readonly address: Address,
  ) {
    this.header = VocabularyHeader.at(heap, address);
    this.isRestricted = this.header.isRestricted !== 0;
    const text = heap.bytes(address + this.header.terms, this.header.termBytes).slice();
    this.terms = JSON.parse(new TextDecoder().decode(text));
    this.isAllInModel = this.terms.every(({ number }) => number !== NO_WORD);
    for (const term of this.terms) append(this.termsByWord, term.word, term);
  }

  has(word: string): boolean {
    return this.termsByWord.has(word);
  }

  /** One for each spelling of the word that has phones. The "25" of another language is not how English says it. */
  termsOf(word: string): readonly Term[] {
    return this.termsByWord.get(word)?.filter(isPronounced) ?? [];
  }

  pronunciationsOf(word: string): Uint8Array[] {
    const all = this.termsOf(word).flatMap(({ pronunciations }) => pronunciations);
    return [...new Map(all.map((phones) => [phones.join(), phones])).values()].map((phones) => new Uint8Array(phones));
  }

  /** The word that one of the vocabulary's pronunciations says. */
  textOf(pronunciation: number): string {
    const { word } = Pronunciation.at(
      this.heap,
      this.address + this.header.pronunciations,
      pronunciation - FIRST_HOTWORD,
    );
    return this.terms[this.arcAt(word - FIRST_HOTWORD).term].word;
  }

  /** Whether a path whose last word is this has begun an entry, and cannot end yet. */
  isMidEntry(word: number): boolean {
    return word >= FIRST_HOTWORD && !this.isFinal(this.arcAt(word - FIRST_HOTWORD).to);
  }

  isFinal(state: number): boolean {
    return this.stateAt(state).isFinal !== 0;
  }

  arcsFor(state: number, word: string): readonly HotwordArc[] {
    return this.arcsFrom(state).get(word) ?? NO_ARCS;
  }

  /** By their words. */
  arcsFrom(state: number): ReadonlyMap<string, readonly HotwordArc[]> {
    let arcs = this.arcsByState.get(state);
    if (arcs) return arcs;
    arcs = new Map();
    const { firstArc, endArc } = this.stateAt(state);
    for (let index = firstArc; index < endArc; index++) {
      const { term, to, logProb } = this.arcAt(index);
      append(arcs, this.terms[term].word, { term: this.terms[term], to, logProb });
    }
    this.arcsByState.set(state, arcs);
    return arcs;
  }

  /** Of the words of a state's arcs that start with these letters, the first so many in the alphabet. */
  wordsFrom(state: number, letters: string, count: number): string[] {
    const words = this.sortedWordsByState.get(state) ?? [...this.arcsFrom(state).keys()].sort();
    this.sortedWordsByState.set(state, words);
    let [first, end] = [0, words.length];
    while (first < end) {
      const middle = (first + end) >>> 1;
      if (words[middle] < letters) first = middle + 1;
      else end = middle;
    }
    return words.slice(first, first + count).filter((word) => word.startsWith(letters));
  }

  private stateAt(index: number): View<typeof VocabularyState> {
    return VocabularyState.at(this.heap, this.address + this.header.states, index);
  }

  private arcAt(index: number): View<typeof VocabularyArc> {
    return VocabularyArc.at(this.heap, this.address + this.header.arcs, index);
  }
}

function append<Item>(lists: Map<string, Item[]>, key: string, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

import { BLANK } from '../acoustic/neural/config.js';
import type { Heap } from '../memory/heap.js';
import { Layout } from '../memory/layout.js';
import type { Bundle } from '../model/bundle.js';

/** A word of the dictionary. They are sorted by spelling, and one more closes the last one's ranges. */
export const Headword = new Layout({
  /** Where its spelling (UTF-16) starts in the section `dictionary.spellings`. */
  firstLetter: 'i32',
  /** Where its pronunciations start in `dictionary.phones`. A blank follows each. */
  firstPhone: 'i32',
  /** Its number in the language model, or `NO_WORD`. */
  word: 'i32',
});

export interface DictionaryWord {
  readonly word: number;
  readonly pronunciations: readonly Uint8Array[];
}

/** A bundle's whole pronunciation dictionary, which is about twice the size of the lexical trees. */
export class Dictionary {
  private readonly headwords: number;
  private readonly count: number;
  private readonly letters: Uint16Array;
  private readonly phones: Uint8Array;

  constructor(
    private readonly heap: Heap,
    bundle: Bundle<unknown>,
  ) {
    const headwords = bundle.section('dictionary.headwords');
    const phones = bundle.section('dictionary.phones');
    this.headwords = headwords.address;
    this.count = headwords.bytes / Headword.bytes - 1;
    this.letters = heap.u16.subarray(bundle.section('dictionary.spellings').address / Uint16Array.BYTES_PER_ELEMENT);
    this.phones = heap.bytes(phones.address, phones.bytes);
  }

  /** `spelling` is in lower case. */
  find(spelling: string): DictionaryWord | undefined {
    for (let first = 0, end = this.count; first < end; ) {
      const middle = (first + end) >>> 1;
      const order = this.compare(middle, spelling);
      if (order === 0) return this.wordAt(middle);
      if (order < 0) first = middle + 1;
      else end = middle;
    }
    return undefined;
  }

  private compare(index: number, spelling: string): number {
    const { firstLetter } = Headword.at(this.heap, this.headwords, index);
    const length = Headword.at(this.heap, this.headwords, index + 1).firstLetter - firstLetter;
    for (let place = 0; place < Math.min(length, spelling.length); place++) {
      const difference = this.letters[firstLetter + place] - spelling.charCodeAt(place);
      if (difference !== 0) return difference;
    }
    return length - spelling.length;
  }

  private wordAt(index: number): DictionaryWord {
    const { firstPhone, word } = Headword.at(this.heap, this.headwords, index);
    const endPhone = Headword.at(this.heap, this.headwords, index + 1).firstPhone;
    const pronunciations: Uint8Array[] = [];
    for (let first = firstPhone; first < endPhone; ) {
      const end = this.phones.indexOf(BLANK, first);
      pronunciations.push(this.phones.subarray(first, end));
      first = end + 1;
    }
    return { word, pronunciations };
  }
}

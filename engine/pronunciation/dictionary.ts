import { NO_WORD } from '../lexicon/layout.js';
import type { Bundle, Sections } from '../model/bundle.js';

/** For each spelling in lower case, its pronunciations. */
export type Entries = ReadonlyMap<string, readonly (readonly number[])[]>;

export interface DictionaryWord {
  /** Its number in the language model, or `NO_WORD`. */
  readonly word: number;
  readonly pronunciations: readonly Uint8Array[];
}

/** `wordNumbers` gives the language model's number for the spellings that it has. */
export function packDictionary(entries: Entries, wordNumbers: ReadonlyMap<string, number>): Sections {
  const spellings = [...entries.keys()].sort();
  const letters: number[] = [];
  const phones: number[] = [];
  const letterStarts = new Int32Array(spellings.length + 1);
  const phoneStarts = new Int32Array(spellings.length + 1);
  for (const [index, spelling] of spellings.entries()) {
    for (let place = 0; place < spelling.length; place++) letters.push(spelling.charCodeAt(place));
    for (const pronunciation of entries.get(spelling) ?? []) phones.push(pronunciation.length, ...pronunciation);
    letterStarts[index + 1] = letters.length;
    phoneStarts[index + 1] = phones.length;
  }
  return {
    'dictionary.letters': new Uint16Array(letters),
    'dictionary.letterStarts': letterStarts,
    'dictionary.phones': new Uint8Array(phones),
    'dictionary.phoneStarts': phoneStarts,
    'dictionary.words': Int32Array.from(spellings, (spelling) => wordNumbers.get(spelling) ?? NO_WORD),
  };
}

/** A bundle's whole pronunciation dictionary, sorted by spelling. The lexical trees hold only a part of it. */
export class Dictionary {
  /** UTF-16. */
  private readonly letters: Uint16Array;
  private readonly letterStarts: Int32Array;
  /** Each pronunciation follows its length. */
  private readonly phones: Uint8Array;
  private readonly phoneStarts: Int32Array;
  private readonly words: Int32Array;

  constructor(bundle: Bundle<unknown>) {
    this.letters = bundle.array('dictionary.letters', Uint16Array);
    this.letterStarts = bundle.array('dictionary.letterStarts', Int32Array);
    this.phones = bundle.array('dictionary.phones', Uint8Array);
    this.phoneStarts = bundle.array('dictionary.phoneStarts', Int32Array);
    this.words = bundle.array('dictionary.words', Int32Array);
  }

  /** `spelling` is in lower case. */
  find(spelling: string): DictionaryWord | undefined {
    for (let first = 0, end = this.words.length; first < end; ) {
      const middle = (first + end) >>> 1;
      const order = this.compare(middle, spelling);
      if (order === 0) return this.wordAt(middle);
      if (order < 0) first = middle + 1;
      else end = middle;
    }
    return undefined;
  }

  entries(): Map<string, number[][]> {
    return new Map(
      Array.from(this.words, (_, index) => [
        String.fromCharCode(...this.letters.subarray(this.letterStarts[index], this.letterStarts[index + 1])),
        this.wordAt(index).pronunciations.map((phones) => [...phones]),
      ]),
    );
  }

  private compare(index: number, spelling: string): number {
    const firstLetter = this.letterStarts[index];
    const length = this.letterStarts[index + 1] - firstLetter;
    for (let place = 0; place < Math.min(length, spelling.length); place++) {
      const difference = this.letters[firstLetter + place] - spelling.charCodeAt(place);
      if (difference !== 0) return difference;
    }
    return length - spelling.length;
  }

  private wordAt(index: number): DictionaryWord {
    const pronunciations: Uint8Array[] = [];
    for (let place = this.phoneStarts[index]; place < this.phoneStarts[index + 1]; place += this.phones[place] + 1) {
      pronunciations.push(this.phones.subarray(place + 1, place + 1 + this.phones[place]));
    }
    return { word: this.words[index], pronunciations };
  }
}

import { LRUCache } from 'lru-cache';
import { capitalize, type Tokenizer } from '../../../text/tokenizer.js';

const REMEMBERED_WORDS = 10_000;

/** One way to write a word. */
export interface Spelling {
  readonly text: string;
  readonly tokens: readonly number[];
}

/** Turns the graph's words into the decoder's tokens. */
export class Spellings {
  private readonly remembered = new LRUCache<string, readonly [Spelling, Spelling]>({ max: REMEMBERED_WORDS });

  constructor(readonly tokenizer: Tokenizer) {}

  /** As it is given, and with a capital. */
  of(word: string): readonly [plain: Spelling, capitalized: Spelling] {
    const known = this.remembered.get(word);
    if (known) return known;
    const spell = (text: string): Spelling => ({ text, tokens: this.tokenizer.encodeWord(text) });
    const spellings = [spell(word), spell(capitalize(word))] as const;
    this.remembered.set(word, spellings);
    return spellings;
  }

  /** Within a sentence. A name has fewer tokens with its capital than without, or commoner ones. */
  usual(word: string): Spelling {
    const [plain, capitalized] = this.of(word);
    const order = plain.tokens.length - capitalized.tokens.length || plain.tokens[0] - capitalized.tokens[0];
    return order > 0 ? capitalized : plain;
  }

  /** The tokens that are left of a word once `start` has been written, if that is a run of its tokens. */
  restOf(word: string, start: string): readonly number[] | undefined {
    const spelling = this.of(word).find(({ text }) => text.startsWith(start));
    let length = -' '.length;
    for (const [index, token] of spelling?.tokens.entries() ?? []) {
      length += this.tokenizer.texts[token].length;
      if (length === start.length) return spelling?.tokens.slice(index + 1);
    }
    return undefined;
  }
}

import type { Bundle } from '../model/bundle.js';
import { openGains } from '../model/sections/gains.js';
import { SPELLINGS } from '../model/sections/lexicon.js';
import { NgramLookup, NO_ROW } from '../text/ngram-lookup.js';

/** What an adapted model has learnt from its text, for a decoder that has a language model of its own. */
export class Gains {
  private readonly lookup: NgramLookup;

  constructor(bundle: Bundle<unknown>) {
    this.lookup = new NgramLookup(openGains(bundle), SPELLINGS.open(bundle).spellingStarts.length - 1);
  }

  /** That of the longest n-gram of the text that these words end in, or 0. Any of them may be `NO_WORD`. */
  of(words: readonly number[]): number {
    for (let start = 0; start < words.length; start++) {
      const order = words.length - start;
      const row = this.lookup.rowOf(words, start, order);
      if (row !== NO_ROW) return this.lookup.tables[order - 1].logProbs[row];
    }
    return 0;
  }
}

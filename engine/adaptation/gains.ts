import type { Bundle, Sections } from '../model/bundle.js';
import { MAX_ORDER } from '../model/readers/ngram-table.js';
import { NgramLookup, NO_ROW } from './ngram-lookup.js';

/** A new word would otherwise gain without limit. */
const MAX_GAIN = 13;

export interface AdaptationShape {
  /** The share of the user's text in the language model. */
  readonly weight: number;
  /** For each word that the text spells in its own way, that spelling. */
  readonly spellings: Readonly<Record<string, string>>;
}

/** For each n-gram of the user's text, how much likelier the interpolation has made it, as a logarithm. */
export function packGains(base: NgramLookup, own: NgramLookup, weight: number): Sections {
  const sections: Sections = {};
  for (const [index, { words, logProbs }] of own.tables.entries()) {
    const order = index + 1;
    sections[`gains.words${order}`] = words;
    sections[`gains.values${order}`] = logProbs.map((logProb, row) => {
      const ratio = Math.exp(logProb - base.logProb(words, row * order, order)) || 0;
      return Math.min(MAX_GAIN, Math.log1p((ratio * weight) / (1 - weight)));
    });
  }
  return sections;
}

/** What an adapted model has learnt from its text, for a decoder that has a language model of its own. */
export class Gains {
  private readonly lookup: NgramLookup;

  constructor(bundle: Bundle<unknown>) {
    const tables = Array.from({ length: MAX_ORDER }, (_, index) => ({
      words: bundle.array(`gains.words${index + 1}`, Uint32Array),
      logProbs: bundle.array(`gains.values${index + 1}`, Float32Array),
      backoffs: new Float32Array(),
    }));
    this.lookup = new NgramLookup(tables, bundle.array('spellingStarts', Int32Array).length - 1);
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

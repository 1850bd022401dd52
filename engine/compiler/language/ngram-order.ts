import type { NgramTable } from '../../model/sections/ngrams.js';
import { growTable } from '../readers/ngram-table.js';
import type { NgramModel } from '../sources.js';

/** The table with its n-grams of `order` words sorted by first word, then second, and so on. */
export function sortNgrams(table: NgramTable, order: number, wordCount: number): NgramTable {
  const count = table.logProbs.length;
  let rows = new Uint32Array(count).map((_, row) => row);
  for (let column = order - 1; column >= 0; column--) {
    const next = new Uint32Array(wordCount + 1);
    for (let row = 0; row < count; row++) next[table.words[row * order + column] + 1]++;
    for (let word = 0; word < wordCount; word++) next[word + 1] += next[word];
    const sorted = new Uint32Array(count);
    for (let place = 0; place < count; place++) sorted[next[table.words[rows[place] * order + column]]++] = rows[place];
    rows = sorted;
  }
  return {
    words: table.words.map((_, cell) => table.words[rows[Math.floor(cell / order)] * order + (cell % order)]),
    logProbs: table.logProbs.map((_, row) => table.logProbs[rows[row]]),
    backoffs: table.backoffs.map((_, row) => table.backoffs[rows[row]]),
  };
}

/** Orders row `bigram` against the first two words of row `trigram`. */
export function comparePrefix(bigrams: NgramTable, bigram: number, trigrams: NgramTable, trigram: number): number {
  return (
    bigrams.words[2 * bigram] - trigrams.words[3 * trigram] ||
    bigrams.words[2 * bigram + 1] - trigrams.words[3 * trigram + 1]
  );
}

/**
 * Sorts both tables. Pruning can leave a trigram without the bigram that it starts with and is found through;
 * that bigram is added, with the probability that it had by backing off.
 */
export function sortModel(model: NgramModel): NgramModel {
  const { vocabulary, unigrams } = model;
  const bigrams = sortNgrams(model.bigrams, 2, vocabulary.length);
  const trigrams = sortNgrams(model.trigrams, 3, vocabulary.length);
  const count = bigrams.logProbs.length;
  const words: number[] = [];
  const logProbs: number[] = [];
  for (let trigram = 0, bigram = 0; trigram < trigrams.logProbs.length; trigram++) {
    while (bigram < count && comparePrefix(bigrams, bigram, trigrams, trigram) < 0) bigram++;
    const first = trigrams.words[3 * trigram];
    const second = trigrams.words[3 * trigram + 1];
    const isKnown = bigram < count && comparePrefix(bigrams, bigram, trigrams, trigram) === 0;
    if (isKnown || (words.at(-2) === first && words.at(-1) === second)) continue;
    words.push(first, second);
    logProbs.push(unigrams.backoffs[first] + unigrams.logProbs[second]);
  }
  if (words.length === 0) return { ...model, bigrams, trigrams };

  const completed = growTable(bigrams, 2, count + logProbs.length);
  completed.words.set(words, 2 * count);
  completed.logProbs.set(logProbs, count);
  return { ...model, bigrams: sortNgrams(completed, 2, vocabulary.length), trigrams };
}

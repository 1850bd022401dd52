import { Bigram, LOG_PROB_SCALE, Unigram } from '../kernels/layouts/language-model.js';
import type { Bundle } from '../model/bundle.js';
import { NO_ROW } from './ngram-lookup.js';

/** Looks words, pairs and triples up in a bundle's language model, on a thread that has no search kernels. */
export class BundleNgrams {
  private readonly unigrams: DataView;
  private readonly bigrams: DataView;
  private readonly secondWords: Int32Array;
  private readonly thirdWords: Int32Array;
  private readonly trigramLogProbs: Int16Array;

  constructor(bundle: Bundle<unknown>) {
    const viewOf = (name: string): DataView => {
      const { buffer, byteOffset, length } = bundle.array(name, Uint8Array);
      return new DataView(buffer, byteOffset, length);
    };
    this.unigrams = viewOf('unigrams');
    this.bigrams = viewOf('bigrams');
    this.secondWords = bundle.array('bigramWords', Int32Array);
    this.thirdWords = bundle.array('trigramWords', Int32Array);
    this.trigramLogProbs = bundle.array('trigramLogProbs', Int16Array);
  }

  logProb(word: number): number {
    return this.unigrams.getFloat32(word * Unigram.bytes + Unigram.offsetOf('logProb'), true);
  }

  logProbAfter(previous: number, word: number): number {
    const row = this.rowOfPair(previous, word);
    if (row !== NO_ROW) return this.bigramField(row, 'logProb');
    return this.unigrams.getFloat32(previous * Unigram.bytes + Unigram.offsetOf('backoff'), true) + this.logProb(word);
  }

  logProbAfterPair(first: number, second: number, word: number): number {
    const pair = this.rowOfPair(first, second);
    if (pair === NO_ROW) return this.logProbAfter(second, word);
    const row = find(this.thirdWords, this.firstTrigram(pair), this.firstTrigram(pair + 1), word);
    if (row !== NO_ROW) return this.trigramLogProbs[row] / LOG_PROB_SCALE;
    return this.bigramField(pair, 'backoff') + this.logProbAfter(second, word);
  }

  private rowOfPair(first: number, second: number): number {
    return find(this.secondWords, this.firstBigram(first), this.firstBigram(first + 1), second);
  }

  private bigramField(row: number, name: 'logProb' | 'backoff'): number {
    return this.bigrams.getInt16(row * Bigram.bytes + Bigram.offsetOf(name), true) / LOG_PROB_SCALE;
  }

  private firstBigram(word: number): number {
    return this.unigrams.getInt32(word * Unigram.bytes + Unigram.offsetOf('firstBigram'), true);
  }

  private firstTrigram(pair: number): number {
    return this.bigrams.getInt32(pair * Bigram.bytes + Bigram.offsetOf('firstTrigram'), true);
  }
}

/** The row of `word` in a sorted stretch of `words`. */
function find(words: Int32Array, start: number, stop: number, word: number): number {
  for (let first = start, end = stop; first < end; ) {
    const middle = (first + end) >>> 1;
    if (words[middle] === word) return middle;
    if (words[middle] < word) first = middle + 1;
    else end = middle;
  }
  return NO_ROW;
}

import { Bigram, LOG_PROB_SCALE, Unigram } from '../../kernels/layouts/language-model.js';
import type { Bundle } from '../../model/bundle.js';

/** Looks words and pairs up in a bundle's language model, on a thread that has no search kernels. */
export class Bigrams {
  private readonly unigrams: DataView;
  private readonly bigrams: DataView;
  private readonly secondWords: Int32Array;

  constructor(bundle: Bundle<unknown>) {
    const viewOf = (name: string): DataView => {
      const { buffer, byteOffset, length } = bundle.array(name, Uint8Array);
      return new DataView(buffer, byteOffset, length);
    };
    this.unigrams = viewOf('unigrams');
    this.bigrams = viewOf('bigrams');
    this.secondWords = bundle.array('bigramWords', Int32Array);
  }

  logProb(word: number): number {
    return this.unigrams.getFloat32(word * Unigram.bytes + Unigram.offsetOf('logProb'), true);
  }

  logProbAfter(previous: number, word: number): number {
    for (let first = this.firstBigram(previous), end = this.firstBigram(previous + 1); first < end; ) {
      const middle = (first + end) >>> 1;
      if (this.secondWords[middle] === word)
        return this.bigrams.getInt16(middle * Bigram.bytes + Bigram.offsetOf('logProb'), true) / LOG_PROB_SCALE;
      if (this.secondWords[middle] < word) first = middle + 1;
      else end = middle;
    }
    return this.unigrams.getFloat32(previous * Unigram.bytes + Unigram.offsetOf('backoff'), true) + this.logProb(word);
  }

  private firstBigram(word: number): number {
    return this.unigrams.getInt32(word * Unigram.bytes + Unigram.offsetOf('firstBigram'), true);
  }
}

import type { Bundle } from '../model/bundle.js';
import { hashOf, LANGUAGE_NGRAMS, type LanguagesManifest } from '../model/sections/language-ngrams.js';
import { foldCase } from './characters.js';
import { LANGUAGES } from './languages.js';

const WORDS = /[\p{L}\p{M}]+(?:'[\p{L}\p{M}]+)*/gu;
const IN_EVERY_LANGUAGE = ['ok', 'okay'];
/** The table's n-grams are of so many bytes, and start so far apart. A word's first and last have a space beside them. */
const NGRAM_BYTES = 4;
const NGRAM_STRIDE = 3;

const IDENTIFYING = {
  /** An n-gram that a language has is worth its weight and this much, on this scale. */
  presenceWeight: 53,
  weightPerLogOdds: 50,
  /** For a word with a letter that the language lacks. */
  foreignLetterLogOdds: -3,
  /** A capital in mid-sentence may be a name, which says less. */
  nameShare: 0.5,
};

/** The table lacks Maltese, which its articles and letters give away. */
const MALTESE = /[ċġħ]|^(il|l|ta|tal|tat|li|fil|mill|biex|kien|huwa|hija|jekk|dwar)$/;
const MALTESE_LOG_ODDS = { own: 4, share: 0.4 };

/** Tells the language of a text. Its results have log-odds for each of `codes`, of which only the differences count. */
export class LanguageIdentifier {
  readonly codes: readonly string[];
  private readonly byteNames: string;
  private readonly table: ReturnType<typeof LANGUAGE_NGRAMS.open>;
  private readonly alphabets: readonly RegExp[];

  constructor(bundle: Bundle<LanguagesManifest>) {
    ({ codes: this.codes, byteNames: this.byteNames } = bundle.manifest);
    this.table = LANGUAGE_NGRAMS.open(bundle);
    this.alphabets = this.codes.map((code) => {
      const { script, letters } = LANGUAGES[code];
      return new RegExp(`^[${script === 'Latin' ? 'a-z' : ''}${letters}']*$`);
    });
  }

  weighText(text: string): Float64Array {
    const totals = new Float64Array(this.codes.length);
    const seen = new Set(IN_EVERY_LANGUAGE);
    for (const [index, word] of (text.match(WORDS) ?? []).entries()) {
      const folded = foldCase(word);
      if (seen.has(folded)) continue;
      seen.add(folded);
      const share = index > 0 && folded !== word ? IDENTIFYING.nameShare : 1;
      for (const [language, logOdds] of this.weighWord(folded).entries()) totals[language] += share * logOdds;
    }
    return totals;
  }

  private weighWord(word: string): Float64Array {
    const { hashes, languages, weights } = this.table;
    const logOdds = new Float64Array(this.codes.length);
    for (const hash of this.ngramsOf(word).map(hashOf)) {
      for (let at = firstFrom(hashes, hash); hashes[at] === hash; at++) {
        logOdds[languages[at]] += (weights[at] + IDENTIFYING.presenceWeight) / IDENTIFYING.weightPerLogOdds;
      }
    }
    const best = Math.max(...logOdds);
    logOdds[this.codes.indexOf('mt')] = MALTESE.test(word)
      ? best + MALTESE_LOG_ODDS.own * Number(word.length > 2)
      : best * MALTESE_LOG_ODDS.share;
    return logOdds.map((value, at) => value + (this.alphabets[at].test(word) ? 0 : IDENTIFYING.foreignLetterLogOdds));
  }

  private ngramsOf(word: string): string[] {
    const bytes = Array.from(new TextEncoder().encode(word), (byte) => this.byteNames[byte]).join('');
    if (bytes.length <= NGRAM_BYTES) return [` ${bytes} `];
    const ngrams = [`${bytes.slice(-NGRAM_BYTES)} `];
    for (let start = 0; start + NGRAM_BYTES < bytes.length; start += NGRAM_STRIDE) {
      ngrams.push((start === 0 ? ' ' : '') + bytes.slice(start, start + NGRAM_BYTES));
    }
    return ngrams;
  }
}

function firstFrom(sorted: Uint32Array, value: number): number {
  let [first, end] = [0, sorted.length];
  while (first < end) {
    const middle = (first + end) >>> 1;
    if (sorted[middle] < value) first = middle + 1;
    else end = middle;
  }
  return first;
}

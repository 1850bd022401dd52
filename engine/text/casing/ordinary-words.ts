import { NO_WORD } from '../../kernels/layouts/lexicon.js';
import type { Bundle } from '../../model/bundle.js';
import type { SearchManifest } from '../../model/manifest.js';
import { BundleNgrams } from '../bundle-ngrams.js';
import { wordSet } from '../itn/forms.js';
import type { Dictionary } from '../pronunciation/dictionary.js';
import { ARTICLES, BOUNDARY, type NameOdds, NEIGHBOURS, STEPS_PER_LOG_ODDS, SURE_LOG_ODDS } from './name-odds.js';

/** The language model has no capitals, so it is asked how these are used, which are nothing but names. */
const NAMES =
  'david mary sarah michael susan peter lisa kevin google microsoft facebook netflix boeing starbucks paris';
const ACRONYMS = 'uk eu fbi bbc nasa nato hr dna usa ibm';
/** How often a boosted name is taken to be said. Higher gives more capitals, rightly and wrongly. */
const NAME_LOG_PROB = -9;
/** A word is an ordinary one if it is this common, or if it has inflections that are not far rarer than it is. */
const COMMON_LOG_PROB = -8;
const INFLECTION_LOG_SHARE = -4;
const RARE_LOG_PROB = -13;
/** Of a noun's or a verb's uses, at least so many follow an article or a pronoun. */
const LEAST_MARKED_SHARE = 0.12;
const PRONOUNS = wordSet('i he she it we they us who');
/** A smoothed model's unigrams understate the commonest words by this factor. The others are this share of all text. */
const UNDERSTATEMENT = 2.5;
const OTHER_WORDS_SHARE = 0.45;
/** No neighbour's share of a word's uses counts as less. */
const LEAST_SHARE = 1e-5;

/** The share of a word's uses that has each neighbour. */
interface Usage {
  readonly before: readonly number[];
  readonly after: readonly number[];
}

/** Knows from an English language model which names are ordinary words too, and how the two are used. */
export class OrdinaryWords {
  private readonly bigrams: BundleNgrams;
  private readonly sentenceEnd: number;
  private readonly neighbours: { readonly before: readonly number[]; readonly after: readonly number[] };
  private readonly names?: Usage;
  private readonly acronyms?: Usage;

  constructor(
    bundle: Bundle<Pick<SearchManifest, 'language'>>,
    private readonly dictionary: Dictionary,
  ) {
    const { sentenceStart, sentenceEnd } = bundle.manifest.language;
    const numbers = (boundary: number): number[] =>
      NEIGHBOURS.map((word) => (word === BOUNDARY ? boundary : this.numberOf(word)));
    this.bigrams = new BundleNgrams(bundle);
    this.sentenceEnd = sentenceEnd;
    this.neighbours = { before: numbers(sentenceStart), after: numbers(sentenceEnd) };
    this.names = this.meanUsageOf(NAMES);
    this.acronyms = this.meanUsageOf(ACRONYMS);
  }

  /** Undefined unless the spelling is an ordinary word but for its capitals. */
  nameOddsOf(spelling: string): NameOdds | undefined {
    const word = spelling.toLowerCase();
    const isAcronym = /^[A-Z]{2,}$/.test(spelling);
    const named = isAcronym ? this.acronyms : this.names;
    const logProb = this.logProbOf(word);
    if (!named || logProb < RARE_LOG_PROB) return undefined;
    const own = this.usageOf(this.numberOf(word));
    if (logProb < COMMON_LOG_PROB && !this.isInflected(word, own)) return undefined;
    const inSteps = (logOdds: number): number => Math.round(STEPS_PER_LOG_ODDS * logOdds);
    const oddsOn = (side: keyof Usage): number[] =>
      own[side].map((share, place) => {
        // The model's "the us" is the country.
        const isSure = side === 'before' && PRONOUNS.has(word) && ARTICLES.has(NEIGHBOURS[place]);
        return inSteps(isSure ? SURE_LOG_ODDS : Math.log(named[side][place] / share));
      });
    // However rare the word, its context must speak for the name.
    const prior = Math.min(0, NAME_LOG_PROB - logProb);
    return { isAcronym, prior: inSteps(prior), before: oddsOn('before'), after: oddsOn('after') };
  }

  /** Names have plurals too, so an "s" alone is not enough. */
  private isInflected(word: string, { before }: Usage): boolean {
    const hasAny = (forms: readonly string[]): boolean =>
      forms.some((form) => this.logProbOf(form) > this.logProbOf(word) + INFLECTION_LOG_SHARE);
    const stems = [word, word.replace(/e$/, ''), word.replace(/y$/, 'i'), word + word.at(-1)];
    const withEnding = (ending: string): string[] => stems.map((stem) => stem + ending);
    if (hasAny(withEnding('ly')) || (hasAny(withEnding('ed')) && hasAny(withEnding('ing')))) return true;
    const marked = before.filter((_, place) => ARTICLES.has(NEIGHBOURS[place]) || PRONOUNS.has(NEIGHBOURS[place]));
    const numbers = [`${word}s`, ...withEnding('es'), ...(word.endsWith('s') ? [word.slice(0, -1)] : [])];
    return sumOf(marked) >= LEAST_MARKED_SHARE && hasAny(numbers);
  }

  private meanUsageOf(words: string): Usage | undefined {
    const numbers = words.split(' ').map((word) => this.numberOf(word));
    const all = numbers.filter((number) => number !== NO_WORD).map((number) => this.usageOf(number));
    const mean = (side: keyof Usage): number[] =>
      all[0][side].map((_, place) => all.reduce((sum, usage) => sum + usage[side][place], 0) / all.length);
    return all.length > 0 ? { before: mean('before'), after: mean('after') } : undefined;
  }

  private usageOf(word: number): Usage {
    const { bigrams, neighbours, sentenceEnd } = this;
    const usesBefore = neighbours.before.map((other, place) => {
      if (other === NO_WORD) return 0;
      // A sentence's start is never predicted, and is as common as its end.
      const frequency =
        UNDERSTATEMENT * Math.exp(bigrams.logProb(NEIGHBOURS[place] === BOUNDARY ? sentenceEnd : other));
      return frequency * Math.exp(bigrams.logProbAfter(other, word) - bigrams.logProb(word));
    });
    const usesAfter = neighbours.after.map((other) =>
      other === NO_WORD ? 0 : Math.exp(bigrams.logProbAfter(word, other)),
    );
    return {
      before: inShares([...usesBefore, OTHER_WORDS_SHARE]),
      after: inShares([...usesAfter, Math.max(0, 1 - sumOf(usesAfter))]),
    };
  }

  private logProbOf(word: string): number {
    const number = this.numberOf(word);
    return number === NO_WORD ? Number.NEGATIVE_INFINITY : this.bigrams.logProb(number);
  }

  private numberOf(word: string): number {
    return this.dictionary.find(word)?.word ?? NO_WORD;
  }
}

function inShares(uses: readonly number[]): number[] {
  const total = sumOf(uses);
  return uses.map((part) => Math.max(LEAST_SHARE, part / total));
}

function sumOf(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}

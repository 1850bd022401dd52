import type { Gains } from '../adaptation/gains.js';
import { NO_WORD } from '../lexicon/layout.js';
import { foldCase } from '../lexicon/vocabulary.js';
import type { Dictionary } from '../pronunciation/dictionary.js';
import type { Aligner, Ends } from './aligner.js';
import { isWhollyListed, type ListedWords, type Standing } from './listed-words.js';
import { soundsOfSpelling } from './sounds.js';
import { spokenForms } from './spoken-forms.js';
import type { Trigram } from './trigram.js';
import type { RefinementTuning } from './tuning.js';

/** In choosing how a number was said, what each phone that a reading explains is worth. */
const PHONE_REWARD = 3;
/** A word that adaptation has made this much likelier is taken for one that the decoder does not know. */
const OWN_WORD_GAIN = 5;
const PAUSE_MARKS = /[.,;:?!]+$/;

/** Spoken words from the end of the prefix on. The same words are always the same object, however they are written. */
export interface SpokenPath {
  readonly before?: SpokenPath;
  /** The last word. At the root it is the last of the prefix, if there is one. */
  readonly word: string;
  readonly isInDictionary: boolean;
  /** The last two words as the language model numbers them. */
  readonly history: readonly [number, number];
  readonly ends: Ends;
  /** All that the words score apart from the decoder and the phones. */
  readonly prior: number;
  /** The prior and the best fit of the phones, weighted. */
  readonly score: number;
  /** Where the session has a vocabulary. */
  readonly standing?: Standing;
  readonly extensions: Map<string, SpokenPath | undefined>;
}

/** What stands between two spaces, and through `before` the whole text. The first has the prefix's new punctuation. */
export interface Written {
  readonly before?: Written;
  readonly text: string;
  /** The spoken words up to and including this. */
  readonly path: SpokenPath;
  /** Of its tokens that are not punctuation. */
  readonly logProb: number;
}

export interface WordKnowledge {
  readonly dictionary: Dictionary;
  readonly trigram: Trigram;
  /** Only in a model that was adapted to a user's text. */
  readonly gains?: Gains;
  readonly tuning: RefinementTuning;
}

/** Checks written text against the sound of one window. */
export class SpokenPaths {
  readonly root: SpokenPath;

  constructor(
    private readonly knowledge: WordKnowledge,
    readonly aligner: Aligner,
    prefix: readonly string[],
    origin: Ends,
    private readonly proposedWords: ReadonlySet<string>,
    readonly listed?: ListedWords,
  ) {
    const { dictionary, trigram } = knowledge;
    const numbers = prefix.slice(-2).map((word) => dictionary.find(word)?.word ?? NO_WORD);
    const [first, second] = [NO_WORD, trigram.sentenceStart, ...numbers].slice(-2);
    this.root = {
      word: prefix.at(-1) ?? '',
      isInDictionary: true,
      history: [first, second],
      ends: origin,
      prior: 0,
      score: 0,
      standing: listed?.origin,
      extensions: new Map(),
    };
  }

  /** Adds `text`, said in the way that fits best, if the window has room for any. `isStrict` allows only listed words. */
  write(before: Written, text: string, logProb: number, isStrict = false): Written | undefined {
    const paths = (this.listedForms(text) ?? spokenForms(text, before.text))
      .flatMap(
        (words) =>
          words.reduce<SpokenPath | undefined>((path, word) => path && this.extend(path, word), before.path) ?? [],
      )
      .filter(({ standing }) => !isStrict || isWhollyListed(standing, true));
    const merits = paths.map(({ ends }) => (paths.length > 1 ? this.aligner.progress(ends, PHONE_REWARD) : 0));
    const path = paths[merits.indexOf(Math.max(...merits))];
    return path && { before, text, path, logProb };
  }

  /** The user's own words that are worth trying after `path`, however unlikely the decoder finds them. */
  ownWordsAfter({ standing, history }: SpokenPath, isStrict: boolean): Set<string> {
    const { dictionary, gains } = this.knowledge;
    const words = (standing && this.listed?.expected(standing, isStrict)) ?? new Set<string>();
    for (const word of gains && !isStrict ? this.proposedWords : []) {
      if ((gains?.of([...history, dictionary.find(word)?.word ?? NO_WORD]) ?? 0) >= OWN_WORD_GAIN) words.add(word);
    }
    return words;
  }

  /** The CTC score of a path after which there are only blanks up to `explainedFrames`. */
  fitOf({ ends }: SpokenPath, explainedFrames: number): number {
    return this.aligner.arrive(ends, explainedFrames, this.aligner.frameCount).score;
  }

  /** What `path` may score if its last word is only the start of a longer one. */
  unfinishedScore({ before, word }: SpokenPath): number {
    const { ctcWeight, unfinishedLogProb } = this.knowledge.tuning;
    const ends = before && this.aligner.extend(before.ends, [soundsOfSpelling(word)]);
    return ends ? before.prior + ctcWeight * ends.fit + unfinishedLogProb : Number.NEGATIVE_INFINITY;
  }

  /** A listed word is said as the user gave it, whatever it looks like. */
  private listedForms(text: string): string[][] | undefined {
    const word = this.listed && foldCase(text).replace(PAUSE_MARKS, '');
    return word && this.listed?.vocabulary.termsOf(word).length ? [[word]] : undefined;
  }

  private extend(before: SpokenPath, word: string): SpokenPath | undefined {
    if (!before.extensions.has(word)) before.extensions.set(word, this.align(before, word));
    return before.extensions.get(word);
  }

  private align(before: SpokenPath, word: string): SpokenPath | undefined {
    const { dictionary, trigram, gains, tuning } = this.knowledge;
    const entry = dictionary.find(word);
    const known = [...(entry?.pronunciations ?? []), ...(this.listed?.pronunciationsOf(word) ?? [])];
    const ends = this.aligner.extend(before.ends, known.length > 0 ? known : [soundsOfSpelling(word)]);
    if (!ends) return undefined;
    const number = entry?.word ?? NO_WORD;
    const languageLogProb = trigram.logProb(...before.history, number);
    const standing = before.standing && this.listed?.after(before.standing, word);
    const listedWeight = this.listed?.vocabulary.isRestricted ? tuning.phraseWeight : tuning.boostWeight;
    const prior =
      before.prior +
      tuning.wordLogProb +
      tuning.languageWeight * languageLogProb +
      (gains ? tuning.boostWeight * gains.of([...before.history, number]) : 0) +
      (standing ? listedWeight * Math.max(0, standing.logProb - languageLogProb) : 0) +
      (this.proposedWords.has(word) ? tuning.agreementLogProb : 0);
    return {
      before,
      word,
      isInDictionary: known.length > 0,
      history: [before.history[1], number],
      ends,
      prior,
      score: prior + tuning.ctcWeight * ends.fit,
      standing,
      extensions: new Map(),
    };
  }
}

import type { CtcAligner, Ends } from '../../../decoding/ctc-aligner.js';
import type { Gains } from '../../../decoding/gains.js';
import type { GraphWords } from '../../../decoding/graph-words.js';
import { type HotwordState, type Hotwords, isAllHotwords } from '../../../decoding/hotwords.js';
import { soundsOfSpelling } from '../../../decoding/sounds.js';
import { NO_WORD } from '../../../kernels/layouts/lexicon.js';
import type { Trigram } from '../../../search/trigram.js';
import { foldCase } from '../../../text/characters.js';
import type { Language } from '../../../text/language.js';
import { wordsOf } from '../../../text/normalization/spoken-forms.js';
import type { Dictionary } from '../../../text/pronunciation/dictionary.js';
import type { RescoringTuning } from '../tuning.js';

/** So many readings of a form's first parts go on to its next. */
const MAX_READINGS = 3;
const PAUSE_MARKS = /[.,;:?!]+$/;
const CAPITALS = /^[A-Z]{2,}$/;

/** Spoken words from the end of the prefix on. The same words are always the same object, however they are written. */
export interface SpokenPath {
  readonly before?: SpokenPath;
  /** The last word. At the root it is the last of the prefix, if there is one. */
  readonly word: string;
  readonly isInDictionary: boolean;
  /** Of all the words, each in its first pronunciation. */
  readonly phoneCount: number;
  /** The last two words as the language model numbers them. */
  readonly history: readonly [number, number];
  readonly ends: Ends;
  /** The word graph's posterior for the last word, at the time where it fits best. */
  readonly support: number;
  /** All that the words score apart from the decoder and the phones. */
  readonly prior: number;
  /** The prior and the best fit of the phones, weighted. */
  readonly score: number;
  /** Where the session has a vocabulary. */
  readonly hotwordState?: HotwordState;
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
  /** Of a restricted session's word where the free hypothesis has another. */
  readonly maxConfidence?: number;
}

export interface WordKnowledge {
  readonly dictionary: Dictionary;
  readonly trigram: Trigram;
  readonly language: Language;
  /** Only in a model that was adapted to a user's text. */
  readonly gains?: Gains;
  readonly tuning: RescoringTuning;
}

/** Checks written text against the sound of one window. */
export class SpokenPaths {
  readonly root: SpokenPath;

  constructor(
    readonly knowledge: WordKnowledge,
    readonly aligner: CtcAligner,
    prefix: readonly string[],
    start: Ends,
    private readonly graphWords: GraphWords,
    readonly hotwords?: Hotwords,
  ) {
    const { dictionary, trigram } = knowledge;
    const numbers = prefix.slice(-2).map((word) => dictionary.find(word)?.word ?? NO_WORD);
    const [first, second] = [NO_WORD, trigram.sentenceStart, ...numbers].slice(-2);
    this.root = {
      word: prefix.at(-1) ?? '',
      isInDictionary: true,
      phoneCount: 0,
      history: [first, second],
      ends: start,
      support: 0,
      prior: 0,
      score: 0,
      hotwordState: hotwords?.start,
      extensions: new Map(),
    };
  }

  /** Adds `text`, said in the way that fits best, if the window has room for any. `isStrict` allows only hotwords. */
  write(before: Written, text: string, logProb: number, isStrict = false): Written | undefined {
    let paths = [before.path];
    for (const readings of this.partsOf(text, before.text)) {
      const longer = paths
        .flatMap((path) => readings.flatMap((reading) => this.extendBy(path, wordsOf(reading)) ?? []))
        .filter(({ hotwordState }) => !isStrict || isAllHotwords(hotwordState, true));
      paths = longer.length > 1 ? this.bestOf(longer) : longer;
    }
    return paths[0] && { before, text, path: paths[0], logProb };
  }

  /** The user's own words that are worth trying after `path`, however unlikely the decoder finds them. */
  ownWordsAfter({ hotwordState, history, ends }: SpokenPath, isStrict: boolean): Set<string> {
    const { dictionary, gains } = this.knowledge;
    const spotted = hotwordState || gains ? [...this.graphWords.after(ends.bestFrame).keys()] : [];
    const words = (hotwordState && this.hotwords?.expected(hotwordState, spotted, isStrict)) ?? new Set<string>();
    for (const word of gains && !isStrict ? spotted : []) {
      if ((gains?.of([...history, dictionary.find(word)?.word ?? NO_WORD]) ?? 0) >= this.knowledge.tuning.ownWordGain)
        words.add(word);
    }
    return words;
  }

  /** The CTC score of a path after which there are only blanks up to `explainedFrames`. */
  fitOf({ ends }: SpokenPath, explainedFrames: number): number {
    return this.aligner.arrive(ends, explainedFrames, this.aligner.frameCount).score;
  }

  /** The most that `path` may score, if its last word may be only the start of a longer one. */
  unfinishedScore({ before, word, score }: SpokenPath): number {
    if (!before) return score;
    const { ctcWeight, unfinishedLogProb } = this.knowledge.tuning;
    const prior =
      before.prior + unfinishedLogProb + this.agreement(this.graphWords.supportForStart(word, before.ends.bestFrame));
    // Letters cannot raise the fit, so a word that fits well needs no second alignment.
    if (prior + ctcWeight * before.ends.fit <= score) return score;
    const ends = this.aligner.extend(before.ends, [soundsOfSpelling(word)]);
    return ends ? Math.max(score, prior + ctcWeight * ends.fit) : score;
  }

  private agreement(support: number): number {
    const { agreementLogProb, agreementPower } = this.knowledge.tuning;
    return agreementLogProb * support ** agreementPower;
  }

  /** A hotword is said as the user gave it, whatever it looks like. Capitals that are no word may have been spelled. */
  private partsOf(text: string, previous: string): (readonly string[])[] {
    const bare = text.replace(PAUSE_MARKS, '');
    const word = foldCase(bare);
    if (word && this.hotwords?.vocabulary.termsOf(word).length) return [[word]];
    if (CAPITALS.test(bare) && !this.knowledge.dictionary.find(word)) return [[word, [...word].join(' ')]];
    return this.knowledge.language.spokenParts(text, previous);
  }

  private bestOf(paths: readonly SpokenPath[]): SpokenPath[] {
    return [...new Set(paths)]
      .map((path) => ({ path, merit: this.aligner.progress(path.ends, this.knowledge.tuning.progressPerPhone) }))
      .sort((a, b) => b.merit - a.merit)
      .slice(0, MAX_READINGS)
      .map(({ path }) => path);
  }

  private extendBy(before: SpokenPath, words: readonly string[]): SpokenPath | undefined {
    return words.reduce<SpokenPath | undefined>((path, word) => path && this.extend(path, word), before);
  }

  private extend(before: SpokenPath, word: string): SpokenPath | undefined {
    if (!before.extensions.has(word)) before.extensions.set(word, this.align(before, word));
    return before.extensions.get(word);
  }

  private align(before: SpokenPath, word: string): SpokenPath | undefined {
    const { dictionary, trigram, gains, tuning } = this.knowledge;
    const entry = dictionary.find(word);
    const known = [...(entry?.pronunciations ?? []), ...(this.hotwords?.vocabulary.pronunciationsOf(word) ?? [])];
    const pronunciations = known.length > 0 ? known : [soundsOfSpelling(word)];
    const ends = this.aligner.extend(before.ends, pronunciations);
    if (!ends) return undefined;
    const number = entry?.word ?? NO_WORD;
    const languageLogProb = trigram.logProb(...before.history, number);
    const hotwordState = before.hotwordState && this.hotwords?.after(before.hotwordState, word);
    const hotwordWeight = this.hotwords?.vocabulary.isRestricted ? tuning.phraseWeight : tuning.boostWeight;
    const support = this.graphWords.supportFor(
      word,
      ends.startFrames[ends.bestFrame - ends.firstFrame],
      ends.bestFrame,
    );
    const prior =
      before.prior +
      tuning.wordLogProb +
      tuning.languageWeight * languageLogProb +
      (gains ? tuning.boostWeight * gains.of([...before.history, number]) : 0) +
      (hotwordState ? hotwordWeight * Math.max(0, hotwordState.logProb - languageLogProb) : 0) +
      this.agreement(support);
    return {
      before,
      word,
      isInDictionary: known.length > 0,
      phoneCount: before.phoneCount + pronunciations[0].length,
      history: [before.history[1], number],
      ends,
      support,
      prior,
      score: prior + tuning.ctcWeight * ends.fit,
      hotwordState,
      extensions: new Map(),
    };
  }
}

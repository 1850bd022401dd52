import { NO_WORD } from '../lexicon/layout.js';
import type { Dictionary } from '../pronunciation/dictionary.js';
import type { Aligner, Ends } from './aligner.js';
import { soundsOfSpelling } from './sounds.js';
import { spokenForms } from './spoken-forms.js';
import type { Trigram } from './trigram.js';
import type { RefinementTuning } from './tuning.js';

/** In choosing how a number was said, what each phone that a reading explains is worth. */
const PHONE_REWARD = 3;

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
      extensions: new Map(),
    };
  }

  /** Adds `text`, said in the way that fits best, if the window has room for any. */
  write(before: Written, text: string, logProb: number): Written | undefined {
    const paths = spokenForms(text, before.text).flatMap(
      (words) =>
        words.reduce<SpokenPath | undefined>((path, word) => path && this.extend(path, word), before.path) ?? [],
    );
    const merits = paths.map(({ ends }) => (paths.length > 1 ? this.aligner.progress(ends, PHONE_REWARD) : 0));
    const path = paths[merits.indexOf(Math.max(...merits))];
    return path && { before, text, path, logProb };
  }

  /** What `path` may score if its last word is only the start of a longer one. */
  unfinishedScore({ before, word }: SpokenPath): number {
    const { ctcWeight, unfinishedLogProb } = this.knowledge.tuning;
    const ends = before && this.aligner.extend(before.ends, [soundsOfSpelling(word)]);
    return ends ? before.prior + ctcWeight * ends.fit + unfinishedLogProb : Number.NEGATIVE_INFINITY;
  }

  private extend(before: SpokenPath, word: string): SpokenPath | undefined {
    if (!before.extensions.has(word)) before.extensions.set(word, this.align(before, word));
    return before.extensions.get(word);
  }

  private align(before: SpokenPath, word: string): SpokenPath | undefined {
    const { dictionary, trigram, tuning } = this.knowledge;
    const entry = dictionary.find(word);
    const ends = this.aligner.extend(before.ends, entry?.pronunciations ?? [soundsOfSpelling(word)]);
    if (!ends) return undefined;
    const number = entry?.word ?? NO_WORD;
    const prior =
      before.prior +
      tuning.wordLogProb +
      tuning.languageWeight * trigram.logProb(...before.history, number) +
      (this.proposedWords.has(word) ? tuning.agreementLogProb : 0);
    return {
      before,
      word,
      isInDictionary: entry !== undefined,
      history: [before.history[1], number],
      ends,
      prior,
      score: prior + tuning.ctcWeight * ends.fit,
      extensions: new Map(),
    };
  }
}

import type { Gains } from '../../decoding/gains.js';
import type { GraphWords } from '../../decoding/graph-words.js';
import { type HotwordState, Hotwords, isAllHotwords } from '../../decoding/hotwords.js';
import { NO_WORD } from '../../kernels/layouts/lexicon.js';
import type { Trigram } from '../../search/trigram.js';
import { foldCase } from '../../text/characters.js';
import type { Language } from '../../text/language.js';
import { wordsOf } from '../../text/normalization/spoken-forms.js';
import type { Dictionary } from '../../text/pronunciation/dictionary.js';
import type { Vocabulary } from '../../vocabulary/vocabulary.js';
import { FRAME_RATIO } from './hearing.js';
import { isSpoken } from './tokens.js';
import { TUNING } from './tuning.js';

const OUTER_MARKS = /^[^\p{L}\p{N}]+|[^\p{L}\p{N}]+$/gu;
/** Among more words than this, the joint's favourite tokens find their way by themselves. */
const MAX_SPELLED_WORDS = 100;
const CLOSING_MARK = /[.,:?!]$/;

/** What the model that serves beside the transducer knows of English words. */
export interface EnglishWords {
  readonly dictionary: Dictionary;
  readonly trigram: Trigram;
  /** Only in a model that was adapted to a user's text. */
  readonly gains?: Gains;
}

/** What a word of a form gains or loses as one of the session's language. `support` is its posterior in any lattice. */
export type Steering = (form: string, word: string, support: number) => number;

export interface WordKnowledge {
  readonly language: Language;
  readonly english?: EnglishWords;
  /** Its frames count from the start of the speech. */
  readonly lattice?: GraphWords;
  readonly vocabulary?: Vocabulary;
  readonly steering?: Steering;
}

/** How far a hypothesis has come in its words. */
export interface Wording {
  /** The last two whole words, as the language model numbers them. */
  readonly history: readonly [number, number];
  readonly hotwordState?: HotwordState;
  /** What the whole words score apart from their tokens. */
  readonly prior: number;
  /** All since the last space, and the frames that it lies between. */
  readonly form: string;
  readonly startFrame: number;
  readonly endFrame: number;
  /** The share of a hotword's gain that the form has earned so far. It is lost if the word turns out to be another. */
  readonly credit: number;
}

/** Scores the words that a search's tokens spell: the user's own, and those of another language. */
export class WordScores {
  readonly start: Wording;
  readonly hotwords?: Hotwords;

  /** `settled` are the utterance's words so far. A search that `isStrict` may spell nothing but the vocabulary's entries. */
  constructor(
    readonly knowledge: WordKnowledge,
    settled: readonly string[],
    readonly isStrict = false,
  ) {
    const { english, vocabulary } = knowledge;
    this.hotwords = vocabulary && new Hotwords(vocabulary, settled);
    const numbers = settled.slice(-2).map((word) => this.numberOf(word));
    const [first, second] = [NO_WORD, english?.trigram.sentenceStart ?? NO_WORD, ...numbers].slice(-2);
    const hotwordState = this.hotwords?.start;
    this.start = { history: [first, second], hotwordState, prior: 0, form: '', startFrame: 0, endFrame: 0, credit: 0 };
  }

  /** Adds a token's text, unless a strict search may not have it. */
  append(wording: Wording, text: string, startFrame: number, endFrame: number): Wording | undefined {
    const before = text.startsWith(' ') ? this.close(wording) : wording;
    if (!before) return undefined;
    const form = before.form + text.trimStart();
    const frames = isSpoken(text) && { startFrame: isSpoken(before.form) ? before.startFrame : startFrame, endFrame };
    const credit = this.creditFor(before, form);
    return credit === undefined ? undefined : { ...before, ...frames, form, credit };
  }

  /** Takes the form for whole. */
  close(wording: Wording): Wording | undefined {
    const { vocabulary, english, steering } = this.knowledge;
    const words = vocabulary || english?.gains || steering ? this.spokenWordsOf(wording.form) : [];
    const closed = { ...words.reduce((before, word) => this.afterWord(before, word), wording), form: '', credit: 0 };
    return this.isStrict && !isAllHotwords(closed.hotwordState, true) ? undefined : closed;
  }

  /** The form as a word, if the user has given it so. It is then said as they gave it, whatever it looks like. */
  givenWord(form: string): string | undefined {
    const { vocabulary } = this.knowledge;
    const bare = vocabulary && foldCase(form.replace(OUTER_MARKS, ''));
    return bare && vocabulary.termsOf(bare).length > 0 ? bare : undefined;
  }

  private spokenWordsOf(form: string): string[] {
    const given = this.givenWord(form);
    return given ? [given] : this.knowledge.language.spokenParts(form, '').flatMap(([usual]) => wordsOf(usual));
  }

  afterWord(wording: Wording, word: string): Wording {
    const { lattice, steering } = this.knowledge;
    const { history, form, startFrame, endFrame } = wording;
    const hotwordState = wording.hotwordState && this.hotwords?.after(wording.hotwordState, word);
    const steered = steering?.(
      form,
      word,
      lattice?.supportFor(word, startFrame * FRAME_RATIO, endFrame * FRAME_RATIO) ?? 0,
    );
    const prior = wording.prior + (this.ownGainOf(wording, word) || (steered ?? 0));
    return { ...wording, history: [history[1], this.numberOf(word)], hotwordState, prior };
  }

  /** What the next word gains as one of the user's: a hotword, or one that their text has made likelier. */
  ownGainOf({ history, hotwordState }: Wording, word: string): number {
    const { gains } = this.knowledge.english ?? {};
    const hotword = hotwordState && this.hotwords?.after(hotwordState, word);
    const adapted = gains ? TUNING.adaptationWeight * gains.of([...history, this.numberOf(word)]) : 0;
    return adapted + (hotword ? this.gainOf(history, word, hotword.logProb) : 0);
  }

  /** In a strict search: the rests of the words that the form may become, and with a space before them those that may follow it. */
  continuations(wording: Wording): string[] {
    const start = foldCase(wording.form.replace(OUTER_MARKS, ''));
    const wordsAfter = (state: HotwordState | undefined, letters: string): string[] =>
      state?.strictStates.flatMap(
        (each) => this.knowledge.vocabulary?.wordsFrom(each, letters, MAX_SPELLED_WORDS) ?? [],
      ) ?? [];
    const rests = start ? wordsAfter(wording.hotwordState, start).map((word) => word.slice(start.length)) : [];
    return [...rests, ...wordsAfter(this.close(wording)?.hotwordState, '').map((word) => ` ${word}`)];
  }

  private numberOf(word: string): number {
    return this.knowledge.english?.dictionary.find(word)?.word ?? NO_WORD;
  }

  private gainOf(history: Wording['history'], word: string, hotwordLogProb: number): number {
    const { english, vocabulary } = this.knowledge;
    const usualLogProb = english?.trigram.logProb(...history, this.numberOf(word)) ?? logProbByLength(word);
    return (
      TUNING[vocabulary?.isRestricted ? 'phraseWeight' : 'boostWeight'] * Math.max(0, hotwordLogProb - usualLogProb)
    );
  }

  private creditFor({ hotwordState, history }: Wording, form: string): number | undefined {
    const start = hotwordState && foldCase(form.replace(OUTER_MARKS, ''));
    if (!hotwordState || !start) return 0;
    const isWhole = CLOSING_MARK.test(form);
    let credit = this.isStrict ? undefined : 0;
    for (const { word, logProb } of this.hotwords?.startingWith(hotwordState, start, this.isStrict) ?? []) {
      if (isWhole && word !== start) continue;
      credit = Math.max(credit ?? 0, (this.gainOf(history, word, logProb) * start.length) / word.length);
    }
    return credit;
  }
}

/** With no language model, a word is taken to be as rare as it is long. */
function logProbByLength(word: string): number {
  return -Math.min(16, 3 + 1.5 * word.length);
}

import { NO_WORD } from '../kernels/layouts/lexicon.js';
import type { NameOdds } from '../text/casing/name-odds.js';
import { foldCase, tidy } from '../text/characters.js';
import { ENGLISH_CODE, mayBeEnglish } from '../text/languages.js';
import type { Pronouncer, Rejection, SpokenWord } from '../text/pronunciation/pronouncer.js';
import { LIMITS, type VocabularyReport } from './request.js';
import { readByLetters } from './spelled-words.js';

const OUTER_PUNCTUATION = /^[("“‘'«¿¡]+|[)"”’'».,;:?!]+$/g;
const NO_PHONES = 'Pronunciations work only in English. Boost the word instead, which goes by its spelling.';

/** A spoken word of a vocabulary. */
export interface Term {
  readonly word: string;
  /** The user's spelling. Of words that are written as one, the first has it all and the others ''. */
  readonly written: string;
  /** What a transcript has for it, if `word` is only how the transducer may misspell that. */
  readonly proper?: string;
  /** Its number in the language model, or `NO_WORD`. */
  readonly number: number;
  /** None if it is found by its letters alone. */
  readonly pronunciations: readonly (readonly number[])[];
  /** Only if it is an entry by itself, and an ordinary word but for its capitals. */
  readonly nameOdds?: NameOdds;
}

/** The ways to say one spelling, each as the numbers of its terms. Mere punctuation has one way, without terms. */
export type Verbalizations = readonly (readonly number[])[];

interface Given {
  readonly spelling: string;
  readonly pronunciations: readonly Uint8Array[];
  isUsed: boolean;
}

/** Turns a user's spellings into terms, and notes what it guesses and rejects. */
export class Terms {
  readonly all: Term[] = [];
  private readonly given = new Map<string, Given>();
  private readonly numbers = new Map<string, number>();
  private readonly verbalizations = new Map<string, Verbalizations | Rejection>();
  private readonly guessed = new Map<string, string>();
  private readonly rejected = new Map<string, string>();

  /** `language` is the session's resolved setting. */
  constructor(
    private readonly pronouncer: Pronouncer,
    private readonly language: string,
  ) {}

  get report(): VocabularyReport {
    return {
      guessed: Array.from(this.guessed, ([word, phones]) => ({ word, phones })),
      rejected: Array.from(this.rejected, ([text, reason]) => ({ text, reason })),
    };
  }

  /** The words that were given a pronunciation, and have not been read so far. */
  get unusedSpellings(): string[] {
    return [...this.given.values()].filter(({ isUsed }) => !isUsed).map(({ spelling }) => spelling);
  }

  reject(text: string, reason: string): void {
    this.rejected.set(text.slice(0, LIMITS.entryCharacters), reason);
  }

  /** The user's pronunciations of a word replace the dictionary's. They must come before anything is read. */
  give(text: string, phoneTexts: readonly string[]): void {
    const spelling = text.trim();
    const fault = mayBeEnglish(this.language) ? findFault(spelling, phoneTexts.length) : NO_PHONES;
    if (fault) this.reject(text, fault);
    for (const phoneText of fault ? [] : phoneTexts) {
      const result = this.pronouncer.readPhones(phoneText);
      const key = keyOf(spelling);
      const others = this.given.get(key)?.pronunciations ?? [];
      if ('reason' in result) this.reject(text, result.reason);
      else this.given.set(key, { spelling, pronunciations: [...others, result.phones], isUsed: false });
    }
  }

  /** The verbalizations of each spelling in a text. If it has none that can be said, the text is rejected. */
  read(text: string): Verbalizations[] | undefined {
    if (text.length > LIMITS.entryCharacters) {
      this.reject(text, `It has more than ${LIMITS.entryCharacters} characters. Shorten or split it.`);
      return undefined;
    }
    const spellings = text.match(/\S+/g) ?? [];
    const all: Verbalizations[] = [];
    for (const [index, spelling] of spellings.entries()) {
      const verbalizations = this.readSpelling(spelling, spellings[index - 1] ?? '');
      if ('reason' in verbalizations) {
        this.reject(text, verbalizations.reason);
        return undefined;
      }
      if (verbalizations[0].length > 0) all.push(verbalizations);
    }
    if (all.length === 0) this.reject(text, 'It has no word that can be said.');
    if (all.length === 1 && all[0][0].length === 1) this.noteCapitals(all[0][0][0]);
    return all.length > 0 ? all : undefined;
  }

  private noteCapitals(number: number): void {
    const term = this.all[number];
    const bare = term.written.replace(OUTER_PUNCTUATION, '');
    if (!isPronounced(term)) return;
    if (term.nameOdds || bare === term.word || bare.toLowerCase() !== term.word) return;
    this.all[number] = { ...term, nameOdds: this.pronouncer.nameOddsOf(bare) };
  }

  private readSpelling(spelling: string, previous: string): Verbalizations | Rejection {
    // Only an amount of money changes how the next word is said.
    const key = /\p{Sc}/u.test(previous) ? `${previous} ${spelling}` : spelling;
    const verbalizations = this.verbalizations.get(key) ?? this.verbalize(spelling, previous);
    this.verbalizations.set(key, verbalizations);
    return verbalizations;
  }

  /** Where the speech may be English or not, the ways of English come first. */
  private verbalize(spelling: string, previous: string): Verbalizations | Rejection {
    if (this.language === ENGLISH_CODE) return this.pronounce(spelling, previous);
    const spoken = mayBeEnglish(this.language) ? this.pronounce(spelling, previous) : undefined;
    const spelled = readByLetters(spelling);
    if ('reason' in spelled) return spoken ?? spelled;
    const english = spoken && !('reason' in spoken) ? spoken : [];
    const known = new Set(english.map((terms) => terms.map((term) => this.all[term].word).join(' ')));
    const isKnown = (words: readonly string[]): boolean => known.has(words.join(' '));
    const [usual] = spelled;
    if (english.length > 0 && usual.length === 0) return english;
    // An entry such as "follow-up" is to have only the model's own words, as in an English session.
    const ways = spelled.filter((words) => !isKnown(words) && !(isKnown(usual) && words.length < usual.length));
    const termOf = (word: string, index: number, way: readonly string[]): number => {
      const proper = way.length === usual.length && word !== usual[index] ? usual[index] : undefined;
      const unheard = { word, number: NO_WORD, pronunciations: [], isGuessed: false };
      return this.numberOf(unheard, index === 0 ? spelling : '', proper);
    };
    return [...english, ...ways.map((words) => words.map(termOf))];
  }

  private pronounce(spelling: string, previous: string): Verbalizations | Rejection {
    const bare = spelling.replace(OUTER_PUNCTUATION, '');
    const whole = this.givenWord(spelling) ?? this.givenWord(bare);
    const result = whole ? { verbalizations: [[whole]] } : this.pronouncer.pronounce(spelling, previous);
    if ('reason' in result) return result;
    return result.verbalizations.map((words) =>
      words.map((spoken, index) => {
        const word = whole ?? this.givenWord(spoken.word) ?? spoken;
        const shown = words.length === 1 ? bare : word.word;
        if (word.isGuessed) this.guessed.set(shown, this.pronouncer.writePhones(word.pronunciations[0]));
        return this.numberOf(word, index === 0 ? spelling : '');
      }),
    );
  }

  private givenWord(spelling: string): SpokenWord | undefined {
    if (this.given.size === 0) return undefined;
    const word = keyOf(spelling);
    const given = this.given.get(word);
    if (!given) return undefined;
    given.isUsed = true;
    const number = this.pronouncer.dictionary.find(word)?.word ?? NO_WORD;
    return { word, number, pronunciations: given.pronunciations, isGuessed: false };
  }

  private numberOf({ word, number, pronunciations }: SpokenWord, written: string, proper?: string): number {
    const key = `${word} ${written} ${proper} ${pronunciations.length > 0}`;
    const known = this.numbers.get(key);
    if (known !== undefined) return known;
    this.numbers.set(key, this.all.length);
    return (
      this.all.push({ word, written, proper, number, pronunciations: pronunciations.map((phones) => [...phones]) }) - 1
    );
  }
}

export function isPronounced({ pronunciations }: Term): boolean {
  return pronunciations.length > 0;
}

function keyOf(spelling: string): string {
  return foldCase(tidy(spelling));
}

function findFault(spelling: string, pronunciationCount: number): string | undefined {
  if (!/^\S+$/.test(spelling) || spelling.length > LIMITS.entryCharacters) {
    return 'A pronunciation is for one word. Give each word its own.';
  }
  const isCountFit = pronunciationCount >= 1 && pronunciationCount <= LIMITS.pronunciationsPerWord;
  return isCountFit ? undefined : `Give a word from 1 to ${LIMITS.pronunciationsPerWord} pronunciations.`;
}

import { LRUCache } from 'lru-cache';
import { NO_WORD } from '../../kernels/layouts/lexicon.js';
import type { Bundle } from '../../model/bundle.js';
import type { SearchManifest } from '../../model/manifest.js';
import type { NameOdds } from '../casing/name-odds.js';
import { OrdinaryWords } from '../casing/ordinary-words.js';
import { foldCase, nameSymbols, tidy } from '../characters.js';
import { isShortForm, spokenForms } from '../normalization/spoken-forms.js';
import { quote } from '../text-file.js';
import { Dictionary } from './dictionary.js';
import { G2p } from './g2p.js';
import { WordSounds } from './word-sounds.js';

const MAX_SPELLING_LENGTH = 100;
const MAX_PHONES = 255;
const CACHED_SPELLINGS = 10_000;

const WORD = /[\p{L}\p{M}]+(?:'[\p{L}\p{M}]+)*/gu;
const LOWER_CASE_WORD = /^[a-z]+$/;
const PLAIN_WORD = /^[a-z]+$/i;
const NEITHER_LETTER_NOR_PUNCTUATION = /[^\p{L}\p{M}\p{P}\s<>|~^]|[%&]/gu;
const READ_IN_ENGLISH = /[\d$£€%&]/;
/** Sphinx models write their noises as `+NSN+` or `[NOISE]`. */
const NOISE = /^[+[<].+[+\]>]$/;

export interface SpokenWord {
  /** As a transcript has it: lower case, numbers spelled out. */
  readonly word: string;
  /** Its number in the language model, or `NO_WORD`. */
  readonly number: number;
  /** At least one, the likeliest first. Each has from 1 to 255 of the model's phones. */
  readonly pronunciations: readonly Uint8Array[];
  /** The dictionary lacks it. */
  readonly isGuessed: boolean;
}

/** A sentence for the user, which names the fault and the cure. */
export interface Rejection {
  readonly reason: string;
}

export interface Pronounced {
  /**
   * The ways to say it, at least one: "B12" is "b twelve" or "b one two".
   * Mere punctuation has one verbalization, without words.
   */
  readonly verbalizations: readonly (readonly SpokenWord[])[];
}

/** Turns what users write into a model's words and phones. */
export class Pronouncer {
  readonly dictionary: Dictionary;
  private readonly g2p: G2p;
  private readonly sounds: WordSounds;
  private readonly isEnglish: boolean;
  private readonly phoneNames: readonly string[];
  private readonly speechPhones: ReadonlyMap<string, number>;
  private ordinaryWords?: OrdinaryWords;
  private readonly cache = new LRUCache<string, Pronounced | Rejection>({ max: CACHED_SPELLINGS });

  constructor(private readonly bundle: Bundle<Pick<SearchManifest, 'phones' | 'guesser' | 'isEnglish' | 'language'>>) {
    const { names, silence } = bundle.manifest.phones;
    this.isEnglish = bundle.manifest.isEnglish;
    this.phoneNames = names;
    this.speechPhones = new Map(
      names.flatMap((name, phone) => (phone === silence || NOISE.test(name) ? [] : [[name, phone]])),
    );
    this.dictionary = new Dictionary(bundle);
    this.g2p = new G2p(bundle);
    this.sounds = new WordSounds(this.dictionary, this.g2p, names, this.isEnglish);
  }

  /** Reads what stands between two spaces. `previous` stands before it, and matters as in "$5 million". */
  pronounce(spelling: string, previous = ''): Pronounced | Rejection {
    const fault = rejectIfTooLong(spelling);
    if (fault) return fault;
    if (/[$£€]/.test(previous)) return this.read(spelling, previous);
    const result = this.cache.get(spelling) ?? this.read(spelling, '');
    this.cache.set(spelling, result);
    return result;
  }

  /** Undefined unless the spelling is an ordinary English word but for its capitals. */
  nameOddsOf(spelling: string): NameOdds | undefined {
    if (!this.isEnglish) return undefined;
    this.ordinaryWords ??= new OrdinaryWords(this.bundle, this.dictionary);
    return this.ordinaryWords.nameOddsOf(spelling);
  }

  /** Checks a pronunciation in the model's phones, such as "K AE1 T". Case and stress digits do not matter. */
  readPhones(text: string): { readonly phones: Uint8Array } | Rejection {
    const names = text.match(/\S+/g) ?? [];
    if (names.length === 0 || names.length > MAX_PHONES) {
      return { reason: `A pronunciation needs from 1 to ${MAX_PHONES} phones, with spaces between them.` };
    }
    const { speechPhones } = this;
    const phones = names.map(
      (name) => speechPhones.get(name) ?? speechPhones.get(name.toUpperCase().replace(/[012]$/, '')) ?? -1,
    );
    if (!phones.includes(-1)) return { phones: Uint8Array.from(phones) };
    const choices = [...speechPhones.keys()].join(' ');
    return { reason: `${quote(names[phones.indexOf(-1)])} is not a phone. Use these, between spaces: ${choices}.` };
  }

  /** The reverse of `readPhones`. */
  writePhones(phones: Uint8Array): string {
    return Array.from(phones, (phone) => this.phoneNames[phone]).join(' ');
  }

  private read(spelling: string, previous: string): Pronounced | Rejection {
    // Most of a vocabulary is such words, and a session waits for it.
    const known =
      previous === '' && LOWER_CASE_WORD.test(spelling) && !isShortForm(spelling) && this.dictionary.find(spelling);
    if (known) {
      return {
        verbalizations: [
          [{ word: spelling, number: known.word, pronunciations: known.pronunciations, isGuessed: false }],
        ],
      };
    }
    const isPlain = this.isEnglish && PLAIN_WORD.test(spelling);
    const text = isPlain ? spelling : this.prepare(spelling);
    if (!this.isEnglish && this.dictionary.find(foldCase(text))) return { verbalizations: [[this.say(text)]] };
    const unreadable = isPlain ? undefined : this.findUnreadable(text);
    if (unreadable) return unreadable;

    const runs = text.match(WORD) ?? [];
    const spellings = new Map(runs.map((run) => [foldCase(run), run]));
    const forms = this.isEnglish ? spokenForms(text, previous) : [runs];
    const verbalizations = forms.map((words) => words.map((word) => this.say(spellings.get(word) ?? word)));
    const mute = verbalizations.flat().find(({ pronunciations }) => pronunciations.length === 0);
    if (!mute) return { verbalizations };
    return { reason: `No pronunciation can be guessed for ${quote(mute.word)}. Spell it as it sounds, or give one.` };
  }

  private prepare(spelling: string): string {
    if (!this.isEnglish) return tidy(spelling);
    // An accent that has no composed form would split its word, and the dot of "İ" becomes one in lower case.
    return nameSymbols(
      tidy(spelling)
        .replaceAll('İ', 'I')
        .replace(/(?<=\p{Script=Latin})\p{M}+/gu, ''),
    );
  }

  private findUnreadable(text: string): Rejection | undefined {
    const sign = text.match(NEITHER_LETTER_NOR_PUNCTUATION)?.find((s) => !(this.isEnglish && READ_IN_ENGLISH.test(s)));
    if (sign)
      return {
        reason: `This model cannot read ${describeCharacter(sign)}. Write it in words, or give a pronunciation.`,
      };
    const letter = (text.match(WORD) ?? [])
      .filter((run) => this.sounds.headword(run) === undefined)
      .flatMap((run) => [...this.sounds.inKnownLetters(foldCase(run))])
      .find((candidate) => candidate !== "'" && !this.g2p.knows(candidate));
    if (!letter) return undefined;
    return {
      reason: `${describeCharacter(letter)} is not in this model's alphabet. Transliterate it, or give a pronunciation.`,
    };
  }

  private say(spelling: string): SpokenWord {
    const headword = this.sounds.headword(spelling);
    const sounds = this.sounds.of(spelling).filter((phones) => phones.length <= MAX_PHONES);
    return {
      word: headword ?? foldCase(spelling),
      number: this.dictionary.find(headword ?? '')?.word ?? NO_WORD,
      pronunciations: sounds.map((phones) => new Uint8Array(phones)),
      isGuessed: headword === undefined,
    };
  }
}

export function rejectIfTooLong(spelling: string): Rejection | undefined {
  if (spelling.length <= MAX_SPELLING_LENGTH) return undefined;
  return { reason: `It has more than ${MAX_SPELLING_LENGTH} characters without a space. Split it into words.` };
}

export function describeCharacter(character: string): string {
  return `${quote(character)} (U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')})`;
}

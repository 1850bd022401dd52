import type { SearchManifest } from '../model/manifest.js';
import { HESITATIONS } from './hesitations.js';
import type { Cursor } from './itn/cursor.js';
import { writeEnglish } from './itn/english.js';
import type { Rewriting, Writable } from './itn/forms.js';
import { isDigit, isMidReadOut } from './itn/read-out.js';
import { ENGLISH_CODE } from './languages.js';
import { breaksOff, isOpener } from './last-words.js';
import { spokenParts } from './normalization/spoken-forms.js';
import { endsInTitle } from './titles.js';

/** All that the controller, the decoders and the writer know of a session's language. */
export interface Language {
  /** Whether the model's capitals and stops stand as they are. If not, the writer gives each sentence its own. */
  readonly keepsModelsText?: boolean;
  /** How the words from the cursor on are written, where a rule has a say. */
  rewrite(cursor: Cursor): Rewriting[] | undefined;
  /** For each part of what stands between two spaces, the ways to say it. */
  spokenParts(written: string, previous: string): (readonly string[])[];
  /** Whether a word only fills a pause. */
  isHesitation(word: string): boolean;
  isDigit(word: string): boolean;
  /** Whether a name has to follow the last word. */
  endsInTitle(words: readonly Writable[]): boolean;
  /** Whether the last words are a code or a spelling in the making, in which people pause. */
  isMidReadOut(words: readonly string[]): boolean;
  /** Whether more has to follow the last words of a turn. */
  breaksOff(words: readonly string[]): boolean;
  /** Whether they are only what people say before they come to the point. */
  isOpener(words: readonly string[]): boolean;
}

export const ENGLISH: Language = {
  rewrite: writeEnglish,
  spokenParts,
  isHesitation: (word) => HESITATIONS.has(word),
  isDigit,
  endsInTitle,
  isMidReadOut,
  breaksOff,
  isOpener,
};

/** A number with its separators, or a sign such as "%", is a word too. */
const OTHER_WORDS = /\p{N}+(?:[.,:]\p{N}+)+|[\p{L}\p{M}\p{N}]+(?:['’][\p{L}\p{M}\p{N}]+)*|^[%\p{Sc}]/gu;

/** Has no rule for any word. */
export const OTHER_LANGUAGE: Language = {
  rewrite: () => undefined,
  spokenParts: (written) => (written.toLowerCase().match(OTHER_WORDS) ?? []).map((word) => [word]),
  isHesitation: () => false,
  isDigit: () => false,
  endsInTitle: () => false,
  isMidReadOut: () => false,
  breaksOff: () => false,
  isOpener: () => false,
};

const AS_WRITTEN: Language = { ...OTHER_LANGUAGE, keepsModelsText: true };

/** That of a model's own words. */
export function languageOf({ isEnglish }: Pick<SearchManifest, 'isEnglish'>): Language {
  return isEnglish ? ENGLISH : OTHER_LANGUAGE;
}

/** For one of `LANGUAGE_CODES`. */
export function languageFor(code: string): Language {
  return code === ENGLISH_CODE ? ENGLISH : AS_WRITTEN;
}

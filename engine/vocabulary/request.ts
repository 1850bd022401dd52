import { SettingsError } from '../model/errors.js';

/** Stands for speech that a restricted session's phrases and grammar do not have. */
export const UNKNOWN_WORD = '[unk]';

export interface WeightedPhrase {
  readonly phrase: string;
  readonly weight?: number;
}

/** What a session asks for. An empty value asks for nothing. */
export interface VocabularyRequest {
  /** Words and phrases that become likelier. The usual weight is 1. */
  readonly boost: readonly (string | WeightedPhrase)[];
  /** Recognise only these. Other speech is the word `[unk]`. */
  readonly phrases: readonly string[];
  /** The same, in JSGF. */
  readonly grammar: string;
  /** For each word its phones, such as "W IH N", or a list of such. */
  readonly pronunciations: Readonly<Record<string, string | readonly string[]>>;
  /** The session's setting, which boosts the commands. */
  readonly dictation?: boolean;
}

export interface VocabularyReport {
  /** The words that neither the dictionary nor the request has a pronunciation for. */
  readonly guessed: { word: string; phones: string }[];
  /** What is left out. */
  readonly rejected: { text: string; reason: string }[];
}

export const NO_VOCABULARY: VocabularyRequest = { boost: [], phrases: [], grammar: '', pronunciations: {} };

export const LIMITS = {
  /** In each of `boost`, `phrases` and `pronunciations`. */
  entries: 10_000,
  entryCharacters: 500,
  pronunciationsPerWord: 8,
  weight: 10,
  grammarCharacters: 200_000,
  /** Of brackets, and of rules that refer to rules. */
  nesting: 64,
  /** In all, once each reference to a rule has been replaced by the rule. */
  words: 50_000,
  /** In all pronunciations of those. */
  phones: 600_000,
} as const;

export function isRestricting({ phrases, grammar }: VocabularyRequest): boolean {
  return phrases.length > 0 || grammar !== '';
}

/** Whether a client's settings name any part of a vocabulary. */
export function namesVocabulary(changes: Partial<VocabularyRequest>): boolean {
  return Object.keys(NO_VOCABULARY).some((name) => changes[name as keyof VocabularyRequest] !== undefined);
}

export function isEmpty(request: VocabularyRequest): boolean {
  const hasBoosts = request.boost.length > 0 || request.dictation === true;
  return !isRestricting(request) && !hasBoosts && Object.keys(request.pronunciations).length === 0;
}

/** `base` with the defined values of `changes`, which may come straight from a client. Throws a `SettingsError`. */
export function resolveRequest(changes: Partial<VocabularyRequest>, base: VocabularyRequest): VocabularyRequest {
  const {
    boost = base.boost,
    phrases = base.phrases,
    grammar = base.grammar,
    pronunciations = base.pronunciations,
    dictation = base.dictation,
  } = changes;
  checkList('boost', boost, isBoost, 'a list of strings, or of objects such as {"phrase":"Nguyen","weight":2}');
  checkList('phrases', phrases, isString, 'a list of strings');
  const entries = isObject(pronunciations) ? Object.values(pronunciations) : undefined;
  checkList('pronunciations', entries, isPronunciation, 'an object such as {"Nguyen":"W IH N"}');
  if (!isString(grammar)) throw new SettingsError('grammar must be a string of JSGF.');
  checkLimit('grammar', grammar.length, LIMITS.grammarCharacters, 'characters');
  return { boost, phrases, grammar, pronunciations, ...(dictation && { dictation }) };
}

export function tooLarge(): SettingsError {
  return new SettingsError(
    `The vocabulary is too large: it may have ${LIMITS.words} words and ${LIMITS.phones} phones, counting a rule ` +
      'at each use. Use fewer phrases, or fewer references and optional parts.',
  );
}

function checkList(name: string, list: unknown, isEntry: (entry: unknown) => boolean, form: string): void {
  if (!Array.isArray(list) || !list.every(isEntry)) throw new SettingsError(`${name} must be ${form}.`);
  checkLimit(name, list.length, LIMITS.entries, 'entries');
}

function checkLimit(name: string, count: number, limit: number, unit: string): void {
  if (count > limit) throw new SettingsError(`${name} has ${count} ${unit}. Shorten it to ${limit} at most.`);
}

function isString(value: unknown): value is string {
  return typeof value === 'string';
}

function isObject(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

function isBoost(entry: unknown): boolean {
  if (!isObject(entry)) return isString(entry);
  const { phrase, weight = 1, ...others } = entry;
  return isString(phrase) && Number.isFinite(weight) && Object.keys(others).length === 0;
}

function isPronunciation(entry: unknown): boolean {
  return isString(entry) || (Array.isArray(entry) && entry.every(isString));
}

import { SETTING_RANGES } from '../../../engine/controller/settings.js';
import { LIMITS } from '../../../engine/vocabulary/request.js';
import { quote, StreamError } from '../../contract/errors.js';
import type { StreamOptions } from '../../recognition/service.js';
import { isObject } from '../json-object.js';

export interface VoskConfig {
  readonly sampleRate: number;
  readonly showsWords: boolean;
  /** Counts the best hypothesis. Above 0, finals have another shape. */
  readonly maxAlternatives: number;
  readonly phrases: readonly string[];
}

export const DEFAULT_CONFIG: Omit<VoskConfig, 'sampleRate'> = { showsWords: true, maxAlternatives: 0, phrases: [] };

function invalid(name: string, wanted: string, value: unknown): StreamError {
  return new StreamError('invalid_option', `${name} must be ${wanted}, not ${quote(value)}.`);
}

/** Clients write 16000, 16000.0 and "16000". */
function readNumber(name: string, value: unknown): number {
  const number = typeof value === 'string' && value.trim() ? Number(value) : value;
  if (typeof number === 'number' && number >= 0) return Math.round(number);
  throw invalid(name, 'a number that is not negative', value);
}

function readPhrases(value: unknown): string[] {
  if (Array.isArray(value) && value.every((phrase) => typeof phrase === 'string')) return value;
  throw invalid('phrase_list', 'an array of strings', value);
}

/** `base` with what a `config` message sets. Unknown keys are ignored. */
export function readConfig(config: unknown, base: VoskConfig): VoskConfig {
  if (!isObject(config)) throw invalid('config', 'an object', config);
  return {
    sampleRate: readNumber('sample_rate', config.sample_rate ?? base.sampleRate),
    showsWords: Boolean(config.words ?? base.showsWords),
    maxAlternatives: readNumber('max_alternatives', config.max_alternatives ?? base.maxAlternatives),
    phrases: readPhrases(config.phrase_list ?? base.phrases),
  };
}

/** Vosk lets the listed words come in any order, and its clients often list them all in one phrase. */
function withLoneWords(phrases: readonly string[]): string[] {
  return [...new Set([...phrases.filter(isSayable), ...phrases.flatMap((phrase) => phrase.match(/\S+/g) ?? [])])];
}

function isSayable(phrase: string): boolean {
  return phrase.trim() !== '' && phrase.length <= LIMITS.entryCharacters;
}

export function optionsOf({ sampleRate, maxAlternatives, phrases }: VoskConfig): StreamOptions {
  const alternatives = Math.min(Math.max(maxAlternatives - 1, 0), SETTING_RANGES.alternatives[1]);
  return {
    encoding: 's16le',
    sampleRate,
    alternatives,
    phrases: phrases.length > 0 ? withLoneWords(phrases) : undefined,
  };
}

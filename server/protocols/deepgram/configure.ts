import { LIMITS, type WeightedPhrase } from '../../../engine/vocabulary/request.js';
import { quote } from '../../contract/errors.js';
import { isObject } from '../json-object.js';
import type { ListenQuery } from './query.js';

export interface ConfigureFault {
  readonly code: string;
  readonly description: string;
}

/** What a `Configure` message changes. */
export interface Reconfiguration {
  readonly keyterms?: readonly string[];
  readonly boost?: readonly WeightedPhrase[];
  readonly writing: Partial<Pick<ListenQuery, 'punctuates' | 'writesNumerals'>>;
  /** The features that it turns on, and that the results will lack. */
  readonly ignoredCount: number;
}

const WRITING_FEATURES = new Map([
  ['numerals', 'writesNumerals'],
  ['punctuate', 'punctuates'],
  ['smart_format', 'punctuates'],
]);

export function internalFault(description: string): ConfigureFault {
  return { code: 'CONFIGURE_INTERNAL_ERROR', description };
}

/** `keyterms` replaces those of the query, and leaves its `keywords`. */
export function readConfigure(message: Record<string, unknown>, query: ListenQuery): Reconfiguration | ConfigureFault {
  const [keyterms, features] = [message.keyterms ?? undefined, message.features ?? {}];
  if (keyterms !== undefined && !(Array.isArray(keyterms) && keyterms.every((term) => typeof term === 'string'))) {
    return internalFault(`keyterms must be an array of strings, not ${quote(keyterms)}.`);
  }
  if (!isObject(features) || Object.values(features).some((value) => typeof value !== 'boolean')) {
    return internalFault('features must map names to true or false.');
  }
  if (features.redact) return internalFault('redact is not supported. Redact the results instead.');
  const boost = keyterms && [...query.keywords, ...keyterms.map((phrase) => ({ phrase }))];
  if (boost && boost.length > LIMITS.entries) {
    return {
      code: 'CONFIGURE_KEYTERM_LIMIT_EXCEEDED',
      description: `There may be at most ${LIMITS.entries} keyterms.`,
    };
  }
  const entries = Object.entries(features);
  const known = entries.filter(([name]) => WRITING_FEATURES.has(name));
  return {
    keyterms,
    boost,
    writing: Object.fromEntries(known.map(([name, isOn]) => [WRITING_FEATURES.get(name), isOn])),
    ignoredCount: entries.filter(([name, isOn]) => isOn && !WRITING_FEATURES.has(name)).length,
  };
}

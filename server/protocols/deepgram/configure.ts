import type { LanguageFacts as Model } from '../../../cluster-runtime/model-facts.js';
import { LIMITS, type WeightedPhrase } from '../../../engine/vocabulary/request.js';
import { quote } from '../../contract/errors.js';
import { isObject } from '../json-object.js';
import { canMaskProfanity, NO_PROFANITY_LIST } from './languages.js';
import { DICTATION_NEEDS_MARKS, type Features, type ListenQuery, SWITCHES, switchedBy } from './query.js';

export interface ConfigureFault {
  readonly code: string;
  readonly description: string;
}

/** What a `Configure` message changes. */
export interface Reconfiguration {
  readonly keyterms?: readonly string[];
  readonly boost?: readonly WeightedPhrase[];
  readonly query: ListenQuery;
}

/** Version 4 of the JavaScript SDK calls the features `processors`. */
const FIELDS = ['type', 'keyterms', 'features', 'processors'];

export function internalFault(description: string): ConfigureFault {
  return { code: 'CONFIGURE_INTERNAL_ERROR', description };
}

/** Why a stream cannot have the feature so. One that stays as it is asks for nothing. */
function faultOf(name: string, isOn: boolean, query: ListenQuery, model: Model): string | undefined {
  if (name === 'profanity_filter' && isOn && !canMaskProfanity(query.language, model)) return NO_PROFANITY_LIST;
  if (name === 'no_delay' || SWITCHES.some((each) => each === name)) return undefined;
  const fixed = new Map([
    ['diarize', query.options.speakers],
    ['multichannel', query.options.multichannel],
    ['redact', Boolean(query.options.redact?.length)],
    ['dictation', query.isDictated],
    ['endpointing', query.endpoints],
    ['replace', !query.replacements.isEmpty],
  ]);
  if (isOn === (fixed.get(name) ?? false)) return undefined;
  return fixed.has(name) ? `${name} cannot change in an open stream.` : `The feature ${quote(name)} is not supported.`;
}

/** `keyterms` replaces those of the query, and leaves its `keywords`. A fault changes nothing. */
export function readConfigure(
  message: Record<string, unknown>,
  query: ListenQuery,
  model: Model,
): Reconfiguration | ConfigureFault {
  const stranger = Object.keys(message).find((name) => !FIELDS.includes(name) && message[name] !== null);
  if (stranger !== undefined) return internalFault(`Configure takes keyterms and features, not ${quote(stranger)}.`);
  const [keyterms, changes] = [message.keyterms ?? undefined, message.features ?? message.processors ?? {}];
  if (keyterms !== undefined && !(Array.isArray(keyterms) && keyterms.every((term) => typeof term === 'string'))) {
    return internalFault(`keyterms must be an array of strings, not ${quote(keyterms)}.`);
  }
  if (!isObject(changes) || Object.values(changes).some((value) => typeof value !== 'boolean')) {
    return internalFault('features must map names to true or false.');
  }
  const [fault] = Object.entries(changes).flatMap(([name, isOn]) => faultOf(name, isOn === true, query, model) ?? []);
  if (fault) return internalFault(`${fault} Nothing was changed.`);
  const boost = keyterms && [...query.keywords, ...keyterms.map((phrase) => ({ phrase }))];
  if (boost && boost.length > LIMITS.entries) {
    return {
      code: 'CONFIGURE_KEYTERM_LIMIT_EXCEEDED',
      description: `There may be at most ${LIMITS.entries} keyterms.`,
    };
  }
  const features = Object.fromEntries(SWITCHES.map((name) => [name, changes[name] ?? query.features[name]]));
  const switched = switchedBy(features as Features, model);
  if (query.isDictated && !switched.punctuates) return internalFault(`${DICTATION_NEEDS_MARKS} Nothing was changed.`);
  return { keyterms, boost, query: { ...query, ...switched } };
}

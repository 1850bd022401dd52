/** What a request's `metadata` tells besides the facts of its audio. */
import type { VocabularyMessage, WarningCode, WarningMessage } from '../../../clients/messages.js';
import { quote } from '../../contract/errors.js';
import { refusal, valuesOf } from './parameters.js';

const MAX_LENGTHS = { tag: 128, extra: 2048 };

/** The client's own, which it gets back. */
export interface Labels {
  readonly tags?: readonly string[];
  readonly extra?: Readonly<Record<string, string>>;
}

/** In the form of Deepgram's own. */
export interface Warning {
  readonly parameter: string;
  readonly type: string;
  readonly message: string;
}

const PARAMETERS: Partial<Record<WarningCode, string>> = {
  foreign_speech: 'language',
  encoding_ignored: 'encoding',
  suspect_encoding: 'encoding',
  suspect_sample_rate: 'sample_rate',
  channels_cancel: 'channels',
};

function readLabel(query: URLSearchParams, name: keyof typeof MAX_LENGTHS): string[] {
  const values = valuesOf(query, name);
  if (values.every((value) => [...value].length <= MAX_LENGTHS[name])) return values;
  throw refusal(`${name} may have at most ${MAX_LENGTHS[name]} characters.`);
}

function readPair(pair: string): [key: string, value: string] {
  const colon = pair.indexOf(':');
  if (colon < 1) throw refusal(`extra must be KEY:VALUE, not ${quote(pair)}.`);
  return [pair.slice(0, colon), pair.slice(colon + 1)];
}

export function readLabels(query: URLSearchParams): Labels {
  const [tags, pairs] = [readLabel(query, 'tag'), readLabel(query, 'extra').map(readPair)];
  return { tags: tags.length > 0 ? tags : undefined, extra: pairs.length > 0 ? Object.fromEntries(pairs) : undefined };
}

export function warningOf({ code, message }: Omit<WarningMessage, 'type'>): Warning {
  return { parameter: PARAMETERS[code] ?? '', type: code, message };
}

/** None, or one for all the boosts that were left out. */
export function rejectionsOf({ rejected }: Pick<VocabularyMessage, 'rejected'>): Warning[] {
  return rejected.slice(0, 1).map(({ text, reason }) => ({
    parameter: 'keyterm',
    type: 'rejected_terms',
    message: `${rejected.length} of the terms cannot be boosted. The first is ${quote(text)}: ${reason}`,
  }));
}

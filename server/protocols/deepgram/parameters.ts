import { StreamError } from '../../contract/errors.js';
import { checkKinds, namesIn, type RedactionKind } from '../../recognition/redaction/kinds.js';
import { readSwitch } from '../query.js';

export function refusal(message: string): StreamError {
  return new StreamError('invalid_option', message);
}

export function valuesOf(query: URLSearchParams, name: string): string[] {
  return query.getAll(name).filter(Boolean);
}

/** Python's clients write "True" and "False". */
export function parameter(query: URLSearchParams, name: string): string | undefined {
  return query.get(name)?.toLowerCase() || undefined;
}

export function isOn(query: URLSearchParams, name: string): boolean {
  return readSwitch(name, parameter(query, name) ?? 'false');
}

/** For a parameter that is turned on by any value but `false`, and may repeat. */
export function isAskedFor(query: URLSearchParams, name: string): boolean {
  return valuesOf(query, name).some((value) => value.toLowerCase() !== 'false');
}

/** `true` is Deepgram's older name for `numbers`. */
export function readRedaction(query: URLSearchParams): RedactionKind[] {
  const names = namesIn(valuesOf(query, 'redact')).filter((name) => name !== 'false');
  return checkKinds(names.map((name) => (name === 'true' ? 'numbers' : name)));
}

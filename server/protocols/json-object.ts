import { quote, StreamError } from '../contract/errors.js';
import { MAX_JSON_DEPTH, MAX_TEXT_LENGTH } from '../contract/limits.js';

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** A field that may be null or left out, and is then empty. */
export function readObject(name: string, value: unknown): Record<string, unknown> {
  const object = value ?? {};
  if (isObject(object)) return object;
  throw new StreamError('invalid_option', `${name} must be an object, not ${quote(value)}.`);
}

/** The same for a list of texts, which is then undefined. */
export function readTexts(name: string, value: unknown): string[] | undefined {
  if (value === undefined || value === null) return undefined;
  if (Array.isArray(value) && value.every((item) => typeof item === 'string')) return value;
  throw new StreamError('invalid_option', `${name} must be an array of strings.`);
}

function isTooDeep(text: string): boolean {
  let depth = 0;
  let isInString = false;
  for (let place = 0; place < text.length && depth <= MAX_JSON_DEPTH; place++) {
    const character = text[place];
    if (character === '"') isInString = !isInString;
    else if (isInString) place += Number(character === '\\');
    else if (character === '[' || character === '{') depth++;
    else if (character === ']' || character === '}') depth--;
  }
  return depth > MAX_JSON_DEPTH;
}

/** The object in a text frame, or a clause that says why there is none. */
export function parseObject(text: string): { object: Record<string, unknown>; fault?: string } {
  const refuse = (fault: string): { object: Record<string, unknown>; fault: string } => ({ object: {}, fault });
  if (text.length > MAX_TEXT_LENGTH) return refuse(`it is longer than ${MAX_TEXT_LENGTH} characters`);
  if (isTooDeep(text)) return refuse(`it is nested more than ${MAX_JSON_DEPTH} deep`);
  try {
    const object: unknown = JSON.parse(text);
    return isObject(object) ? { object } : refuse('it is not an object');
  } catch {
    return refuse('it is not JSON');
  }
}

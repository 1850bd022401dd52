import type { Warn } from '../../../../engine/text/source-file.js';
import { quote } from '../../../../engine/text/text-file.js';
import { UNKNOWN_WORD } from '../../../../engine/vocabulary/request.js';
import { isObject } from '../../../protocols/json-object.js';
import type { Entry } from './entries.js';

/** Where our own `configure` message and Vosk's `config` have their lists. */
const LIST_KEYS = ['boost', 'phrases', 'phrase_list', 'config'];
const EXAMPLE = '["yes", "no"] or [{"phrase": "Nguyen", "weight": 2}]';

/** "[unk]" and "[music] stop" are not JSON. */
export function looksLikeJson(text: string): boolean {
  return /^(\[\s*(["'{[\]]|$)|\{\s*["'}])/.test(text);
}

export function readJsonList(text: string, name: string, key: string, warn: Warn): Entry[] {
  const entries = itemsOf(parse(text, name), key).map((item, index): Entry => {
    if (typeof item === 'string') return { phrase: item.trim() };
    if (isEntry(item)) return { phrase: item.phrase, weight: item.weight };
    throw new Error(`${name}: entry ${index + 1} is ${quote(JSON.stringify(item))}. Give a list such as ${EXAMPLE}.`);
  });
  const known = entries.filter(({ phrase }) => phrase !== UNKNOWN_WORD);
  const words = known.length === 1 && entries.length > 1 ? known[0].phrase.split(/\s+/) : [];
  if (words.length < 2) return known;
  warn(`${name}: as in Vosk, the words of its one phrase may also come alone, and in any order.`);
  return [...known, ...words.map((phrase) => ({ phrase }))];
}

function parse(text: string, name: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as SyntaxError;
    const position = /position (\d+)/.exec(message)?.[1];
    const place = position ? `line ${text.slice(0, Number(position)).split('\n').length}` : 'it';
    throw new Error(`${name}: ${place} is not valid JSON (${message}). Give a list such as ${EXAMPLE}.`);
  }
}

function itemsOf(value: unknown, key: string): unknown[] {
  if (Array.isArray(value)) return value;
  if (!isObject(value)) return [value];
  const listKey = [key, ...LIST_KEYS].find((candidate) => typeof value[candidate] === 'object');
  if (listKey) return itemsOf(value[listKey], key);
  return Object.entries(value).map(([phrase, weight]) =>
    typeof weight === 'number' ? { phrase, weight } : { [phrase]: weight },
  );
}

function isEntry(item: unknown): item is Entry {
  return isObject(item) && typeof item.phrase === 'string' && ['number', 'undefined'].includes(typeof item.weight);
}

/** What all forms of a list of boosts or phrases come to, and the forms that fit in a flag. */
import type { Warn } from '../../../../engine/text/source-file.js';
import { quote } from '../../../../engine/text/text-file.js';
import { LIMITS, UNKNOWN_WORD } from '../../../../engine/vocabulary/request.js';
import { isObject } from '../../../protocols/json-object.js';

export type ListKind = 'boost' | 'phrases';

export interface Entry {
  readonly phrase: string;
  readonly weight?: number;
}

/** A comma between digits is part of a number. */
export const SEPARATOR = /(?<!\d),|,(?!\d{3}\b)/;
/** "[unk]" and "[music] stop" are not JSON. */
export const JSON_START = /^\s*(\[\s*["'{[\]]|\{\s*["'}])/;
export const NUMBER = /^[+-]?\d*[.,]?\d+(E[+-]\d+)?$/;
const WEIGHTED = /^(.*\S)\s*[=:]\s*([+-]?\d*[.,]?\d+)$/;
const TIME_OR_VERSE = /\b\d+:\d+$/;
/** As in "Term=2,5". */
export const DECIMAL_COMMA = /(?<=[=:]\s*\d),(?=\d\d?\s*(,|$))/g;

export function weighted(phrase: string, weight: string): Entry {
  return { phrase, weight: Number(weight.replace(',', '.')) };
}

/** "Term", "Term=3" or "Term:3". Among phrases, "yes:3, no:2" has weights, but not a lone "x=3", nor "option:1, option:2". */
export function parseEntries(texts: readonly string[], kind: ListKind): Entry[] {
  const entries = texts.map((text): Entry => {
    const [, phrase, weight] = WEIGHTED.exec(text) ?? [];
    const isWeighted = phrase && !TIME_OR_VERSE.test(text) && (kind === 'boost' || !/[=:] /.test(text));
    return isWeighted ? weighted(phrase, weight) : { phrase: text };
  });
  const areDistinct = new Set(entries.map(({ phrase }) => phrase)).size === entries.length;
  const areWeights = kind === 'boost' || (areDistinct && entries.filter((entry) => 'weight' in entry).length > 1);
  return areWeights ? entries : texts.map((phrase) => ({ phrase }));
}

/** Items in a row, in which a number after a boost is its weight: "Kubernetes,3,Helm". */
export function parseItems(items: readonly string[], kind: ListKind): Entry[] {
  const entries: Entry[] = [];
  for (const entry of parseEntries(
    items.flatMap((item) => item.trim() || []),
    kind,
  )) {
    const last = entries.at(-1);
    const isBare = kind === 'boost' && last && last.weight === undefined && !NUMBER.test(last.phrase);
    const joined = isBare && NUMBER.test(entry.phrase) ? weighted(last.phrase, entry.phrase) : undefined;
    if (joined && Number(joined.weight) <= LIMITS.weight) entries[entries.length - 1] = joined;
    else entries.push(entry);
  }
  return entries;
}

export function readInlineList(value: string, kind: ListKind, warn: Warn): Entry[] {
  if (JSON_START.test(value)) return readJsonList(value, `--${kind}`, warn);
  return parseItems(value.replace(DECIMAL_COMMA, '.').split(SEPARATOR), kind);
}

export function readJsonList(text: string, name: string, warn: Warn): Entry[] {
  const refuse = (fault: string): never => {
    throw new Error(`${name}: ${fault}. Give a list such as ["yes", "no"] or [{"phrase": "Nguyen", "weight": 2}].`);
  };
  let items: unknown;
  try {
    items = JSON.parse(text);
  } catch (error) {
    refuse(`it is not valid JSON (${(error as SyntaxError).message})`);
  }
  const entries = (Array.isArray(items) ? items : refuse('it is an object, not an array')).map((item, index): Entry => {
    const { phrase, weight } = isObject(item) ? item : { phrase: item, weight: undefined };
    if (typeof phrase === 'string' && (weight === undefined || typeof weight === 'number'))
      return { phrase: phrase.trim(), weight };
    return refuse(`entry ${index + 1} is ${quote(JSON.stringify(item))}`);
  });
  const known = entries.filter(({ phrase }) => phrase !== UNKNOWN_WORD);
  const words = known.length === 1 && entries.length > 1 ? known[0].phrase.split(/\s+/) : [];
  if (words.length < 2) return known;
  warn(`${name}: as in Vosk, the words of its one phrase may also come alone, and in any order.`);
  return [...known, ...words.map((phrase) => ({ phrase }))];
}

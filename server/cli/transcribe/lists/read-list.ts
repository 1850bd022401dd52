/** Reads lists of boosts and phrases as people write them, and refuses by line what could be meant in two ways. */
import type { SourceFile, Warn } from '../../../../engine/text/source-file.js';
import { quote, readLines, rejoin, type TextLine } from '../../../../engine/text/text-file.js';
import { LIMITS } from '../../../../engine/vocabulary/request.js';
import { type Entry, isNumber, parseEntry, parseItems, settleDoubts } from './entries.js';
import { looksLikeJson, readJsonList } from './json.js';
import { isDecoration, withoutMarkers } from './markers.js';
import { isHeader, isWeightHeader, type Row, readRows, readTable } from './table.js';

export type ListKind = 'boost' | 'phrases';

/** A comma between digits is part of a number. */
export const SEPARATOR = /(?<!\d),|,(?!\d{3}\b)/;
/** Nobody writes a sentence's comma without a space after it, or ends a phrase with one. */
const TABLE_COMMA = /(?<!\d),(?! )|,(?! |\d{3}\b)|", /;
const PLAIN_HEADER = /^(phrases?|terms?|keywords?|hotwords?|boosts?|vocabulary)$/i;
/** Longer pieces between commas are clauses. */
const MAX_ITEM_WORDS = 4;

export function readInlineList(value: string, kind: ListKind, warn: Warn): Entry[] {
  if (looksLikeJson(value.trim())) return readJsonList(value, `--${kind}`, kind, warn);
  return settleDoubts(parseItems(splitAtCommas(value), kind === 'boost', LIMITS.weight));
}

export function readListFile(file: SourceFile, kind: ListKind, warn: Warn): Entry[] {
  return settleDoubts(readEntries(file, kind, warn));
}

function readEntries(file: SourceFile, kind: ListKind, warn: Warn): Entry[] {
  const { name } = file;
  const all = readLines(file, warn).filter((line) => !isDecoration(line));
  const opening = all.slice(0, 2).map(({ text }) => text);
  if (looksLikeJson(opening.join(''))) return readJsonList(rejoin(all), name, kind, warn);
  const skip = ({ text, number }: TextLine): void =>
    warn(`${name}: line ${number}, ${quote(text)}, is taken for a heading.`);
  const lines = withoutMarkers(all, skip);
  const expectsWeights = kind === 'boost';
  const delimiter = delimiterOf(lines, name, expectsWeights);
  if (!delimiter) {
    const hasHeader = lines.length > 1 && PLAIN_HEADER.test(lines[0].text);
    if (hasHeader) skip(lines[0]);
    return lines.slice(Number(hasHeader)).map(({ text }) => parseEntry(text, expectsWeights));
  }
  const rows = readRows(lines, delimiter, name);
  if (!areItems(rows, name)) return readTable(rows, name, expectsWeights, skip);
  return rows.flatMap(({ cells, line }) => {
    const items = delimiter === ',' && !line.text.includes('"') ? splitAtCommas(line.text) : cells;
    return parseItems(items, expectsWeights, LIMITS.weight);
  });
}

/** The comma of "Term=2,5" is a decimal one. */
function splitAtCommas(text: string): string[] {
  return text
    .replace(/(?<=[=:]\s*\d),(?=\d\d?\s*(,|$))/g, '.')
    .split(SEPARATOR)
    .map((item) => item.trim());
}

function isSpreadsheet(name: string): boolean {
  return /\.[ct]sv$/i.test(name);
}

/** There is none if each line is an entry, whatever commas it has. */
function delimiterOf(lines: readonly TextLine[], name: string, expectsWeights: boolean): string | undefined {
  const texts = lines.map(({ text }) => text);
  const unquoted = texts.map((text) => text.replace(/"[^"]*"/g, '""'));
  const some = (pattern: RegExp): boolean => unquoted.some((text) => pattern.test(text));
  // A header shows the delimiter, whatever the cells below it hold.
  if (/^[\w ]+(,[\w ]+)+$/.test(texts[0] ?? '') && isHeader({ cells: texts[0].split(',') })) return ',';
  if (some(/\t/)) return '\t';
  if (some(/;(?! )|; [\d.,]+$/) || (texts.length === 1 && some(/;.*;/))) return ';';
  if (texts.length > 0 && unquoted.every((text) => text.includes('|'))) return '|';
  if (unquoted.every((text) => !SEPARATOR.test(text) || /[=:]\s*\d+,\d+$/.test(text))) {
    return isSpreadsheet(name) || some(/^""$/) ? '\t' : undefined;
  }
  const isOneLine = texts.length === 1 && !/[.?!]$/.test(texts[0]);
  const hasWeights = expectsWeights ? some(/\D, [\d.]+$/) : unquoted.slice(1).every((text) => /\D, [\d.]+$/.test(text));
  return isSpreadsheet(name) ||
    some(TABLE_COMMA) ||
    isOneLine ||
    (hasWeights && texts.length > 1) ||
    areShortItems(texts)
    ? ','
    : undefined;
}

/** A list with commas that has been wrapped, and not sentences such as "Yes, please". */
function areShortItems(texts: readonly string[]): boolean {
  const rows = texts.map((text) => text.split(SEPARATOR).map((item) => item.trim()));
  const isShort = (item: string): boolean => item.split(' ').length <= MAX_ITEM_WORDS && !/[.?!]$/.test(item);
  return rows.slice(0, Math.max(1, rows.length - 1)).every((items) => items.length >= 3) && rows.flat().every(isShort);
}

/** Whether each cell is an entry, as on one line with commas, and the rows are not a table's. */
function areItems(rows: readonly Row[], name: string): boolean {
  if (rows.length === 1 && rows[0].cells.some(isWeightHeader)) return false;
  if (rows.length === 1) return rows[0].cells.length !== 2 || !isNumber(rows[0].cells[1]) || isNumber(rows[0].cells[0]);
  if (isSpreadsheet(name) || rows.slice(0, 2).some(isHeader) || rows.some(({ cells }) => cells.some(isNumber)))
    return false;
  return areShortItems(rows.map(({ line }) => line.text));
}

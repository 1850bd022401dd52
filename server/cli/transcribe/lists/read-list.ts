/** Reads a file of boosts or phrases, and refuses by line what could be meant in two ways. */
import { readUntrimmedLines } from '../../../../engine/text/read-lines.js';
import type { SourceFile, Warn } from '../../../../engine/text/source-file.js';
import { lineError, quote, rejoin, type TextLine } from '../../../../engine/text/text-file.js';
import {
  DECIMAL_COMMA,
  type Entry,
  JSON_START,
  type ListKind,
  NUMBER,
  parseEntries,
  parseItems,
  readJsonList,
  SEPARATOR,
} from './entries.js';
import { PHRASE_HEADER, readRows, readTable } from './table.js';

/** A comment, a rule, or the line in which Excel names its delimiter. */
const DECORATION = /^\s*(#+(\s|$)|\/\/|[-=*_]{3,}\s*$|sep=.$)/;
/** A bullet, or a number as in "1. yes", "2) no" or "(c) stop", but not "1.5 volts". */
const MARKER = /^\s*(([-*+–—]\s|[•·◦▪‣●○])\s*(\[[ x]\]\s+)?|\(?(\d+|\p{Ll})\)\s*|\d+\.(\s+|(?=\p{L})))(?=\S)/u;
/** "1 - yes" or "a. yes". A phrase could start so too, so these count only if the whole list has them. */
const LOOSE_MARKER = /^\s*(\d+\s*[-–:]|\p{Ll}\.)\s+/u;
/** Alone among lines with no marker, it is part of its entry, as in "3. Oktober". */
const ORDINAL = /^\s*\d+\./;
const HEADING = /^(phrases?|terms?|keywords?|hotwords?|boosts?|vocabulary)$/i;
/** Nobody writes a sentence's comma without a space after it, ends a phrase with one, or puts phrases in quotes. */
const TABLE_COMMA = /(?<!\d),(?! )|,(?! |\d{3}\b)|^".*"$|", |\D, [\d.]+$/;
/** Up to four words. Longer pieces between commas are clauses. */
const SHORT_ITEM = /^\s*(\S+\s+){0,3}\S*(?<![.?!])$/;

export function readListFile(file: SourceFile, kind: ListKind, warn: Warn): Entry[] {
  const { name } = file;
  const all = readUntrimmedLines(file, warn).filter(({ text }) => text.trim() !== '' && !DECORATION.test(text));
  if (JSON_START.test(rejoin(all))) return readJsonList(rejoin(all), name, warn);
  const markdown = all.find(({ text }) => /^\s*(\||```)/.test(text));
  if (markdown)
    throw lineError(name, markdown.number, 'is Markdown. Put an entry on each line, or save a table as CSV');

  const skip = ({ text, number }: TextLine): void =>
    warn(`${name}: line ${number}, ${quote(text)}, is taken for a heading.`);
  const isSpreadsheet = /\.[ct]sv$/i.test(name);
  const lines = withoutMarkers(all, skip);
  const texts = lines.map(({ text }) => text.trim());
  const isRun = isSpreadsheet ? all.length === 1 : isRunOfItems(texts);
  const delimiter = delimiterOf(texts, isRun, isSpreadsheet || isRun || texts.some((text) => TABLE_COMMA.test(text)));
  if (!delimiter) return parseEntries(texts, kind);

  const rows = readRows(lines, delimiter, name);
  const cells = rows.flatMap((row) => row.cells);
  const isTable =
    !isRun ||
    rows[0]?.cells.some((cell) => /^weights?$/i.test(cell)) ||
    (cells.length === 2 && NUMBER.test(cells[1]) && !NUMBER.test(cells[0]));
  if (isTable) return readTable(rows, name, kind, skip);
  const isPlain = delimiter === ',' && !texts.some((text) => text.includes('"'));
  return parseItems(isPlain ? texts.flatMap((text) => text.split(SEPARATOR)) : cells, kind);
}

/** `skip` is told of each heading: a line that ends in a colon, or a first one that is unlike the rest. */
function withoutMarkers(lines: readonly TextLine[], skip: (heading: TextLine) => void): TextLine[] {
  const allHave = (marker: RegExp): boolean => lines.slice(1).every(({ text }) => marker.test(text));
  const marker = lines.length > 2 && allHave(LOOSE_MARKER) ? LOOSE_MARKER : MARKER;
  const marked = lines.filter(({ text }) => marker.test(text));
  const isOrdinal = lines.length > 2 && marked.length === 1 && ORDINAL.test(marked[0].text);
  return lines.flatMap((line, index) => {
    const isTitle = index === 0 && (HEADING.test(line.text.trim()) || (allHave(marker) && !marker.test(line.text)));
    const isHeading = index < lines.length - 1 && (isTitle || line.text.trimEnd().endsWith(':'));
    if (isHeading) skip(line);
    const text = isOrdinal ? line.text : line.text.replace(marker, '');
    return isHeading ? [] : { ...line, text: text.replace(DECIMAL_COMMA, '.') };
  });
}

/** There is none if each line is an entry, whatever commas it has. */
function delimiterOf(texts: readonly string[], isRun: boolean, mayBeComma: boolean): string | undefined {
  const unquoted = texts.map((text) => text.replace(/"[^"]*"/g, '""'));
  // A header shows the delimiter, whatever the cells below it hold.
  if (/^[\w ]+(,\w[\w ]*)+$/.test(texts[0] ?? '') && mayBeComma) return ',';
  if (unquoted.some((text) => text.includes('\t'))) return '\t';
  if (unquoted.some((text) => (isRun ? /;/ : /;(?! )|; [\d.,]+$/).test(text))) return ';';
  if (!mayBeComma) return undefined;
  return unquoted.some((text) => SEPARATOR.test(text)) ? ',' : '\t';
}

/** One line of items, or several if it has been wrapped: not sentences such as "Yes, please", nor a table's rows. */
function isRunOfItems(texts: readonly string[]): boolean {
  if (texts.length === 1) return !/[.?!]$/.test(texts[0]);
  const rows = texts.map((text) => text.split(/[\t;]|,(?!\d{3}\b)/).map((item) => item.trim()));
  const isItem = (item: string): boolean => SHORT_ITEM.test(item) && !NUMBER.test(item) && !PHRASE_HEADER.test(item);
  return rows.slice(0, -1).every((items) => items.length >= 3) && rows.flat().every(isItem);
}

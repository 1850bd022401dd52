import { CsvError, parse } from 'csv-parse/sync';
import { lineError, quote, type TextLine } from '../../../../engine/text/text-file.js';
import { type Entry, isNumber, parseEntry, toWeight } from './entries.js';

const PHRASE_HEADER =
  /^((boost|key|hot)[ _-]?)?(phrase|term|word|text|name|command|entry|entrie|utterance|sentence|vocabulary)s?$/i;
const WEIGHT_HEADER = /^(weight|boost|score|value|intensifier|strength|priority)s?$/i;

export interface Row {
  readonly cells: readonly string[];
  readonly line: TextLine;
}

/** A list's entries have no line breaks, so each line is a row. Rows of empty cells are left out. */
export function readRows(lines: readonly TextLine[], delimiter: string, name: string): Row[] {
  return lines.flatMap((line) => {
    try {
      const [cells = []]: string[][] = parse(line.text, { delimiter, trim: true, relax_quotes: true });
      return cells.some((cell) => cell !== '') ? { cells, line } : [];
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
      throw lineError(name, line.number, 'has a quotation mark that is not closed, or text after one that is');
    }
  });
}

export function isWeightHeader(cell: string): boolean {
  return /^weights?$/i.test(cell);
}

export function isHeader({ cells }: Pick<Row, 'cells'>): boolean {
  return cells.some((cell) => PHRASE_HEADER.test(cell)) && !cells.some(isNumber);
}

/** A table has one column of phrases and perhaps one of weights. With a header that names them, it may have others. */
export function readTable(
  all: readonly Row[],
  name: string,
  expectsWeights: boolean,
  skip: (heading: TextLine) => void,
): Entry[] {
  const headerIndex = findHeader(all);
  const header = all[headerIndex]?.cells ?? [];
  for (const { line } of all.slice(0, headerIndex + Number(header.length === 1))) if (headerIndex >= 0) skip(line);
  const rows = all.slice(headerIndex + 1);
  const width = rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  const columns = Array.from({ length: width }, (_, column) => column).filter(
    (column) => cellsOf(rows, column).length > 0,
  );
  const numeric = columns.filter((column) => cellsOf(rows, column).every(isNumber));
  const textual = columns.length === 1 ? columns : columns.filter((column) => !numeric.includes(column));
  const weighty = numeric.filter((column) => !textual.includes(column) && !isIndex(rows, column, columns));

  const namedPhrases = header.findIndex((cell) => PHRASE_HEADER.test(cell));
  const phrases = namedPhrases < 0 ? only(textual, 'text') : namedPhrases;
  const named = columns.find((column) => WEIGHT_HEADER.test(header[column] ?? ''));
  const weights = named ?? (header.length > 2 || weighty.length === 0 ? undefined : only(weighty, 'numbers'));
  return rows.flatMap(({ cells, line }) => {
    const [phrase = '', weight = ''] = [cells[phrases], cells[weights ?? -1]];
    if (header.length > 0 && cells.slice(header.length).some((cell) => cell !== '')) {
      throw lineError(name, line.number, 'has more columns than the header. Put a phrase that has a comma in quotes');
    }
    if (weight === '') return phrase === '' ? [] : parseEntry(phrase, expectsWeights);
    if (phrase !== '' && isNumber(weight)) return { phrase, weight: toWeight(weight) };
    throw lineError(
      name,
      line.number,
      phrase ? `has the weight ${quote(weight)}, which is no number` : 'has no phrase',
    );
  });

  function only(some: readonly number[], kind: string): number {
    if (some.length === 1 || rows.length === 0) return some[0];
    const isFull = ({ cells }: Row): boolean =>
      Boolean(cells[some[1]]) && (kind !== 'text' || !isNumber(cells[some[1]]));
    const { line } = rows.find(isFull) ?? rows[0];
    const cure =
      'Put a phrase that has a comma in quotes, or add a header that names the columns "phrase" and "weight"';
    throw lineError(name, line.number, `has ${some.length} columns of ${kind}: ${quote(line.text)}. ${cure}`);
  }
}

/** It may stand under a title. One that names no known column still shows by its text above a column of numbers. */
function findHeader(rows: readonly Row[]): number {
  const filled = ({ cells }: Row): number => cells.filter((cell) => cell !== '').length;
  const index =
    rows.length > 2 && filled(rows[0]) === 1 && filled(rows[1]) > 1 && !rows[1].cells.some(isNumber) ? 1 : 0;
  if (rows.length <= index + 1) return rows[0]?.cells.some(isWeightHeader) ? 0 : -1;
  const below = rows.slice(index + 1);
  const namesNumbers = (cell: string, column: number): boolean =>
    cell !== '' && !isNumber(cell) && cellsOf(below, column).length > 0 && cellsOf(below, column).every(isNumber);
  const isUnknownHeader =
    filled(rows[index]) > 1 && !rows[index].cells.some(isNumber) && rows[index].cells.some(namesNumbers);
  if (isHeader(rows[index]) || isUnknownHeader) return index;
  return isHeader(rows[0]) ? 0 : -1;
}

function cellsOf(rows: readonly Row[], column: number): string[] {
  return rows.flatMap(({ cells }) => cells[column] || []);
}

/** A first column that numbers the rows. */
function isIndex(rows: readonly Row[], column: number, columns: readonly number[]): boolean {
  const numbers = cellsOf(rows, column).map(Number);
  return column === columns[0] && numbers.every((number, index) => number === numbers[0] + index);
}

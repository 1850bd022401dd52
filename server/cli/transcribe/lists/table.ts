import { CsvError, type Info, parse } from 'csv-parse/sync';
import { lineError, quote, rejoin, type TextLine } from '../../../../engine/text/text-file.js';
import { type Entry, type ListKind, NUMBER, parseEntries, weighted } from './entries.js';

export const PHRASE_HEADER =
  /^((boost|key|hot)[ _-]?)?(phrase|term|word|text|name|command|entry|entrie|utterance|sentence|vocabulary)s?$/i;
const WEIGHT_HEADER = /^(weight|boost|score|value|intensifier|strength|priority)s?$/i;
const TOTAL = /^((grand |sub-? ?)?totals?|sum)\W*(\d+\W*)?$/i;
const MAX_TITLE_ROWS = 4;
const NAME_THE_COLUMNS = 'Put a phrase that has a comma in quotes, or add a header that names "phrase" and "weight"';

interface Row extends TextLine {
  readonly cells: readonly string[];
}

export function readRows(lines: readonly TextLine[], delimiter: string, name: string): Row[] {
  const options = { delimiter, info: true, trim: true, relax_quotes: true, relax_column_count: true };
  try {
    const rows = parse(rejoin(lines), options) as unknown as { record: string[]; info: Info }[];
    return rows
      .map(({ record, info }) => ({
        cells: record.map((cell) => cell.trim()),
        text: record.join(delimiter),
        number: info.lines,
      }))
      .filter(({ cells }) => cells.some(Boolean));
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw lineError(name, Number(error.lines), 'has a quotation mark that is not closed, or text after one that is');
  }
}

/** A table has one column of phrases, and perhaps one of weights or of row numbers. With a header, it may have others. */
export function readTable(all: readonly Row[], name: string, kind: ListKind, skip: (heading: Row) => void): Entry[] {
  const titleCount = countTitleRows(all);
  const header = isHeader(all[titleCount]) ? all[titleCount].cells : undefined;
  for (const heading of all.slice(0, titleCount + Number(header?.length === 1))) skip(heading);
  const rows = all.slice(titleCount + (header ? 1 : 0));
  const refuse = (row: Row, fault: string, cure: string): never => {
    throw lineError(name, row.number, `${fault}: ${quote(row.text)}. ${cure}`);
  };
  const width = rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  const filled = [...Array(width).keys()].filter((column) => rows.some(({ cells }) => cells[column]));
  const numeric = filled.filter((column) => rows.every(({ cells }) => !cells[column] || NUMBER.test(cells[column])));
  const total = rows.slice(1).find((row) => isTotal(row, rows, numeric));
  if (total) refuse(total, 'looks like a total', 'Delete it or, if it is a phrase, put it first');

  const only = (columns: readonly number[], content: string): number => {
    const row = rows.find(({ cells }) => cells[columns[1]] && (content !== 'text' || !NUMBER.test(cells[columns[1]])));
    return row ? refuse(row, `has ${columns.length} columns of ${content}`, NAME_THE_COLUMNS) : columns[0];
  };
  const textual = filled.filter((column) => !numeric.includes(column));
  const phrases = header?.findIndex((cell) => PHRASE_HEADER.test(cell)) ?? only(textual, 'text') ?? filled[0];
  const countsUp = (column: number): boolean =>
    rows.every(({ cells }, index) => Number(cells[column]) === Number(rows[0].cells[column]) + index);
  const mayBeWeights = (column: number): boolean =>
    header ? header.length === 2 && column > phrases : column > phrases || (column < phrases && !countsUp(column));
  const named = filled.find((column) => WEIGHT_HEADER.test(header?.[column] ?? ''));
  const weights = named ?? only(numeric.filter(mayBeWeights), 'numbers');

  const texts = rows.map(({ cells }) => cells[phrases] ?? '');
  return parseEntries(texts, kind).flatMap((entry, index) => {
    const [row, phrase, weight] = [rows[index], texts[index], rows[index].cells[weights]];
    if (header && row.cells.slice(header.length).some(Boolean)) {
      refuse(row, 'has more columns than the header', 'Put a phrase that has a comma in quotes');
    }
    if (!weight) return phrase ? entry : [];
    if (phrase && NUMBER.test(weight)) return weighted(phrase, weight);
    throw lineError(name, row.number, phrase ? `has the weight ${quote(weight)}, which is no number` : 'has no phrase');
  });
}

function isHeader({ cells = [] }: Partial<Row> = {}): boolean {
  return cells.some((cell) => PHRASE_HEADER.test(cell)) && !cells.some((cell) => NUMBER.test(cell));
}

/** A title's rows have one cell each, and stand over a header, or over an empty row and a table with no such rows. */
function countTitleRows(rows: readonly Row[]): number {
  const isWide = ({ cells }: Row): boolean => cells.filter(Boolean).length > 1;
  const count = rows.slice(0, MAX_TITLE_ROWS + 1).findIndex(isWide);
  if (count <= 0) return 0;
  const isSetApart = rows[count].number > rows[count - 1].number + 1 && rows.slice(count).every(isWide);
  return isHeader(rows[count]) || (isSetApart && !isHeader(rows[0])) ? count : 0;
}

/** By its label or, in any language, as the last row under three numbers or more that it adds up. */
function isTotal(row: Row, rows: readonly Row[], numeric: readonly number[]): boolean {
  const numberIn = ({ cells }: Row, column: number): number => Number(cells[column]?.replace(',', '.') ?? 0);
  const addsUp = (column: number): boolean => {
    const above = rows.slice(0, -1).flatMap((other) => numberIn(other, column) || []);
    return above.length >= 3 && Math.abs(above.reduce((sum, value) => sum + value) - numberIn(row, column)) < 1e-6;
  };
  return TOTAL.test(row.cells.find(Boolean) ?? '') || (row === rows.at(-1) && numeric.some(addsUp));
}

import { ModelError } from '../../model/errors.js';
import { MAX_ORDER, type NgramTable } from '../../model/sections/ngrams.js';
import { streamLines } from '../../text/read-lines.js';
import type { Warn } from '../../text/source-file.js';
import { lineError, quote, type TextLine } from '../../text/text-file.js';
import type { NgramModel } from '../sources.js';
import { createTable, cutOrderWarning, growTable, MAX_LOG_PROB } from './ngram-table.js';

const COUNT_LINE = /^ngram\s+(\d+)\s*=\s*(\d+)$/i;
const SECTION_LINE = /^\\(\d+)-grams:$/i;
/** Words may hold other kinds of space. */
const FIELD_SEPARATOR = /[ \t]+/;
const MARGINS = /^[ \t]+|(?<![ \t])[ \t]+$/g;
const MINUS_INFINITY = /^-inf(inity)?$/i;
/** How the format writes a probability of zero. */
const LOG10_ZERO = -99;
const FIRST_CAPACITY = 1024;

/** Reads a language model in the ARPA text format. */
export async function readArpa(fileName: string, chunks: AsyncIterable<Uint8Array>, warn: Warn): Promise<NgramModel> {
  const parser = new ArpaParser(fileName, warn);
  for await (const lines of streamLines(fileName, chunks, warn)) parser.read(lines);
  return parser.finish();
}

class ArpaParser {
  private part: 'preamble' | 'counts' | 'ngrams' | 'end' = 'preamble';
  private readonly declaredCounts: number[] = [];
  private readonly wordIndices = new Map<string, number>();
  private readonly tables: NgramTable[] = [createTable(1, 0), createTable(2, 0), createTable(3, 0)];
  /** Of the section being read. */
  private order = 0;
  private countInSection = 0;
  private lineNumber = 0;

  constructor(
    private readonly fileName: string,
    private readonly warn: Warn,
  ) {}

  read(lines: readonly TextLine[]): void {
    for (const line of lines) {
      if (this.part === 'end') return;
      this.lineNumber = line.number;
      const text = line.text.replace(MARGINS, '');
      if (this.part === 'preamble') this.readPreamble(text);
      else if (text.startsWith('\\')) this.readHeading(text);
      else if (this.part === 'counts') this.readCount(text);
      else this.readNgram(text);
    }
  }

  finish(): NgramModel {
    if (this.part === 'preamble') {
      throw new ModelError(this.fileName, 'is not an ARPA or Sphinx binary language model: it has no \\data\\ line');
    }
    if (this.part !== 'end') throw this.fault('is the last, with no \\end\\ after it: the file is cut short');
    if (this.wordIndices.size === 0) throw new ModelError(this.fileName, 'has no words');
    if (this.order > MAX_ORDER) this.warn(cutOrderWarning(this.fileName, this.order));
    const [unigrams, bigrams, trigrams] = this.tables;
    return { vocabulary: [...this.wordIndices.keys()], unigrams, bigrams, trigrams };
  }

  private readPreamble(text: string): void {
    if (text.toLowerCase() === '\\data\\') this.part = 'counts';
  }

  private readCount(text: string): void {
    const order = this.declaredCounts.length + 1;
    const match = COUNT_LINE.exec(text);
    if (!match || Number(match[1]) !== order) throw this.fault(`should be "ngram ${order}=COUNT", not ${quote(text)}`);
    this.declaredCounts.push(Number(match[2]));
  }

  private readHeading(text: string): void {
    if (this.order > 0 && this.countInSection < this.declaredCounts[this.order - 1]) {
      const declared = this.declaredCounts[this.order - 1];
      throw this.fault(`ends the ${this.order}-grams after ${this.countInSection}, but the header counts ${declared}`);
    }
    const laterCounts = this.declaredCounts.slice(this.order);
    if (text.toLowerCase() === '\\end\\' && laterCounts.every((count) => count === 0)) {
      this.part = 'end';
    } else if (laterCounts.length > 0 && Number(SECTION_LINE.exec(text)?.[1]) === this.order + 1) {
      this.part = 'ngrams';
      this.order++;
      this.countInSection = 0;
    } else {
      const expected = laterCounts.length > 0 ? `\\${this.order + 1}-grams:` : '\\end\\';
      throw this.fault(`should be "${expected}" by the header's counts, not ${quote(text)}`);
    }
  }

  private readNgram(text: string): void {
    const { order } = this;
    const index = this.countInSection++;
    if (index === this.declaredCounts[order - 1]) {
      throw this.fault(`is one ${order}-gram more than the ${index} that the header counts`);
    }
    if (order > MAX_ORDER) return;

    const fields = text.split(FIELD_SEPARATOR);
    const hasBackoff = fields.length === order + 2;
    if (!hasBackoff && fields.length !== order + 1) {
      throw this.fault(`should be a log probability, a ${order}-gram and perhaps a back-off, not ${quote(text)}`);
    }
    const logProb = this.parseLog(fields[0]);
    if (logProb > MAX_LOG_PROB) throw this.fault(`has the log probability ${fields[0]}, which is above zero`);
    if (order === 1) this.addWord(fields[1]);

    const table = this.tableWithRoomFor(index);
    table.logProbs[index] = logProb;
    if (hasBackoff) table.backoffs[index] = this.parseLog(fields[order + 1]);
    for (let place = 0; place < order; place++) table.words[index * order + place] = this.indexOf(fields[place + 1]);
  }

  /** Grows with the lines really read, so that a wrong count in the header allocates nothing. */
  private tableWithRoomFor(index: number): NgramTable {
    const slot = this.order - 1;
    if (index === this.tables[slot].logProbs.length) {
      const capacity = Math.min(Math.max(4 * index, FIRST_CAPACITY), this.declaredCounts[slot]);
      this.tables[slot] = growTable(this.tables[slot], this.order, capacity);
    }
    return this.tables[slot];
  }

  private addWord(word: string): void {
    if (this.wordIndices.has(word)) throw this.fault(`repeats the 1-gram ${quote(word)}`);
    this.wordIndices.set(word, this.wordIndices.size);
  }

  private indexOf(word: string): number {
    const index = this.wordIndices.get(word);
    if (index === undefined) throw this.fault(`has the word ${quote(word)}, which is not among the 1-grams`);
    return index;
  }

  /** From the file's base 10 to a natural logarithm. */
  private parseLog(field: string): number {
    const log = Math.fround(Number(field) * Math.LN10);
    if (Number.isFinite(log)) return log;
    if (MINUS_INFINITY.test(field)) return LOG10_ZERO * Math.LN10;
    throw this.fault(`has ${quote(field)} where a finite number such as -1.25 belongs`);
  }

  private fault(description: string): ModelError {
    return lineError(this.fileName, this.lineNumber, description);
  }
}

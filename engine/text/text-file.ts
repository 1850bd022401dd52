import { ModelError } from '../model/errors.js';
import type { SourceFile, Warn } from './source-file.js';

/** A line that is not blank, without the spaces and tabs around it. */
export interface TextLine {
  readonly text: string;
  /** Counted from 1, blank lines included. */
  readonly number: number;
}

const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const SPACE = 0x20;
const BYTE_ORDER_MARK = /^\uFEFF/;
const MAX_LINE_BYTES = 1 << 20;
const ENCODING_MARK_BYTES = 4;

/** Decodes text as people save it: UTF-8 or UTF-16 with or without a mark, or a Windows code page; any line ends. */
export class TextReader {
  private readonly strictUtf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  private readonly codePage = new TextDecoder('windows-1252');
  private toBytes?: (chunk: Uint8Array) => Uint8Array;
  private unread: Uint8Array = new Uint8Array();
  private lineCount = 0;
  private hasWarned = false;

  constructor(
    private readonly fileName: string,
    private readonly warn: Warn,
    private readonly maxLineBytes = MAX_LINE_BYTES,
  ) {}

  /** The lines that this chunk completes. */
  read(chunk: Uint8Array): TextLine[] {
    this.unread = concatenate(this.unread, this.toBytes?.(chunk) ?? chunk);
    if (this.unread.length < ENCODING_MARK_BYTES) return [];
    this.detectEncoding();
    this.refuseBinary();
    const lines = this.take(endOfWholeLines(this.unread));
    if (this.unread.length > this.maxLineBytes) {
      throw lineError(this.fileName, this.lineCount + 1, `does not end within ${this.maxLineBytes} bytes`);
    }
    return lines;
  }

  /** The last line, which need not have a line end. */
  finish(): TextLine[] {
    return this.take(this.unread.length);
  }

  /** UTF-16 is turned into UTF-8 as it arrives, so that the rest of this class meets only one-byte line ends. */
  private detectEncoding(): void {
    if (this.toBytes) return;
    const utf16 = utf16Encoding(this.unread);
    const decoder = new TextDecoder(utf16);
    const encoder = new TextEncoder();
    this.toBytes = (chunk) => (utf16 ? encoder.encode(decoder.decode(chunk, { stream: true })) : chunk);
    this.unread = this.toBytes(this.unread);
  }

  private refuseBinary(): void {
    const firstZero = this.unread.indexOf(0);
    if (firstZero < 0) return;
    const lineNumber = this.lineCount + splitLines(this.unread.subarray(0, firstZero)).length;
    throw lineError(this.fileName, lineNumber, 'has a zero byte: this is not a text file, or it is damaged');
  }

  private take(byteCount: number): TextLine[] {
    const bytes = this.unread.subarray(0, byteCount);
    this.unread = this.unread.subarray(byteCount);
    const texts = this.decodeUtf8(bytes)?.split(/\r\n?|\n/) ?? this.decodeLineByLine(bytes);
    if (texts.at(-1) === '') texts.pop();
    const lines: TextLine[] = [];
    for (const untrimmed of texts) {
      const number = ++this.lineCount;
      const text = trimAscii(number === 1 ? untrimmed.replace(BYTE_ORDER_MARK, '') : untrimmed);
      if (text !== '') lines.push({ text, number });
    }
    return lines;
  }

  /** Word lists merged from several sources mix encodings, so one bad line must not spoil its neighbours. */
  private decodeLineByLine(bytes: Uint8Array): string[] {
    return splitLines(bytes).map((line, index) => {
      return this.decodeUtf8(line) ?? this.guessCodePage(line, this.lineCount + index + 1);
    });
  }

  private decodeUtf8(bytes: Uint8Array): string | undefined {
    try {
      return this.strictUtf8.decode(bytes);
    } catch {
      return undefined;
    }
  }

  private guessCodePage(bytes: Uint8Array, lineNumber: number): string {
    // Without `stream`, some Node versions take this code page for Latin-1 and lose its quotation marks.
    const text = this.codePage.decode(bytes, { stream: true });
    if (!this.hasWarned) {
      this.warn(
        `${this.fileName}: line ${lineNumber} is not UTF-8. It and any like it are read as Windows-1252, ` +
          `which gives ${quote(text)}. If that is wrong, save the file as UTF-8.`,
      );
    }
    this.hasWarned = true;
    return text;
  }
}

/** All lines of a file that is in memory. People edit those, so no kind of space around a line means anything. */
export function readLines(file: SourceFile, warn: Warn): TextLine[] {
  const reader = new TextReader(file.name, warn, Number.POSITIVE_INFINITY);
  const lines = reader.read(file.bytes).concat(reader.finish());
  return lines.map(({ text, number }) => ({ text: text.trim(), number })).filter(({ text }) => text !== '');
}

/** The lines as one text, with the blank ones put back so that an error can name the right line. */
export function rejoin(lines: readonly TextLine[]): string {
  const texts: string[] = [];
  for (const { text, number } of lines) texts[number - 1] = text;
  return texts.join('\n');
}

export function lineError(fileName: string, lineNumber: number, fault: string): ModelError {
  return new ModelError(fileName, `line ${lineNumber} ${fault}`);
}

/** A piece of a file, made fit for a message. */
export function quote(text: string): string {
  const maxLength = 60;
  const shown = text.length > maxLength ? `${text.slice(0, maxLength)}…` : text;
  return `"${shown.replace(/\p{Cc}/gu, ' ')}"`;
}

function utf16Encoding([first, second, third, fourth]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first && !second && third && !fourth)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (!first && second && !third && fourth)) return 'utf-16be';
  return undefined;
}

/** A carriage return at the very end waits, as its line feed may come with the next chunk. */
function endOfWholeLines(bytes: Uint8Array): number {
  return Math.max(bytes.lastIndexOf(LINE_FEED), bytes.subarray(0, -1).lastIndexOf(CARRIAGE_RETURN)) + 1;
}

/** Words that came from a corpus may differ by nothing but a no-break space, which `trim` would remove. */
function trimAscii(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && text.charCodeAt(start) <= SPACE) start++;
  while (start < end && text.charCodeAt(end - 1) <= SPACE) end--;
  return text.slice(start, end);
}

function splitLines(bytes: Uint8Array): Uint8Array[] {
  const lines: Uint8Array[] = [];
  let start = 0;
  for (let end = 0; end < bytes.length; end++) {
    if (bytes[end] !== LINE_FEED && bytes[end] !== CARRIAGE_RETURN) continue;
    lines.push(bytes.subarray(start, end));
    if (bytes[end] === CARRIAGE_RETURN && bytes[end + 1] === LINE_FEED) end++;
    start = end + 1;
  }
  lines.push(bytes.subarray(start));
  return lines;
}

function concatenate(head: Uint8Array, tail: Uint8Array): Uint8Array {
  if (head.length === 0) return tail;
  const joined = new Uint8Array(head.length + tail.length);
  joined.set(head);
  joined.set(tail, head.length);
  return joined;
}

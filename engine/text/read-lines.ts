/** Turns bytes into lines. The detector's tables are large, so no worker imports this file. */
import { chardet } from 'jschardet';
import { ModelError } from '../model/errors.js';
import type { SourceFile, Warn } from './source-file.js';
import { lineError, quote, type TextLine } from './text-file.js';

/** The detector's choices, with their names for `TextDecoder`. Each further code page would cost right guesses on short files. */
const ENCODINGS: Record<string, string> = {
  ascii: 'utf-8',
  'utf-8': 'utf-8',
  'utf-16': 'utf-16le',
  'utf-16-le': 'utf-16le',
  'utf-16-be': 'utf-16be',
  cp1250: 'windows-1250',
  cp1251: 'windows-1251',
  cp1252: 'windows-1252',
  cp1254: 'windows-1254',
};
/** What the detector sees of a file: enough for all the words of a large language model. */
const SAMPLE_BYTES = 1 << 24;
const MAX_STREAMED_LINE_LENGTH = 1 << 20;
/** A carriage return at the very end waits, as its line feed may come with the next chunk. */
const LINE_END = /\r\n|\r(?!$)|\n/;
const BLANK = /^[ \t]*$/;

class LineReader {
  private readonly decoder: InstanceType<typeof TextDecoder>;
  private unended = '';
  private lineCount = 0;
  private mustWarn: boolean;

  /** `start` is the file's first `SAMPLE_BYTES` or more, or all of it. It is not read yet. */
  constructor(
    private readonly fileName: string,
    start: Uint8Array,
    private readonly warn: Warn,
  ) {
    const options = { includeEncodings: Object.keys(ENCODINGS), compatNames: false, maxBytes: SAMPLE_BYTES };
    const { encoding } = chardet.detect(start, options);
    // Marked UTF-16 has one name in both byte orders. Text that starts like a picture, as "BMW" does, has none.
    const name = encoding === 'utf-16' && start[0] === 0xfe ? 'utf-16-be' : (encoding ?? 'utf-8');
    this.decoder = new TextDecoder(ENCODINGS[name], { fatal: true });
    this.mustWarn = !['ascii', 'utf-8', 'utf-16'].includes(encoding ?? 'utf-8');
  }

  /** The lines that this chunk completes, with any spaces around them. */
  read(chunk: Uint8Array): TextLine[] {
    if (this.unended.length > MAX_STREAMED_LINE_LENGTH) {
      throw lineError(this.fileName, this.lineCount + 1, `does not end within ${MAX_STREAMED_LINE_LENGTH} characters`);
    }
    const texts = (this.unended + this.decode(chunk)).split(LINE_END);
    this.unended = texts.pop() ?? '';
    return texts.flatMap((text) => this.take(text));
  }

  /** The last line, less a carriage return that has waited or the end mark of DOS. */
  finish(): TextLine[] {
    return this.take((this.unended + this.decode()).replace(/\p{Cc}+$/u, ''));
  }

  private decode(chunk?: Uint8Array): string {
    try {
      return this.decoder.decode(chunk, { stream: chunk !== undefined });
    } catch (error) {
      if (!(error instanceof TypeError)) throw error;
      throw new ModelError(this.fileName, 'is not a text file, or it is damaged. If it is text, save it as UTF-8');
    }
  }

  private take(text: string): TextLine[] {
    const number = ++this.lineCount;
    if (text.includes('\0')) {
      throw lineError(this.fileName, number, 'has a zero byte: this is not a text file, or it is damaged');
    }
    if (this.mustWarn && /\P{ASCII}/u.test(text)) {
      this.mustWarn = false;
      const guess = `It is read as ${this.decoder.encoding}, which makes line ${number} ${quote(text.trim())}`;
      this.warn(`${this.fileName} is not UTF-8. ${guess}. If that is wrong, save the file as UTF-8.`);
    }
    return BLANK.test(text) ? [] : [{ text, number }];
  }
}

/** Holds no more of the text at a time than the detector's sample. The lines keep their spaces. */
export async function* streamLines(
  fileName: string,
  chunks: AsyncIterable<Uint8Array>,
  warn: Warn,
): AsyncGenerator<TextLine[]> {
  const held: Uint8Array<ArrayBuffer>[] = [];
  const open = async () => new LineReader(fileName, new Uint8Array(await new Blob(held).arrayBuffer()), warn);
  let reader: LineReader | undefined;
  let byteCount = 0;
  for await (const chunk of chunks) {
    held.push(chunk as Uint8Array<ArrayBuffer>);
    byteCount += chunk.length;
    if (byteCount <= SAMPLE_BYTES) continue;
    reader ??= await open();
    for (const next of held.splice(0)) yield reader.read(next);
  }
  reader ??= await open();
  for (const next of held) yield reader.read(next);
  yield reader.finish();
}

export function readUntrimmedLines({ name, bytes }: SourceFile, warn: Warn): TextLine[] {
  const reader = new LineReader(name, bytes, warn);
  return reader.read(bytes).concat(reader.finish());
}

/** People edit these files, so no kind of space around a line means anything. */
export function readLines(file: SourceFile, warn: Warn): TextLine[] {
  return readUntrimmedLines(file, warn).flatMap(({ text, number }) =>
    text.trim() ? { text: text.trim(), number } : [],
  );
}

import { describe, expect, it, vi } from 'vitest';
import { readLines, streamLines } from '../../../engine/text/read-lines.js';
import type { TextLine } from '../../../engine/text/text-file.js';
import { errorOf, faultIn, file, ignoreWarnings } from '../compiler/readers/support.js';

const TEXT = 'one two\n\n  café’s \t\nlast';
const LINES = [
  { text: 'one two', number: 1 },
  { text: 'café’s', number: 3 },
  { text: 'last', number: 4 },
];

async function streamed(chunks: Iterable<Uint8Array>, onLines = () => {}): Promise<TextLine[]> {
  const arriving = (async function* () {
    yield* chunks;
  })();
  const all: TextLine[][] = [];
  for await (const lines of streamLines('a.txt', arriving, ignoreWarnings)) {
    onLines();
    all.push(lines.map(({ text, number }) => ({ text: text.trim(), number })));
  }
  return all.flat();
}

function inCodePage(text: string, codePage: string): Buffer {
  const bytes = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  const characters = new TextDecoder(codePage).decode(bytes, { stream: true });
  return Buffer.from([...text].map((character) => characters.indexOf(character)));
}

describe.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a mark', Buffer.from(`\uFEFF${TEXT}`)],
  ['CRLF', Buffer.from(`${TEXT}\n`.replaceAll('\n', '\r\n'))],
  ['CR', Buffer.from(`${TEXT}\n`.replaceAll('\n', '\r'))],
  ['DOS text with its end mark', Buffer.from(`${TEXT}\r\n\x1a`)],
  ['UTF-16LE with a mark', Buffer.from(`\uFEFF${TEXT}`, 'utf16le')],
  ['UTF-16BE with a mark', Buffer.from(`\uFEFF${TEXT}`, 'utf16le').swap16()],
  ['UTF-16LE', Buffer.from(TEXT, 'utf16le')],
  ['UTF-16BE', Buffer.from(TEXT, 'utf16le').swap16()],
  ['Windows-1252', inCodePage(TEXT.replaceAll('\n', '\r\n'), 'windows-1252')],
])('text saved as %s', (form, bytes) => {
  it('gives the same lines, with a warning only for a guess', () => {
    const warn = vi.fn();
    expect(readLines(file('a.txt', bytes), warn)).toEqual(LINES);
    expect(warn).toHaveBeenCalledTimes(/^Windows|^UTF-16.E$/.test(form) ? 1 : 0);
  });

  it('may come a byte at a time', async () => {
    expect(await streamed(Array.from(bytes, (byte) => Uint8Array.of(byte)))).toEqual(LINES);
  });
});

it.each([
  ['windows-1250', ['Łukasz', 'Paweł', 'Michał']],
  ['windows-1250', ['Dvořák', 'Jiří', 'Šimon']],
  ['windows-1251', ['Иван', 'Ольга', 'Дмитрий']],
  ['windows-1252', ['café']],
  ['windows-1252', ['crème brûlée']],
  ['windows-1254', ['Çağrı', 'Işık', 'Şule']],
])('reads a short list in %s, and shows the guess once: %j', (codePage, names) => {
  const warn = vi.fn();
  const lines = readLines(file('a.txt', inCodePage(names.join('\r\n'), codePage)), warn);
  expect(lines.map(({ text }) => text)).toEqual(names);
  expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining(`line 1 "${names[0]}"`));
});

it('reads text that starts as a picture or a font does', () => {
  for (const text of ['BMW Citroën', 'OTTO']) {
    expect(readLines(file('a.txt', text), ignoreWarnings)).toEqual([{ text, number: 1 }]);
  }
});

it.each([
  ['line 2 has a zero byte', Buffer.from('text\nbin\0ary')],
  ['is not a text file', Buffer.from('\x89PNG\r\n\x1a\n', 'latin1')],
])('refuses a file that is not text: %s', async (fault, bytes) => {
  expect(await errorOf(() => readLines(file('a.txt', bytes), ignoreWarnings))).toMatchObject(faultIn('a.txt', fault));
});

it('gives the lines of a long stream before its end, and reads UTF-8 that comes late', async () => {
  const chunkCount = 300;
  let sentCount = 0;
  const sentCounts: number[] = [];
  function* chunks() {
    for (const line = Buffer.from(`${'word '.repeat(13_000)}\n`); sentCount < chunkCount; sentCount++) yield line;
    yield Buffer.from('café');
  }
  const lines = await streamed(chunks(), () => sentCounts.push(sentCount));
  expect(lines.at(-1)).toEqual({ text: 'café', number: chunkCount + 1 });
  expect(sentCounts[0]).toBeLessThan(chunkCount - 10);
});

it('takes a book on one line from memory, but does not wait for the end of such a line in a stream', async () => {
  const book = file('a.txt', `text\n${'x'.repeat(2 ** 21)}`);
  expect(readLines(book, ignoreWarnings)[1].text).toHaveLength(2 ** 21);
  const read = () => streamed([book.bytes, Buffer.from('x')]);
  expect(await errorOf(read)).toMatchObject(faultIn('a.txt', 'line 2 does not end'));
});

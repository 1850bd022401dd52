/** In dictation every mark is the speaker's, and every sentence starts after one. */
import type { SentenceCase } from '../casing/sentence-case.js';
import { HESITATIONS } from '../hesitations.js';
import { Cursor } from '../itn/cursor.js';
import { endsSentence, formOf, inPlainWords, isDictatedMark, startOfForm, type Writable } from '../itn/forms.js';
import { type Passage, type WrittenPassage, writeWords, writtenAs } from '../itn/write-words.js';
import { LAST_COMMAND_WORDS } from './commands.js';
import { type Found, findCommand } from './find-command.js';

const ENDS_SENTENCE = /^([.?!]|\n+)$/;
const QUOTE_OR_BRACKET = /^[“”()[\]]$/;

interface Placed extends Found {
  readonly start: number;
}

/** As `writeWords`. A command's first word is written as its mark, and the others as nothing. */
export function writeDictated<Word extends Writable>(passage: Passage<Word>): WrittenPassage<Word> {
  const { commands, sureCount } = findCommands(passage);
  const { words, finalCount } = writeAround(commands, passage);
  if (sureCount === words.length) return { words, finalCount };
  const sure = { ...passage, words: passage.words.slice(0, startOfForm(passage.words, sureCount)), isEnded: false };
  const sureCommands = commands.filter(({ start, length }) => start + length <= sure.words.length);
  return { words, finalCount: writeAround(sureCommands, sure).finalCount };
}

/** The decoder's words, with a capital only where it has no sentence's start to explain it, or seems a name's. */
export function withoutSentenceCapitals<Word extends Writable>(
  words: readonly Word[],
  sentenceCase: SentenceCase,
  previous?: Word,
): Word[] {
  return words.map((word, index) => {
    const before = words[index - 1] ?? previous;
    const form = index > 0 ? words[startOfForm(words, index - 1)] : previous;
    const isInside = form && !formOf(form).closing && !formOf(word).opening && !LAST_COMMAND_WORDS.has(before.word);
    return isInside && !HESITATIONS.has(word.word) ? word : sentenceCase.inside(word, before, words[index + 1]);
  });
}

/** No later word changes what is found in the first `sureCount`. */
function findCommands({ before, words, isEnded }: Passage<Writable>): { commands: Placed[]; sureCount: number } {
  const all = [...before, ...words];
  const cursor = new Cursor(all, before.length, isEnded);
  const commands: Placed[] = [];
  let sureCount = 0;
  let lastEnd = before.length > 0 && isDictatedMark(textAt(before, before.length - 1)) ? before.length : -1;
  while (cursor.position < all.length) {
    const found = findCommand(cursor, lastEnd);
    if (found) commands.push({ ...found, start: cursor.position - before.length });
    cursor.position += found?.length ?? 1;
    if (found) lastEnd = cursor.position;
    if (isEnded || cursor.furthest < all.length) sureCount = cursor.position - before.length;
  }
  return { commands, sureCount };
}

/** The grammar writes what lies between two commands, and never sees past one. */
function writeAround<Word extends Writable>(commands: readonly Placed[], passage: Passage<Word>): WrittenPassage<Word> {
  const { before } = passage;
  const heard = apartAt(commands, passage.words);
  const all = [...before];
  const writeUpTo = (end: number, isEnded: boolean): number => {
    // To the grammar, the decoder's marks still show where a number ends.
    const words = heard.slice(all.length - before.length, end).map((word) => withMark(word, ','));
    const written = writeWords({ ...passage, before: sentenceOf(all), words, isEnded, isMidSentence: true });
    const finalCount = all.length - before.length + written.finalCount;
    all.push(...written.words.map((word) => withMark(word, '')));
    return finalCount;
  };
  for (const { start, length, mark } of commands) {
    writeUpTo(start, true);
    // An abbreviation's stop is the sentence's too.
    const text = mark === '.' && all.length > 0 && /\p{L}\.$/u.test(textAt(all, all.length - 1)) ? '' : mark;
    all.push(...heard.slice(start, start + length).map((word, index) => writtenAs(word, index === 0 ? text : '')));
  }
  const finalCount = writeUpTo(heard.length, passage.isEnded);
  return { words: all.slice(before.length), finalCount };
}

/** Takes apart each of the decoder's forms that a command starts or ends in, as in "time-full stop". */
function apartAt<Word extends Writable>(commands: readonly Placed[], words: readonly Word[]): Word[] {
  const apart = [...words];
  for (const edge of commands.flatMap(({ start, length }) => [start, start + length])) {
    if (apart[edge]?.written !== '') continue;
    const start = startOfForm(apart, edge);
    let end = edge;
    while (apart[end]?.written === '') end++;
    apart.splice(start, end - start, ...inPlainWords(apart.slice(start, end), formOf(apart[start])));
  }
  return apart;
}

/** Puts `mark` in the place of the decoder's. An abbreviation keeps its stop. */
function withMark<Word extends Writable>(word: Word, mark: string): Word {
  if (!word.written) return word;
  const { core, closing } = formOf(word);
  const ownStop =
    closing.startsWith('.') && core.length > 1 && !endsSentence({ opening: '', core, closing: '.' }) ? '.' : '';
  const written = core + ownStop + (closing === ownStop ? '' : mark);
  return { ...writtenAs(word, written), ...(word.isVerbatim && { isVerbatim: true }) };
}

/** The written words of the sentence in progress. It is empty as long as only quotes and brackets have come. */
function sentenceOf<Word extends Writable>(words: readonly Word[]): readonly Word[] {
  const isStop = ({ word, written }: Word, index: number): boolean =>
    written === ''
      ? /^(period|stop)$/.test(word) && textAt(words, index).endsWith('.')
      : ENDS_SENTENCE.test(written ?? '');
  const sentence = words.slice(words.findLastIndex(isStop) + 1);
  return sentence.every(({ written }) => written === '' || QUOTE_OR_BRACKET.test(written ?? '')) ? [] : sentence;
}

function textAt(words: readonly Writable[], index: number): string {
  const { word, written = word } = words[startOfForm(words, index)];
  return written;
}

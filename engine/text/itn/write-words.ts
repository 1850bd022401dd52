import type { Language } from '../language.js';
import { capitalize } from '../tokenizer.js';
import { Cursor } from './cursor.js';
import { inPlainWords, type Rewriting, startOfForm, type Writable, withoutStop, withStop } from './forms.js';

/** `[unk]` and its like. */
const MARKER = /^\[.*\]$/;
const LOWER_CASE_WORD = /^(?=\p{Ll})[\p{Script=Latin}\p{Script=Cyrillic}\p{Script=Greek}]\P{Lu}*$/u;

export interface Style {
  readonly language: Language;
  /** How a model that was adapted to a text spells that text's names. */
  readonly spellings: Readonly<Record<string, string>>;
  /** Whether the speaker says each mark. */
  readonly isDictated?: boolean;
}

export interface Passage<Word extends Writable> {
  readonly style: Style;
  /** What goes before in the same speech, written already. */
  readonly before: readonly Word[];
  readonly words: readonly Word[];
  /** The speech ends with the last word. */
  readonly isEnded: boolean;
  /** It ends only for a while, and the sentence goes on. */
  readonly isMidSentence?: boolean;
}

export interface WrittenPassage<Word extends Writable> {
  readonly words: Word[];
  /** So many are written the same whatever follows the last. */
  readonly finalCount: number;
}

/** Gives words their written forms: capitals, digits and a closing stop. The decoder's forms are evidence. */
export function writeWords<Word extends Writable>(passage: Passage<Word>): WrittenPassage<Word> {
  const { before } = passage;
  if (passage.style.language.keepsModelsText) return asTheyAre(passage);
  const all = [...before, ...passage.words];
  const cursor = new Cursor(all, before.length, passage.isEnded);
  let finalCount = 0;
  while (cursor.position < all.length) {
    const pieces = nextPieces(cursor, passage.style);
    // A piece may end inside one of the decoder's forms, so all marks are read before any word is rewritten.
    const marked = withMarks(cursor, pieces, passage);
    const end = pieces.reduce((sum, { length }) => sum + length, 0);
    if (!cursor.startsForm(end)) takeApart(all, cursor, end);
    for (const { text, length } of marked) {
      for (let offset = 0; offset < length; offset++) {
        all[cursor.position] = writtenAs(all[cursor.position], offset === 0 ? text : '');
        cursor.position++;
      }
    }
    const count = cursor.position - before.length;
    if (cursor.furthest < all.length && passage.words[count]?.written !== '') finalCount = count;
  }
  return { words: all.slice(before.length), finalCount };
}

function asTheyAre<Word extends Writable>({ words, isEnded, isMidSentence }: Passage<Word>): WrittenPassage<Word> {
  const last = isEnded && isMidSentence && words.length > 0 ? startOfForm(words, words.length - 1) : -1;
  const written = words.map((word, index) => {
    const text = word.written ?? word.word;
    return writtenAs(word, index === last ? withoutStop(text) : text);
  });
  return { words: written, finalCount: words.length };
}

/** Makes the rest of one of the decoder's forms plain words again, for the rules that come next. */
function takeApart(all: Writable[], cursor: Cursor, offset: number): void {
  const start = cursor.position + offset;
  const rest = all.slice(start, start + cursor.lengthOfForm(offset));
  all.splice(start, rest.length, ...inPlainWords(rest, { ...cursor.form(offset), opening: '' }));
}

function nextPieces(cursor: Cursor, { language }: Style): Rewriting[] {
  const pieces = MARKER.test(cursor.word(0)) ? undefined : language.rewrite(cursor);
  return pieces ?? [{ text: cursor.form(0).core, length: cursor.lengthOfForm() }];
}

/** Puts the decoder's marks around each piece, with a sentence's capital and its stop. */
function withMarks(cursor: Cursor, pieces: readonly Rewriting[], passage: Passage<Writable>): Rewriting[] {
  if (MARKER.test(cursor.word(0))) return [{ text: cursor.word(0), length: 1 }];
  let end = 0;
  return pieces.map((piece) => {
    const start = end;
    end += piece.length;
    const opening = cursor.startsForm(start) ? cursor.form(start).opening : '';
    const closing = piece.closing ?? (cursor.startsForm(end) ? cursor.form(end - 1).closing : '');
    const core = piece.isAddress ? piece.text : spell(cursor, start, piece.text, passage.style);
    // An abbreviation's stop is the sentence's too.
    const whole = opening + core + closing.replace(core.endsWith('.') ? /^\.\.?(?!\.)/ : /(?<=^\.)\.(?!\.)/, '');
    const ended = passage.isMidSentence ? withoutStop : withStop;
    return { text: cursor.endsAfter(end) ? ended(whole) : whole, length: piece.length };
  });
}

function spell(cursor: Cursor, offset: number, text: string, { spellings }: Style): string {
  const word = cursor.word(offset);
  const isFree = !cursor.isVerbatim(offset) && text.toLowerCase() === word;
  const spelled = isFree && Object.hasOwn(spellings, word) ? spellings[word] : text;
  const startsSentence = offset === 0 ? cursor.startsSentence : cursor.markBefore(offset) === '.';
  return startsSentence && LOWER_CASE_WORD.test(spelled) ? capitalize(spelled) : spelled;
}

export function writtenAs<Word extends Writable>(word: Word, written: string): Word {
  const { written: _, isVerbatim: __, ...spoken } = word;
  return (written === word.word ? spoken : { ...spoken, written }) as Word;
}

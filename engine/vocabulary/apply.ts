import type { Word } from '../text/utterance.js';
import { matchEntries } from './matching.js';
import { UNKNOWN_WORD } from './request.js';
import type { Term } from './terms.js';
import { AMID_OTHER_SPEECH } from './tuning.js';
import type { Vocabulary } from './vocabulary.js';

const OPENING_MARKS = /^["(¿¡«»„“]*/;
const CLOSING_MARKS = /[.,;:?!")…«»“”]*$/;

type Terms = readonly (Term | undefined)[];

/**
 * An utterance's words as a session with this vocabulary gets them, whichever pass heard them: entries in the user's
 * spelling, and under a restriction all else as `[unk]`. Unless it `isFinished`, its last entry may be under way.
 */
export function applyVocabulary(vocabulary: Vocabulary, words: readonly Word[], isFinished: boolean): Word[] {
  const spoken = words.map(({ word }) => word);
  if (!vocabulary.isRestricted) return respell(words, matchEntries(vocabulary, spoken, true));
  return restrict(words, withoutStrays(words, matchEntries(vocabulary, spoken, isFinished)));
}

/** Keeps the punctuation that stands around each word, and the capital of one that the user wrote without any. */
function respell(words: readonly Word[], terms: Terms): Word[] {
  const result = [...words];
  const startsWriting = (index: number): boolean => words[index]?.written !== '';
  for (const [first, end] of runsOf(terms, (index) => terms[index]?.written !== '')) {
    const term = terms[first];
    // Part of something longer that is written as one, such as a number, has no spelling of its own.
    if (!term || !startsWriting(first) || !startsWriting(end)) continue;
    const old = words
      .slice(first, end)
      .map(({ word, written = word }) => written)
      .join('');
    const spelling = respelled(old, term);
    for (let index = first; index < end; index++)
      result[index] = writtenAs(words[index], index === first ? spelling : '', terms[index]);
  }
  return result;
}

function respelled(old: string, { written }: Term): string {
  const isCapitalized = /^\p{Lu}/u.test(old.replace(OPENING_MARKS, '')) && !/\p{Lu}/u.test(written);
  const spelling = isCapitalized ? written.replace(/^\p{Ll}/u, (letter) => letter.toUpperCase()) : written;
  const opening = OPENING_MARKS.exec(written)?.[0] ? '' : OPENING_MARKS.exec(old)?.[0];
  const closing = CLOSING_MARKS.exec(written)?.[0] ? '' : CLOSING_MARKS.exec(old)?.[0];
  return `${opening}${spelling}${closing}`;
}

/** An ordinary sentence is bound to have a "one" or a "no" in it, which is not meant as an entry. */
function withoutStrays(words: readonly Word[], terms: Terms): Terms {
  const { pauseSeconds, leastWords, leastShare } = AMID_OTHER_SPEECH;
  const followsPause = (index: number): boolean => words[index].start - words[index - 1].end >= pauseSeconds;
  const isMostlyHotwords = new Array<boolean>(words.length);
  for (const [first, end] of runsOf(words, followsPause)) {
    isMostlyHotwords.fill(terms.slice(first, end).filter(Boolean).length >= leastShare * (end - first), first, end);
  }
  const kept = [...terms];
  for (const [first, end] of runsOf(terms, (index) => !terms[index] !== !terms[index - 1])) {
    if (end - first < leastWords && !isMostlyHotwords.slice(first, end).includes(true))
      kept.fill(undefined, first, end);
  }
  return kept;
}

/** One `[unk]` stands for all other speech in a row. */
function restrict(words: readonly Word[], terms: Terms): Word[] {
  return runsOf(terms, (index) => Boolean(terms[index] || terms[index - 1])).map(([first, end]) => {
    const term = terms[first];
    if (term) return writtenAs(words[first], term.written, term);
    const run = words.slice(first, end);
    const confidence = Math.max(...run.map((word) => word.confidence));
    return { word: UNKNOWN_WORD, start: words[first].start, end: words[end - 1].end, confidence };
  });
}

function writtenAs({ written: _, ...word }: Word, written: string, term?: Term): Word {
  const spoken = term?.proper ?? word.word;
  return { ...word, word: spoken, isVerbatim: true, ...(written === spoken ? {} : { written }) };
}

/** Divides a list before each later item that `startsRun`. */
function runsOf(items: readonly unknown[], startsRun: (index: number) => boolean): [first: number, end: number][] {
  const starts = [...items.keys()].filter((index) => index === 0 || startsRun(index));
  return starts.map((first, run) => [first, starts[run + 1] ?? items.length]);
}

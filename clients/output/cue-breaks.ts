/** How well a paragraph, a line or a cue of subtitles ends between two words. */
import { areOneName, isTitleOf } from './names.js';
import type { Passage } from './transcript.js';
import { type WrittenWord, wordSet, writtenWords } from './written-words.js';

const PAUSE_SECONDS = 0.3;

/** What comes before a break. */
export type Break = 'sentence' | 'clause' | 'phrase' | 'word' | 'shortWord' | 'namePart' | 'leadingWord' | 'title';

export interface UtteranceWord extends WrittenWord {
  readonly endsUtterance: boolean;
  readonly isEnglish: boolean;
}

/** These belong with the words after them. */
const LEADING_WORDS = wordSet(`
  a an the of to in on at by for from with into onto upon as than and or but nor if my your his our their its whose
  every each i i'm very
`);
const PHRASE_STARTS = wordSet(`
  and or but so because that which who when where while if to in on at by for from with about after before
`);

/** Greek asks with a semicolon. */
const SENTENCE_END = /([.?!…\u037e]|\p{Script=Greek};)["“”«»)]*$/u;
const CLAUSE_END = /[,;:·–—.?!…]["“”«»)]*$/;
/** As in "z. B.", "am 3. Mai" and "Dr. Weber". */
const SHORTENED = /^(\p{L}|\d\d?|[DS]ra?|Prof)\.$/u;
/** In any language, most of these are articles, prepositions and conjunctions. */
const SHORT_WORD = /^\p{Ll}{1,3}$/u;

export function utteranceWords({ words, speaker, channel, language = 'en' }: Passage): UtteranceWord[] {
  return writtenWords(words).map((word, index, all) => ({
    speaker,
    channel,
    ...word,
    isEnglish: language === 'en',
    endsUtterance: index === all.length - 1,
  }));
}

export function breakBetween(last: UtteranceWord, next?: UtteranceWord): Break {
  if (!next || last.written.endsWith('\n')) return 'sentence';
  return last.isEnglish ? inEnglish(last, next) : byMarks(last, next);
}

function inEnglish(last: UtteranceWord, next: UtteranceWord): Break {
  if (isTitleOf(last, next)) return 'title';
  const isLeading = LEADING_WORDS.has(last.word);
  // The stop of "U.S." or "p.m." ends nothing, if the sentence goes on.
  const text = /^\p{Ll}/u.test(next.written) ? last.written.replace(/(?<=\.\p{L})\.$/u, '') : last.written;
  if (!isLeading && /[.?!…]["”)]*$/.test(text)) return 'sentence';
  if (/[,;:—?!]["”)]*$|\.$/.test(text)) return 'clause';
  if (isLeading) return 'leadingWord';
  if (areOneName(last, next)) return 'namePart';
  if (isPause(last, next)) return 'clause';
  return PHRASE_STARTS.has(next.word) ? 'phrase' : 'word';
}

function byMarks(last: UtteranceWord, next: UtteranceWord): Break {
  if (SHORTENED.test(last.written) && !isPause(last, next)) return 'namePart';
  if (SENTENCE_END.test(last.written) && !/^\p{Ll}/u.test(next.written)) return 'sentence';
  if (CLAUSE_END.test(last.written) || /^[¿¡]/.test(next.written) || isPause(last, next)) return 'clause';
  if (/^\p{Lu}/u.test(last.written) && /^\p{Lu}/u.test(next.written)) return 'namePart';
  return SHORT_WORD.test(last.written) ? 'shortWord' : 'word';
}

function isPause(last: UtteranceWord, next: UtteranceWord): boolean {
  return last.endsUtterance || next.start - last.end >= PAUSE_SECONDS;
}

import type { Cursor } from '../itn/cursor.js';
import { wordSet } from '../itn/forms.js';
import { isNumberWord } from '../itn/number-words.js';
import { LEAD_INS } from '../last-words.js';
import { COMMANDS, type Command } from './commands.js';

/** No clause ends in one of these, so a mark's name after it is a noun. */
const ARTICLES = wordSet('a an the my your our their its each every another per');
/** These may end a clause, but not after one of the prepositions. */
const POINTERS = wordSet('this that his her any one');
const PREPOSITIONS = wordSet('during throughout within over in after before until');
/** After these, an "a" is the letter. */
const LETTER_LABELS = wordSet('plan vitamin option type grade class exhibit hepatitis appendix section schedule group');
/** Between an article and a mark's name, these end no clause. */
const ADJECTIVES = wordSet('brand whole big huge extra missing single word');
/** Nor are these likely to, before "period". They may before another command: "after the trial comma". */
const KINDS_OF_PERIOD = wordSet(`
  long longer short shorter brief extended prolonged certain given entire same initial limited fixed difficult early late
  last first second third final next previous current trial waiting notice reporting transition recovery warranty rest
  cooling off free
`);
/** These do so only after a number: "a two week period", but "the next day period". */
const SPANS = wordSet('minute hour day week month year');
/** After "time period", one of these makes it the noun. */
const AFTER_TIME_PERIOD = wordSet('is was between from which period comma');
const MAX_MODIFIERS = 5;
/** After one of these, a sound-alike is meant: "very common", "ask Colin". */
const LEADS_ON = wordSet(`
  is are was were be been very more most less quite so not no in to for with from of will can please ask tell call dear hi
`);
const BEFORE_QUOTE = wordSet('said says wrote writes comma colon');

interface Pattern {
  readonly command: Command;
  readonly words: readonly ReadonlySet<string>[];
  readonly isSoundAlike: boolean;
}

/** The longest first. */
const PATTERNS: readonly Pattern[] = COMMANDS.flatMap((command) =>
  [...command.phrases, ...(command.soundAlikes ?? [])].map((phrase, index) => ({
    command,
    words: phrase.split(' ').map((choices) => new Set(choices.split('|'))),
    isSoundAlike: index >= command.phrases.length,
  })),
).sort((a, b) => b.words.length - a.words.length);

export interface Found {
  readonly mark: string;
  readonly length: number;
}

/** The command at the cursor, unless its words are meant as words. `lastEnd` is the position after the one before. */
export function findCommand(cursor: Cursor, lastEnd: number): Found | undefined {
  const followsCommand = cursor.position === lastEnd;
  for (const pattern of PATTERNS) {
    if (!matches(cursor, pattern, 0)) continue;
    const { command, words, isSoundAlike } = pattern;
    const isCommand = isSoundAlike
      ? isSetApart(cursor, pattern, followsCommand)
      : !isNounBy(cursor, command, words.length) && (followsCommand || !followsModifier(cursor, command, words.length));
    if (isCommand) return { mark: command.mark, length: words.length };
  }
  return undefined;
}

function matches(cursor: Cursor, { words }: Pattern, offset: number): boolean {
  return words.every((choices, index) => choices.has(cursor.word(offset + index)));
}

/** The word after so many, unless a pause comes first. */
function nextWord(cursor: Cursor, length: number): string {
  return cursor.followsPause(length) ? '' : cursor.word(length);
}

/** "A period of time", but "period of course". */
function isNounBy(cursor: Cursor, { nounBefore }: Command, length: number): boolean {
  if (!nounBefore?.has(nextWord(cursor, length))) return false;
  return !(cursor.word(length) === 'of' && cursor.word(length + 1) === 'course');
}

/** "The colon", "a thirty day trial period". People pause before a command, and seldom inside a noun phrase. */
function followsModifier(cursor: Cursor, { nounAfter }: Command, length: number): boolean {
  if (cursor.followsPause(0)) return isArticle(cursor, -1);
  if (nounAfter?.has(cursor.word(-1))) return true;
  if (cursor.word(-1) === 'time' && cursor.word(0) === 'period') return AFTER_TIME_PERIOD.has(nextWord(cursor, length));
  let offset = -1;
  while (offset > -MAX_MODIFIERS && isModifier(cursor, offset)) offset--;
  const isPointed = POINTERS.has(cursor.word(offset)) && (offset < -1 || PREPOSITIONS.has(cursor.word(offset - 1)));
  return isPointed || isArticle(cursor, offset);
}

function isModifier(cursor: Cursor, offset: number): boolean {
  const word = cursor.word(offset);
  if (ADJECTIVES.has(word)) return true;
  if (cursor.word(0) !== 'period') return false;
  if (KINDS_OF_PERIOD.has(word)) return true;
  return SPANS.has(word) ? isNumberWord(cursor.word(offset - 1)) : offset < -1 && isNumberWord(word);
}

function isArticle(cursor: Cursor, offset: number): boolean {
  const word = cursor.word(offset);
  return ARTICLES.has(word) && !(word === 'a' && LETTER_LABELS.has(cursor.word(offset - 1)));
}

/** It has a pause or a line break after it, and before it a pause, or a word that may end a clause. */
function isSetApart(cursor: Cursor, { command, words: { length } }: Pattern, followsCommand: boolean): boolean {
  const previous = cursor.word(-1);
  const isAlone = (): boolean =>
    (previous === '' || cursor.followsPause(0)) && (cursor.endsAfter(length) || cursor.followsPause(length));
  if (command.mark === '“') return isAlone() || BEFORE_QUOTE.has(previous);
  if (command.mark.startsWith('\n')) return isAlone() || (followsCommand && cursor.word(length) !== 'of');
  if (followsCommand || previous === '' || LEADS_ON.has(previous) || LEAD_INS.has(previous)) return false;
  const breaksLine = (next: Pattern): boolean => next.command.mark.startsWith('\n') && !next.isSoundAlike;
  return (
    isAlone() || (command.mark === ',' && PATTERNS.some((next) => breaksLine(next) && matches(cursor, next, length)))
  );
}

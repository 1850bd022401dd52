/** What redaction needs to know of English words: how many digits they say, and what may stand among digits. */
import type { Word } from '../../../clients/messages.js';
import { HESITATIONS } from '../../../engine/text/hesitations.js';
import { REPEATS, ZEROS } from '../../../engine/text/itn/digit-groups.js';
import { wordSet } from '../../../engine/text/itn/forms.js';
import { decadeOf, isNumberWord, isOrdinalWord } from '../../../engine/text/itn/number-words.js';
import { isDigit } from '../../../engine/text/itn/read-out.js';
import type { Label } from './cues.js';

/** Among digits, a reader takes each of these for one more. */
const AS_DIGITS = wordSet('to too for fore won ate oh o double triple treble');
/** What else a misheard digit often becomes, and the words that go with digits without being any. */
const NEAR_DIGITS = wordSet(`
  a do far or want when eat tree free fife fine sex sick line hero owe nought dash hyphen slash point
`);

/** People say these between the groups of a code, or in answer to them. */
const LINKING_WORDS = wordSet(`
  and then next last is are it it's its that that's the my number okay ok yes yeah yep right alright so sure sorry no well
  got go on ahead mhm mhmm huh space followed by with
`);

const SCALE = /^(hundred|thousand|lakh|crore|\w+illion)$/;

/** The words that are written as one. */
export interface Token {
  readonly words: readonly Word[];
  readonly spoken: string;
  readonly written: string;
  readonly start: number;
  readonly end: number;
  /** As it is or would be written. */
  readonly numeralCount: number;
  /** Of those, the ones that were said: "five thousand" is no four digits of a code. */
  readonly digitCount: number;
  /** Whether all of them were said one by one. */
  readonly isByDigit: boolean;
  readonly hasScale: boolean;
  /** That of its least sure word. */
  readonly confidence: number;
  endsUtterance?: boolean;
  /** What the words up to here say that a number after them is. */
  label?: Label;
}

export function saysNumber(word: string): boolean {
  return isNumberWord(word) || decadeOf(word) !== undefined || /\d/.test(word);
}

function countDigits(words: readonly string[]): number {
  const counts = words.map((word, index) => {
    const next = words[index + 1] ?? '';
    if (isDigit(word) || ZEROS.has(word)) return 1;
    if (REPEATS.has(word)) return isDigit(next) ? (REPEATS.get(word) ?? 0) - 1 : 0;
    if (SCALE.test(word)) return next ? 0 : 1;
    if (!isNumberWord(word) || isOrdinalWord(word)) return word.match(/\d/g)?.length ?? 0;
    return word.endsWith('ty') && isDigit(next) ? 1 : 2;
  });
  return counts.reduce((sum, count) => sum + count, 0);
}

export function tokenOf(words: readonly Word[]): Token {
  const spoken = words.map(({ word }) => word);
  const written = words[0].written || words[0].word;
  const writtenCount = written.match(/\d/g)?.length ?? 0;
  // By itself, "oh" is a zero only if a digit stands beside it.
  const spokenCount = spoken.some(saysNumber) ? countDigits(spoken) : 0;
  const hasScale = spoken.some((word) => SCALE.test(word));
  return {
    words,
    spoken: spoken.join(' '),
    written,
    start: words[0].start,
    end: words[words.length - 1].end,
    numeralCount: Math.max(writtenCount, spokenCount, hasScale ? 3 : 0),
    digitCount: hasScale ? spokenCount : Math.max(writtenCount, spokenCount),
    isByDigit: spoken.every((word) => !isNumberWord(word) || isDigit(word)),
    hasScale,
    confidence: Math.min(...words.map(({ confidence }) => confidence)),
  };
}

/** Divides words where a written form starts. */
export function formsOf(words: readonly Word[]): Word[][] {
  const forms: Word[][] = [];
  for (const word of words) {
    if (word.written === '' && forms.length > 0) forms[forms.length - 1].push(word);
    else forms.push([word]);
  }
  return forms;
}

/** Whether it is part of a number if digits stand beside it. */
export function isNearDigit({ spoken }: Token): boolean {
  return NEAR_DIGITS.has(spoken) || AS_DIGITS.has(spoken) || isOrdinalWord(spoken);
}

export function readsAsDigit({ spoken }: Token): boolean {
  return AS_DIGITS.has(spoken);
}

/** Whether it is the "nine" of "forty nine", where that has been left in words. */
function endsPair(token: Token, index: number, tokens: readonly Token[]): boolean {
  return isDigit(token.spoken) && /^[a-z]+ty$/i.test(tokens[index - 1]?.written ?? '');
}

/** Of the tokens of a code. */
export function countOfDigits(tokens: readonly Token[]): number {
  return tokens.reduce((sum, token, index) => sum + (endsPair(token, index, tokens) ? 0 : token.digitCount || 1), 0);
}

export function countSaidSingly(tokens: readonly Token[]): number {
  return countOfDigits(tokens.filter((token, index) => token.isByDigit && !endsPair(token, index, tokens)));
}

export function isLinking({ spoken }: Token): boolean {
  return LINKING_WORDS.has(spoken) || HESITATIONS.has(spoken);
}

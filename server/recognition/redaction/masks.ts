/** Puts tags in the place of words, in all that a client gets. */
import type { Word } from '../../../clients/messages.js';
import { formOf } from '../../../clients/output/written-words.js';
import { MONTHS } from '../../../engine/text/itn/cues.js';
import { textOf } from '../../../engine/text/itn/forms.js';
import type { UtteranceEvent } from '../../../engine/text/utterance.js';
import { formsOf, isNearDigit, saysNumber, type Token, tokenOf } from './tokens.js';

/** What stands for one hidden number. */
export interface Tag {
  readonly text: string;
}

export const UNSURE_TAG: Tag = { text: '[REDACTED]' };
/** The most words after a number that are taken for its misheard digits while they are provisional. */
const MAX_DOUBTED_WORDS = 4;

/** Words that are written as one are hidden as one, and so are neighbours with the same tag. */
export function withTags(words: readonly Word[], tagAt: (index: number) => Tag | undefined): Word[] {
  const masked: Word[] = [];
  let index = 0;
  let lastTag: Tag | undefined;
  for (const form of formsOf(words)) {
    const tag = form.map(() => tagAt(index++)).find(Boolean);
    if (tag) masked.push(tagged(tag.text, tag === lastTag ? [masked.pop() as Word, ...form] : form));
    else masked.push(...form);
    lastTag = tag;
  }
  return masked;
}

function tagged(tag: string, words: readonly Word[]): Word {
  const [{ start, speaker, written: first = '' }] = words;
  const last = words.findLast(({ written }) => written !== '')?.written ?? '';
  // The bracket of "(555)" is the number's own.
  const written = formOf(first).opening.replace('(', '') + tag + formOf(last).closing.replace(')', '');
  return {
    word: tag,
    ...(written !== tag && { written }),
    start,
    end: words[words.length - 1].end,
    confidence: Math.min(...words.map(({ confidence }) => confidence)),
    ...(speaker !== undefined && { speaker }),
  };
}

/** For words whose kind is not known yet: hides every number, and what may be part of one. */
export function withoutAnyNumber(words: readonly Word[]): Word[] {
  const tokens = formsOf(words).map(tokenOf);
  const isNumber = (token?: Token): boolean => token !== undefined && token.numeralCount > 0;
  const leadsNumber = (index: number): boolean => {
    const token = tokens.at(index);
    const mayLead = token !== undefined && (isNearDigit(token) || MONTHS.has(token.spoken));
    return mayLead && (isNumber(tokens[index + 1]) || leadsNumber(index + 1));
  };
  let digitCount = 0;
  let distance = Infinity;
  const isHidden = tokens.flatMap((token, index) => {
    distance = isNumber(token) ? 0 : distance + 1;
    digitCount = distance > MAX_DOUBTED_WORDS ? 0 : digitCount + token.digitCount;
    return token.words.map(() => leadsNumber(index) || distance <= Math.min(digitCount, MAX_DOUBTED_WORDS));
  });
  return withTags(words, (index) => (isHidden[index] ? UNSURE_TAG : undefined));
}

/** An alternative with other numbers than the utterance shows has not been judged, so it is left out. */
export function redactUtterance(utterance: UtteranceEvent, words: Word[]): UtteranceEvent {
  const numbersOf = (own: readonly Word[]): string => own.flatMap(({ word }) => (saysNumber(word) ? word : [])).join();
  const isWhole = words.every((word, index) => word === utterance.words[index]);
  const alternatives = isWhole
    ? utterance.alternatives.filter((other) => numbersOf(other.words) === numbersOf(words))
    : [];
  return { ...utterance, words, text: isWhole ? utterance.text : textOf(words), alternatives };
}

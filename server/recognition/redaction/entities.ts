/** Decides what a run of digits is. No checksum is asked for, since one misheard digit would break it. */
import { type Context, isOrdinary, type Label } from './cues.js';
import type { Run } from './reader.js';
import { countOfDigits, countSaidSingly, readsAsDigit, type Token } from './tokens.js';

/** Deepgram's names. `REDACTED` is for digits of no sure kind. */
export type Entity = 'CREDIT_CARD' | 'CREDIT_CARD_EXPIRATION' | 'CVV' | 'SSN' | 'DATE' | 'REDACTED';

const NAMED_ENTITIES: Partial<Record<Label, Entity>> = {
  cardNumber: 'CREDIT_CARD',
  cvv: 'CVV',
  expiry: 'CREDIT_CARD_EXPIRATION',
};

/** A card has 13 to 19. Of those that are said one by one, a few may not be heard. */
const LEAST_CARD_DIGITS = 13;
const LEAST_SINGLE_CARD_DIGITS = 11;
const GROUP_DIGITS = 4;
const SSN_DIGITS = 9;
/** No price that is said without "thousand" has so many. */
const LEAST_CODE_DIGITS = 7;
const PHONE = /^(\+|0\d{4}|(1-)?\d{3}-\d{3}-\d{4})/;
/** Confidences. */
const SURE = 0.8;
const UNSURE = 0.5;

/** What comes before the token that is judged. */
export interface Past extends Context {
  /** Whether its utterance has had nothing but linking words so far. */
  readonly isAtStart: boolean;
  /** The digits that were said by themselves just before, and shown. */
  readonly earlierCount: number;
}

/** Whether it is said as a code is, and not as a quantity. After its label, or as a whole answer, any number is one. */
function isCodeLike(digits: readonly Token[], isAnswer: boolean): boolean {
  return isAnswer || countSaidSingly(digits) >= 3 || countOfDigits(digits) >= LEAST_CODE_DIGITS;
}

function isQuantity({ written, numeralCount, hasScale }: Token): boolean {
  return numeralCount < LEAST_CODE_DIGITS && (hasScale || /\p{Sc}|\.\d\d\b/u.test(written));
}

function isPhone([first, ...rest]: readonly Token[]): boolean {
  return rest.length === 0 && PHONE.test(first.written) && first.confidence >= SURE;
}

/**
 * For digits that nothing has named. The rest of a card may have been misheard, or may come after a long silence. So only
 * what is said as prices are goes free, and a telephone number that was heard well.
 */
function mayBePartOfCard({ stretches }: Run, { label, earlierCount }: Past, span: readonly Token[]): boolean {
  const digits = stretches.flat();
  const alikeCount = span.filter((token) => readsAsDigit(token) && !digits.includes(token)).length;
  const singleCount = countSaidSingly(digits);
  if (singleCount > 1 && singleCount + alikeCount >= GROUP_DIGITS) return !isPhone(digits);
  const count = earlierCount + countOfDigits(digits);
  const codes = stretches.map((own) => own.filter((token) => !isQuantity(token)));
  const longest = Math.max(...codes.map((own, index) => countOfDigits(own) + (index === 0 ? earlierCount : 0)));
  const mayBeList = label === 'price' || span.some(({ spoken }) => /^(or|and|to)$/.test(spoken));
  const mayBeTwoPrices = mayBeList && longest <= 2 * GROUP_DIGITS;
  const isUnsure = label !== 'price' && codes.flat().some(({ confidence }) => confidence < UNSURE);
  const isSuspect = (longest >= LEAST_CODE_DIGITS && !mayBeTwoPrices) || singleCount >= 3 || isUnsure;
  return count >= GROUP_DIGITS && isSuspect && !isPhone(digits);
}

/** `span` has the run's tokens, and those beside it that may be misheard digits. */
export function cardEntityOf(run: Run, past: Past, isBare: boolean, span: readonly Token[]): Entity | undefined {
  const digits = run.stretches.flat();
  const ownCount = countOfDigits(digits);
  const count = ownCount + past.earlierCount;
  const singleCount = countSaidSingly(digits);
  const mayBePhone = past.label === 'other' || /^(plus|zero|oh|one)\b/.test(digits[0].spoken);
  if (count >= (2 * singleCount > ownCount && !mayBePhone ? LEAST_SINGLE_CARD_DIGITS : LEAST_CARD_DIGITS))
    return 'CREDIT_CARD';
  const isLabelled = isCodeLike(digits, isBare || (past.isDirect && count > 1));
  const { label } = past;
  const named = label && (label !== 'expiry' || past.isCardInPlay) ? NAMED_ENTITIES[label] : undefined;
  if (named && isLabelled) return named;
  const isAnswer = isBare && count > (label === 'hidden' ? 1 : 2);
  const isNearCard = (label === 'card' || label === 'hidden') && isCodeLike(digits, isAnswer);
  return isNearCard || (label !== 'other' && mayBePartOfCard(run, past, span)) ? 'REDACTED' : undefined;
}

export function isSsn({ stretches }: Run, past: Past, isBare: boolean): boolean {
  const digits = stretches.flat();
  if (past.label === 'ssn') return isCodeLike(digits, isBare || (past.isDirect && countOfDigits(digits) > 1));
  if ((isOrdinary(past.label) && past.isDirect) || digits.some(({ hasScale }) => hasScale)) return false;
  return stretches.some((_, index) => {
    const own = stretches.slice(0, index + 1).flat();
    const count = past.earlierCount + countOfDigits(own);
    // One may not have been heard.
    return count === SSN_DIGITS || (count === SSN_DIGITS - 1 && countSaidSingly(own) === count);
  });
}

/** Decides which words go together as a number, and whether the kinds that were asked for hide it. */
import { MONTHS } from '../../../engine/text/itn/cues.js';
import { cardEntityOf, type Entity, isSsn, type Past } from './entities.js';
import type { RedactionKind } from './kinds.js';
import { isDay, isYear, type Reader, type Run } from './reader.js';
import { countOfDigits, countSaidSingly, isLinking, isNearDigit } from './tokens.js';

const USUAL_CARD_DIGITS = 16;
/** The numerals in a row that `numbers` hides. */
const LEAST_NUMERALS = 3;

export interface Verdict {
  /** For each token that it settles: whether that is hidden. */
  readonly isHidden: readonly boolean[];
  readonly entity?: Entity;
  /** Whether a card's other digits may well follow. */
  readonly isOfCard?: boolean;
  /** The digits of a code that it shows. */
  readonly shownCount?: number;
}

const PASS: Verdict = { isHidden: [false] };

function whole(length: number, entity?: Entity): Verdict {
  return { isHidden: new Array(length).fill(entity !== undefined), entity };
}

export class Judge {
  private readonly hidesCards: boolean;
  private readonly hidesSsns: boolean;
  /** So many numerals in a row are hidden, whatever they are. */
  private readonly leastNumerals: number;

  constructor(kinds: readonly RedactionKind[]) {
    this.leastNumerals = kinds.includes('aggressive_numbers')
      ? 1
      : kinds.includes('numbers')
        ? LEAST_NUMERALS
        : Infinity;
    this.hidesCards = kinds.includes('pci') || this.hidesNumbers;
    this.hidesSsns = kinds.includes('ssn') || this.hidesNumbers;
  }

  private get hidesNumbers(): boolean {
    return this.leastNumerals < Infinity;
  }

  /** On the reader's first token, and on those that go with it. It holds unless the reader `isOpen` afterwards. */
  judge(reader: Reader, recall: () => Past): Verdict {
    const [first] = reader.tokens;
    const dateLength = reader.dateLength(0);
    // A card's group may sound like a year, but no year is followed by other digits than a year's.
    const next = dateLength === 1 ? reader.after(0) : undefined;
    const isDate = dateLength > 0 && !(next && !isYear(next) && reader.startsGroup(1));
    if (isDate && !(dateLength === 1 && recall().label === 'cardNumber'))
      return this.judgeDate(reader, dateLength, recall());
    if (reader.isAmount(0)) return whole(1, first.numeralCount >= this.leastNumerals ? 'REDACTED' : undefined);
    if (reader.isCode(0)) return this.judgeRun(reader, 0, recall());
    const place = reader.digitsAfterNearOnes();
    if (place === undefined) return PASS;
    // They are the first digits of a card that lacks some. Otherwise the run is judged again by itself.
    const verdict = this.judgeRun(reader, place, recall());
    return verdict.isHidden[0] ? verdict : PASS;
  }

  private judgeDate(reader: Reader, length: number, past: Past): Verdict {
    const tokens = reader.tokens.slice(0, length);
    const isBare = past.isAtStart && isLast(reader, length - 1);
    const hasDayAndYear = tokens.filter(({ numeralCount }) => numeralCount > 0).length > 1;
    const hasOrdinal = tokens.some((token) => isDay(token) && /(st|nd|rd|th)$/.test(token.spoken));
    const isExpiry =
      past.label === 'expiry'
        ? past.isCardInPlay
        : past.label === 'hidden' && (isBare || past.isDirect) && !hasDayAndYear && !hasOrdinal;
    if (isExpiry && this.hidesCards) return { ...whole(length, 'CREDIT_CARD_EXPIRATION'), isOfCard: true };
    const hasMonth = tokens.some(({ spoken }) => spoken.split(' ').some((word) => MONTHS.has(word)));
    return whole(length, this.hidesNumbers ? (hasMonth ? 'DATE' : 'REDACTED') : undefined);
  }

  private judgeRun(reader: Reader, first: number, past: Past): Verdict {
    const run = reader.runAt(first, past, past.earlierCount);
    const last = first + run.isPart.length - 1;
    const isBare = past.isAtStart && isLast(reader, last);
    const next = reader.after(last);
    const span = reader.tokens.slice(0, last + (next && isNearDigit(next) ? 2 : 1));
    const card = this.hidesCards ? cardEntityOf(run, past, isBare, span) : undefined;
    const entity = card !== 'CREDIT_CARD' && this.hidesSsns && isSsn(run, past, isBare) ? 'SSN' : card;
    if (entity) {
      const lacksDigits =
        /^(CREDIT_CARD|REDACTED)$/.test(entity) && countOfDigits(run.stretches.flat()) < USUAL_CARD_DIGITS;
      const isHidden = span
        .slice(0, lacksDigits ? undefined : last + 1)
        .map((_, index) => run.isPart[index - first] ?? lacksDigits);
      return { isHidden, entity, isOfCard: entity !== 'SSN' };
    }
    return first > 0 ? PASS : this.judgeNumerals(reader, run);
  }

  /** A string of digits goes with what was misheard in it. Other numbers are in a row only with nothing between them. */
  private judgeNumerals(reader: Reader, { stretches: [stretch], isPart, firstLength }: Run): Verdict {
    const isString = countSaidSingly(stretch) >= LEAST_NUMERALS;
    const digits = isString ? stretch : stretch.filter((token, index) => token === reader.tokens[index]);
    const length = isString ? firstLength : digits.length;
    const count = countOfDigits(digits);
    if (Math.max(count, ...digits.map(({ numeralCount }) => numeralCount)) >= this.leastNumerals) {
      return { isHidden: isPart.slice(0, length), entity: 'REDACTED' };
    }
    return { ...whole(length), shownCount: isLast(reader, length - 1) ? count : 0 };
  }
}

/** Whether nothing but a linking word follows it in its utterance. */
function isLast(reader: Reader, index: number): boolean {
  const next = reader.after(index);
  return !next || isLinking(next);
}

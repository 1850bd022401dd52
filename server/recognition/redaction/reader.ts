/** Reads amounts, dates and runs of digits off stable words, and notes when words that have yet to come could change them. */
import { COUNTED, MEASURES, MONTHS } from '../../../engine/text/itn/cues.js';
import { ZEROS } from '../../../engine/text/itn/digit-groups.js';
import { isOrdinalWord } from '../../../engine/text/itn/number-words.js';
import { type Context, isOrdinary } from './cues.js';
import { countOfDigits, countSaidSingly, isLinking, isNearDigit, type Token } from './tokens.js';

/** The silence that ends a run: of a digit or two, and of what may be the start of a card's number. */
const SHORT_WAIT_SECONDS = 3;
export const LONG_WAIT_SECONDS = 8;
/** How many words of something else may come between its groups, as in "hold on, let me find my glasses". */
const ASIDE_WORDS = 10;
/** The shortest usual card's. With so many, there is little to wait for. */
const WHOLE_CARD_DIGITS = 15;
/** Endless counting must not hold all words back. */
const MAX_RUN_TOKENS = 100;
const MAX_NEAR_DIGITS = 3;

const ROUND = /,[05]00\b(?!,)|illion/;
const YEAR = /^\D*(19|20)\d\d\D*$/;

/** Digits that may be one code, with all that stands among them. */
export interface Run {
  /** For each token from the first of its digits to the last: whether it goes with them. */
  readonly isPart: readonly boolean[];
  /** Its digits, divided where other words come between them. */
  readonly stretches: readonly (readonly Token[])[];
  /** How many tokens the first stretch spans. */
  readonly firstLength: number;
}

function isOrdinal({ spoken }: Token): boolean {
  return isOrdinalWord(spoken.slice(spoken.lastIndexOf(' ') + 1));
}

export function isDay(token?: Token): boolean {
  return token !== undefined && (isOrdinal(token) || (token.numeralCount > 0 && token.numeralCount <= 2));
}

export function isYear(token?: Token): boolean {
  return token !== undefined && YEAR.test(token.written) && !token.isByDigit;
}

/** Whether the digits before and after these words are said in one go: all are links, but for a misheard digit. */
function bridges(gap: readonly Token[]): boolean {
  const others = gap.filter((token) => !isLinking(token) && !isNearDigit(token));
  return gap.length <= ASIDE_WORDS && (others.length === 0 || (others.length === 1 && gap.length <= 2));
}

export class Reader {
  /** Whether something that was read depends on words that are not stable yet. */
  isOpen = false;

  /** No other word starts before `heardSeconds`. */
  constructor(
    readonly tokens: readonly Token[],
    private readonly heardSeconds: number,
  ) {}

  /** The token after this one, in the same utterance. */
  after(index: number): Token | undefined {
    if (this.tokens[index].endsUtterance) return undefined;
    this.isOpen ||= index === this.tokens.length - 1;
    return this.tokens[index + 1];
  }

  /** A price, a measurement or a count. Only what was said tells: a decoder may write a card's digits as "$45.39" or "453,914". */
  isAmount(index: number): boolean {
    const { spoken, written, numeralCount, digitCount, isByDigit, hasScale } = this.tokens[index];
    if (numeralCount === 0 || digitCount >= (isByDigit && !spoken.includes('point') ? 4 : 10)) return false;
    const unit = this.after(index)?.spoken ?? '';
    const isUnit = COUNTED.has(unit) || MEASURES.has(unit) || /^(bucks|quid|digits?)$/.test(unit);
    const isPronoun = spoken === 'one' && /^(of|is|was|that|who|thing|more|moment)$/.test(unit);
    const hasUnit = / (dollars?|euros?|pounds?|cents?|percent)\b/.test(spoken);
    return isUnit || isPronoun || hasUnit || (hasScale && ROUND.test(written));
  }

  /** How many tokens the date has that starts here: "March 3rd, 2024", "3rd of March", "March 2027" or "1984". */
  dateLength(index: number): number {
    const first = this.tokens[index];
    let last = index;
    const take = (fits: (token: Token) => boolean): boolean => {
      const next = this.after(last);
      if (next && fits(next)) last++;
      return next === this.tokens[last];
    };
    const skip = (word: string, fits: (token: Token) => boolean): boolean => {
      const from = last;
      take(({ spoken }) => spoken === word);
      if (!take(fits)) last = from;
      return last > from;
    };
    if (first.numeralCount > 0 && first.spoken.split(' ').some((word) => MONTHS.has(word))) return 1;
    if (MONTHS.has(first.spoken)) skip('the', isDay);
    else if (!isDay(first) || !skip('of', ({ spoken }) => MONTHS.has(spoken))) return isYear(first) ? 1 : 0;
    skip('of', isYear);
    return last > index ? last + 1 - index : 0;
  }

  /** Whether it may be digits of a code. */
  isCode(index: number): boolean {
    const token = this.tokens[index];
    if (ZEROS.has(token.spoken)) return (this.after(index)?.digitCount ?? 0) > 0;
    return token.numeralCount > 0 && !this.isAmount(index);
  }

  /** The run whose first digits are here. `earlierCount` digits came just before, and have been shown. */
  runAt(first: number, context: Context, earlierCount: number): Run {
    const { tokens } = this;
    const stretches = [[tokens[first]]];
    const isPart = [true];
    let firstLength = 1;
    for (let next = first + 1; next - first < MAX_RUN_TOKENS; next++) {
      const gap = tokens.slice(first + isPart.length, next);
      const { seconds, allowsAside } = patienceFor(stretches.flat(), context, earlierCount);
      const isBridged = bridges(gap);
      const isLabelled = gap.some(({ label }) => label && label !== 'card' && (!isOrdinary(label) || gap.length > 1));
      if (isLabelled || !(isBridged || (allowsAside && gap.length <= ASIDE_WORDS))) break;
      if (this.isSilentAfter(next - 1, seconds) || this.dateLength(next) > 1) break;
      if (!(isBridged ? this.isCode(next) : this.startsGroup(next))) continue;
      // Somebody's "okay" between two groups is no part of them.
      const hasPause = tokens.slice(next - gap.length - 1, next).some(({ endsUtterance }) => endsUtterance);
      isPart.push(
        ...gap.map((token) => token.numeralCount > 0 || (isBridged && !(hasPause && isLinking(token)))),
        true,
      );
      if (isBridged) stretches[stretches.length - 1].push(tokens[next]);
      else stretches.push([tokens[next]]);
      if (stretches.length === 1) firstLength = isPart.length;
    }
    return { isPart, stretches, firstLength };
  }

  /** The place of the digits that the first few words lead into, if those may be misheard digits. */
  digitsAfterNearOnes(): number | undefined {
    for (let index = 0; index < MAX_NEAR_DIGITS && isNearDigit(this.tokens[index]) && this.after(index); index++) {
      if (this.isCode(index + 1)) return index + 1;
    }
    return undefined;
  }

  /** Whether three digits or more start here. */
  startsGroup(index: number, neededCount = 3): boolean {
    if (!this.isCode(index)) return false;
    const restCount = neededCount - countOfDigits([this.tokens[index]]);
    return restCount <= 0 || (!!this.after(index) && this.startsGroup(index + 1, restCount));
  }

  /** True too where it is too early to say. */
  private isSilentAfter(index: number, seconds: number): boolean {
    const next = this.tokens.at(index + 1);
    const isSilent = (next?.start ?? this.heardSeconds) - this.tokens[index].end > seconds;
    this.isOpen ||= !next && !isSilent;
    return isSilent || !next;
  }
}

/** How long to wait for more of these digits. Every word after them waits too, so it is short where little is at stake. */
function patienceFor(
  digits: readonly Token[],
  { label, isDirect }: Context,
  earlierCount: number,
): { seconds: number; allowsAside: boolean } {
  const count = earlierCount + countOfDigits(digits);
  const isSuspect = label !== undefined && !isOrdinary(label);
  const isSettled = count >= WHOLE_CARD_DIGITS || (label === 'other' && isDirect);
  return {
    seconds: !isSettled && (count >= 3 || isSuspect) ? LONG_WAIT_SECONDS : SHORT_WAIT_SECONDS,
    allowsAside: !isSettled && (count >= 4 || countSaidSingly(digits) >= 2),
  };
}

/** The words that tell what kind of number comes next, whichever channel says them. */

/**
 * `card` is any talk of one, and `hidden` is no word: some of a card's digits have just been hidden.
 * After `other`, a number is a telephone's, an order's or the like. A `price` is often named just before a card is read out.
 */
export type Label = 'cardNumber' | 'cvv' | 'expiry' | 'ssn' | 'card' | 'hidden' | 'price' | 'other';

/** Whether it names a number that is nobody's secret. */
export function isOrdinary(label?: Label): boolean {
  return label === 'price' || label === 'other';
}

export interface Cue {
  readonly label: Label;
  /** Where its last word ends, in seconds. */
  readonly time: number;
}

const phrases = (list: string): RegExp =>
  new RegExp(
    `(^| )(${list
      .trim()
      .split(/\s*\n\s*/)
      .join('|')})$`,
  );

/** The first that the words end in counts. */
const PHRASES: readonly (readonly [Label, RegExp])[] = [
  [
    'cvv',
    phrases(`
      cv[vc]2?|c v [vc]|(security|verification) (code|value|digits)
      (on|from) the back|back of (the|your|my) card`),
  ],
  ['ssn', phrases('ssn|s s n|social security( number)?|(your|my) social')],
  [
    'cardNumber',
    phrases(`
      (card|visa|mastercard|amex|express|long) (number|digits)
      (ending|ends) (in|with)|(card|visa|mastercard|amex) ending|(first|last) (four|six)( digits)?`),
  ],
  ['expiry', phrases('expir(es?|ed|y|ing|ation)|(valid|good) (through|thru|until|till|to)')],
  ['card', phrases('cards?|visa|mastercard|amex|american express|credit|debit')],
  [
    'other',
    phrases(`
      (tele)?phone|mobile|cell|fax|call (me|us)|extension|zip(code)?|post(al)? ?code|address|room|flight|born|birth(day)?
      (order|tracking|reference|confirmation|invoice|ticket) (number|code|id)`),
  ],
  ['price', phrases('total|prices?|costs?|charged|amount|balance|fee|owe|refund|benefits?')],
];

/** The longest phrase. */
export const CUE_WORDS = 4;

/** How long a label holds, and how long talk of a card makes an expiry date that card's. */
const LABEL_SECONDS = 30;
const ORDINARY_SECONDS = 10;
const CARD_SECONDS = 120;

export function labelOf(lastWords: readonly string[]): Label | undefined {
  const text = lastWords.join(' ');
  return PHRASES.find(([, phrase]) => phrase.test(text))?.[0];
}

/** What is known before a number is heard. */
export interface Context {
  readonly label?: Label;
  /** Whether the number follows its label with hardly a word or a breath between them. */
  readonly isDirect: boolean;
  readonly isCardInPlay: boolean;
}

const DIRECT_SECONDS = 2;

export function contextAt(seconds: number, cues: readonly Cue[]): Context {
  const before = cues.filter(({ time }) => time <= seconds).sort((one, other) => one.time - other.time);
  const last = before.findLast(
    ({ label, time }) => seconds - time <= (isOrdinary(label) ? ORDINARY_SECONDS : LABEL_SECONDS),
  );
  const isOfCard = ({ label, time }: Cue): boolean =>
    seconds - time <= CARD_SECONDS && ['card', 'cardNumber', 'cvv', 'hidden'].includes(label);
  return {
    label: last?.label,
    isDirect: last !== undefined && seconds - last.time <= DIRECT_SECONDS,
    isCardInPlay: before.some(isOfCard),
  };
}

/** Those that can still matter to a number at this time or later. */
export function currentCues(cues: readonly Cue[], seconds: number): Cue[] {
  return cues.filter(({ time }) => seconds - time <= CARD_SECONDS);
}

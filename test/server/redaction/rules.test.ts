import { expect, it } from 'vitest';
import { ORDINARY_TALK } from '../../../bench/redaction/calls.js';
import { cases, decoded } from '../../engine/text/itn/support.js';
import { eventsOf, openRedactor, redact, textIn } from './support.js';

const GROUPS = ['four five three nine', 'one four eight eight', 'oh three four three', 'six four six seven'];
const CARD = GROUPS.join(' ');
const PAIRS = 'forty five|thirty nine|fourteen|eighty eight|oh three|forty three|sixty four|sixty seven'.split('|');
const SSN = 'two one nine oh nine nine nine nine nine';

it.each(
  cases(`
    put it on ${CARD} please → put it on [CREDIT_CARD_1] please
    ${CARD.replace(/seven$/, 'two')} → [CREDIT_CARD_1]
    ${CARD.replace('eight eight', 'fort eight')} → [CREDIT_CARD_1]
    ${CARD.replace('four', 'for')} → [CREDIT_CARD_1]
    charge it to ${CARD} → charge it to [CREDIT_CARD_1]
    ${PAIRS.join(' ')} → [CREDIT_CARD_1]
    three seven four three and then one oh two one two five dash oh double five five seven → [CREDIT_CARD_1]
    ${GROUPS.join(' |6 ')} → [CREDIT_CARD_1] | [CREDIT_CARD_1] | [CREDIT_CARD_1] | [CREDIT_CARD_1]
    ${GROUPS.join(' |20 ')} → [REDACTED] | [REDACTED] | [REDACTED] | [REDACTED]
    ${PAIRS.slice(0, 4).join(' ')} |1 okay |1 ${PAIRS.slice(4).join(' ')} → [CREDIT_CARD_1] | okay | [CREDIT_CARD_1]
    ${GROUPS[0]} hold on let me find my glasses ${GROUPS.slice(1).join(' ')} → [CREDIT_CARD_1] hold on let me find my glasses [CREDIT_CARD_1]
    ${CARD} expires march twenty twenty seven security code one two three → [CREDIT_CARD_1] expires [CREDIT_CARD_EXPIRATION_1] security code [CVV_1]
    ${CARD} |5 twelve twenty seven |9 eight one five → [CREDIT_CARD_1] | [REDACTED] | [REDACTED]
    ${CARD} |5 march twenty twenty seven → [CREDIT_CARD_1] | [CREDIT_CARD_EXPIRATION_1]
    ${CARD} for twenty dollars on june third → [CREDIT_CARD_1] for $20 on June 3rd
    i will pay the balance ${GROUPS.join(' |5 ')} → i will pay the balance [CREDIT_CARD_1] | [CREDIT_CARD_1] | [CREDIT_CARD_1] | [CREDIT_CARD_1]
    the total is ten dollars |1 ${GROUPS[0]} one far ache → the total is $10 | [REDACTED] ache
    ${GROUPS[0]} second please |2 ${GROUPS.slice(1).join(' ')} → [CREDIT_CARD_1] second please | [CREDIT_CARD_1]
    plenty nineteen eighty four ${PAIRS.slice(4).join(' ')} → plenty [REDACTED]
    the card ending in sixty four sixty seven → the card ending in [CREDIT_CARD_1]
    ${CARD} |9 or else ${CARD} → [CREDIT_CARD_1] | or else [CREDIT_CARD_2]
  `),
)('pci: %s', (script, text) => {
  expect(textIn(redact(['pci'], script))).toBe(text);
});

it.each([
  ...ORDINARY_TALK,
  'my card was charged forty nine ninety nine',
  'it was fourteen ninety nine or twenty four ninety nine',
  'about two and a half million or one point two billion',
  'between fifteen thousand and twenty thousand or twenty five thousand',
  'in nineteen eighty four nineteen eighty five and nineteen eighty six',
  'we are open from nine to five',
  'the prices are fourteen ninety nine twenty four ninety nine',
  'a dose of zero point one two five milligrams',
  'my zip code is nine oh two one oh',
  'my order number is eight four seven two nine one',
  'it is six one seven five five five one two one two',
  'two |5 five |9 three |20 one',
])('pci leaves "%s"', (script) => {
  expect(textIn(redact(['pci'], script))).toBe(textIn(eventsOf(script)));
});

it.each(
  cases(`
    it is ${SSN} thanks → it is [SSN_1] thanks
    two one nine |4 oh nine |4 nine nine nine nine → [SSN_1] | [SSN_1] | [SSN_1]
    two nineteen oh nine ninety nine ninety nine → [SSN_1]
    ${SSN.replace('one ', '')} → [SSN_1]
    the last four of my social are six seven eight nine → the last four of my social are [SSN_1]
    call six one seven five five five one two one two → call 617-555-1212
  `),
)('ssn: %s', (script, text) => {
  expect(textIn(redact(['ssn'], script))).toBe(text);
});

it.each(
  cases(`
    i have two cats and twelve dogs → i have two cats and 12 dogs → i have [REDACTED] cats and [REDACTED] dogs
    it costs twenty dollars → it costs $20 → it costs [REDACTED]
    it costs two hundred dollars → it costs [REDACTED] → it costs [REDACTED]
    room three one two → room [REDACTED] → room [REDACTED]
    born on july fourth nineteen eighty four → born on [DATE_1] → born on [DATE_1]
    call six one seven five five five one two one two → call [REDACTED] → call [REDACTED]
    ${CARD} |9 ${SSN} → [CREDIT_CARD_1] | [SSN_1] → [CREDIT_CARD_1] | [SSN_1]
    oh first of all wait a second → oh first of all wait a second → oh first of all wait a second
  `),
)('numbers and aggressive_numbers: %s', (script, ...texts) => {
  expect([textIn(redact(['numbers'], script)), textIn(redact(['aggressive_numbers'], script))]).toEqual(texts);
});

it.each(['4088.0907 5616 6714', '$40.88(forty_eighty_eight) 0907 5616 6714', '40,880,907 56,166,714'])(
  'pci is not misled by a decoder that writes a card as %s',
  (text) => {
    const words = decoded(text);
    const channel = openRedactor(['pci']).addChannel();
    channel.take(
      { type: 'transcript', keep: 0, words, stable: words.length },
      { type: 'utterance', index: 0, text, words, alternatives: [] },
      { type: 'done' },
    );
    expect(channel.text()).toBe('[CREDIT_CARD_1]');
  },
);

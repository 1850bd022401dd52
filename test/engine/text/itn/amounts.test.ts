/** Phrases are made from known amounts. What is written must state each of them, in digits or still in its words. */
import fc from 'fast-check';
import { toCardinal, toOrdinal } from 'n2words/en-US';
import { expect, it } from 'vitest';
import type { Word } from '../../../../engine/text/utterance.js';
import { decoded, heard, writeText } from './support.js';

interface Amount {
  readonly value: number;
  readonly said: string;
  /** Its words leave the scale to a later amount. */
  readonly sharesScale?: boolean;
}

type Phrase = readonly (string | Amount)[];

const say = (value: number, and = false): string => toCardinal(value, { and }).replaceAll('-', ' ');
const amount = (value: number, said = say(value)): Amount => ({ value, said });
const unscaled = (value: number, scale: number): Amount => ({
  value: value * scale,
  said: say(value),
  sharesScale: true,
});
const between = (min: number, max: number) => fc.integer({ min, max });
const oneOf = (texts: string) => fc.constantFrom(...texts.split('|'));
const spokenOf = (phrase: Phrase): string =>
  phrase.flatMap((part) => (typeof part === 'string' ? part : part.said) || []).join(' ');

function states(text: string, phrase: Phrase): boolean {
  const plain = text
    .toLowerCase()
    .replace(/(?<=\d) million/g, '000000')
    .replace(/[$€,]|\.$/g, '')
    .replaceAll('-', ' ');
  const hasDigits = /\d/.test(plain);
  const patterns = phrase.map((part) => {
    if (typeof part === 'string') return part && ` ${part}`.replace(/ (dollars?|euros)/, '($&)?');
    // Digits for the other end of a range take the shared scale with them.
    return part.sharesScale && hasDigits ? ` ${part.value}` : ` (${part.value}|${part.said})`;
  });
  return new RegExp(`^${patterns.join('')}$`).test(` ${plain}`);
}

const LEADS = oneOf('it is|we need|they want|that makes|give me');
const UNITS = oneOf('dollars|euros|people|miles|tons');
const ROUND = fc.tuple(between(1, 9), fc.constantFrom(10, 100, 1000, 10_000, 100_000, 1e6)).map(([a, b]) => a * b);
const LINKS = fc.constantFrom(['between', 'and'], ['between about', 'and'], ['from', 'to'], ['', 'to'], ['', 'or']);

const WHOLE_RANGES = fc
  .tuple(LEADS, LINKS, fc.oneof(ROUND, between(10, 999)), ROUND, fc.boolean(), UNITS)
  .filter(([, , low, high]) => low < high)
  .map(([lead, [opening, link], low, high, and, unit]): Phrase => {
    return [lead, opening, amount(low, say(low, and)), link, amount(high), unit];
  });

const SHARED_SCALES = fc
  .tuple(LEADS, LINKS, between(1, 60), between(1, 60), fc.constantFrom(100, 1000, 100_000, 1e6), UNITS)
  .filter(([, , first, second, scale]) => {
    const isNear = first !== second && Math.max(first, second) <= 5 * Math.min(first, second);
    return isNear && (![100, 100_000].includes(scale) || Math.max(first, second) < 10);
  })
  .map(([lead, [opening, link], first, second, scale, unit]): Phrase => {
    return [lead, opening, unscaled(first, scale), link, amount(second * scale), unit];
  });

const THINGS = oneOf(
  'milligram tablets|ounce cans|minute breaks|second breaks|dollar bills|year old boys|proof bottles',
);
const MEASURED_COUNTS = fc.tuple(LEADS, between(2, 12), fc.oneof(between(2, 99), fc.constantFrom(250, 500)), THINGS);
const COUNTS = MEASURED_COUNTS.map(
  ([lead, count, size, things]): Phrase => [lead, amount(count), amount(size), things],
);

const FRACTIONS = fc
  .tuple(LEADS, fc.option(between(1, 200)), between(2, 63), fc.constantFrom(3, 4, 8, 10, 16, 20, 25, 32, 64, 10_000))
  .filter(([, , numerator, denominator]) => numerator < denominator)
  .map(([lead, whole, numerator, denominator]): Phrase => {
    const parts = `${toOrdinal(denominator).replaceAll('-', ' ')}s of an inch`;
    return [lead, ...(whole ? [amount(whole), 'and'] : []), amount(numerator), parts];
  });

const inPairs = (value: number): Amount => amount(value, value < 110 ? say(value) : `one ${say(value - 100)}`);
const RATIOS = fc.oneof(
  fc
    .tuple(oneOf('it is steady at|it was|he is at|it is'), between(90, 199), between(50, 125))
    .map(([lead, high, low]): Phrase => [lead, inPairs(high), 'over', inPairs(low)]),
  fc
    .tuple(oneOf('the odds are|they won|the ratio is'), between(1, 99), oneOf('to|'), between(10, 99))
    .map(([lead, first, link, second]): Phrase => [lead, amount(first), link, amount(second)]),
  between(3, 8).map((tens): Phrase => ['we share it', amount(10 * tens), amount(100 - 10 * tens)]),
);

/** As a decoder might write it that runs any two small numbers in a row together. */
function runTogether(phrase: Phrase): Word[] {
  const isSmall = (part?: string | Amount): part is Amount => typeof part === 'object' && part.value < 100;
  const parts = phrase.filter((part) => part !== '');
  const place = parts.findIndex((part, index) => isSmall(part) && isSmall(parts[index + 1]));
  const [first, second] = parts.slice(place);
  if (place < 0 || !isSmall(first) || !isSmall(second)) return [];
  const form = `${first.value}${second.value}(${spokenOf([first, second]).replaceAll(' ', '_')})`;
  return decoded(spokenOf(parts.toSpliced(place, 2, form)));
}

it.each([
  ['ranges', WHOLE_RANGES],
  ['ranges with a shared scale', SHARED_SCALES],
  ['counts before measures', COUNTS],
  ['fractions', FRACTIONS],
  ['ratios', RATIOS],
])('changes no amount in %s', (_, phrases) => {
  const isKept = (phrase: Phrase) => {
    const spoken = spokenOf(phrase);
    for (const words of [heard(spoken), runTogether(phrase)].filter(({ length }) => length > 0)) {
      const text = writeText(words);
      expect(states(text, phrase), `${spoken} → ${text}`).toBe(true);
    }
  };
  fc.assert(fc.property(phrases, isKept), { seed: 1, numRuns: 300 });
});

it.each<[string, Phrase]>([
  ['Between $505,000.', ['between', amount(500), 'and', amount(5000), 'dollars']],
  ['2 to $300,000.', [unscaled(2, 100_000), 'to', amount(300_000), 'dollars']],
  ['Two to $300,000.', [unscaled(2, 100_000), 'to', amount(300_000), 'dollars']],
  ['220 milligram tablets.', [amount(2), amount(20), 'milligram tablets']],
  ['1:20 over 80.', [inPairs(120), 'over', amount(80)]],
])('sees that an amount has changed in %s', (text, phrase) => {
  expect(states(text, phrase)).toBe(false);
});

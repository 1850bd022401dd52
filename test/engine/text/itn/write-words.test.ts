import fc from 'fast-check';
import { toCardinal, toOrdinal } from 'n2words/en-US';
import { describe, expect, it } from 'vitest';
import { textOf } from '../../../../engine/text/itn/forms.js';
import { Writer } from '../../../../engine/text/itn/writer.js';
import { OTHER_LANGUAGE } from '../../../../engine/text/language.js';
import type { Word } from '../../../../engine/text/utterance.js';
import { DECODED, KEPT, SPOKEN } from './cases.js';
import { canBeReadAs } from './reader.js';
import { decoded, ENGLISH, heard, write, writeText } from './support.js';

const PHRASES = [
  ...Object.values(SPOKEN).flatMap((table) => table.map(([spoken]) => heard(spoken))),
  ...Object.values(DECODED).flatMap((table) => table.map(([text]) => decoded(text))),
];

const MARKS = fc.constantFrom('', '', '', '', '', '', ',', '.', ' |');

/** Pieces of the cases in a row, some with a mark or a pause after a word. Each word is a form of its own. */
const MARKED_SPEECH = fc
  .array(
    fc.constantFrom(...PHRASES).chain((words) => fc.subarray(words.map(({ word }) => word))),
    { minLength: 1, maxLength: 4 },
  )
  .map((parts) => parts.flat().filter((word) => /^[a-z']+$/.test(word)))
  .chain((words) => fc.tuple(...['two', ...words].map((word) => MARKS.map((mark) => word + mark))))
  .map((tokens) =>
    heard(tokens.join(' ')).map((word) => ({ ...word, word: word.word.replace(/[,.]/, ''), written: word.word })),
  );

describe.each(Object.entries(SPOKEN))('%s', (_, table) => {
  it.each(table)('%s → %s', (spoken, expected) => {
    expect(writeText(heard(spoken))).toBe(expected);
  });
});

describe.each(Object.entries(DECODED))("the decoder's forms %s", (_, table) => {
  it.each(table)('%s → %s', (text, expected) => {
    expect(writeText(decoded(text))).toBe(expected);
  });
});

describe('spoken words', () => {
  it('keep their times, and the first of several has the whole form', () => {
    expect(write(heard('in nineteen eighty we left')).words).toEqual([
      { word: 'in', written: 'In', start: 0, end: 1, confidence: 1 },
      { word: 'nineteen', written: '1980', start: 1, end: 2, confidence: 1 },
      { word: 'eighty', written: '', start: 2, end: 3, confidence: 1 },
      { word: 'we', start: 3, end: 4, confidence: 1 },
      { word: 'left', written: 'left.', start: 4, end: 5, confidence: 1 },
    ]);
  });

  it('give back any number that was spelled out', () => {
    const digitsOf = (text: string) => textOf(write(heard(text.replaceAll('-', ' '))).words).replace(/[,.]/g, '');
    const numbers = fc.oneof(fc.integer({ min: 10, max: 9999 }), fc.integer({ min: 10, max: 1e14 }));
    const isRight = (value: number, and: boolean) => {
      fc.pre(value % 1e6 !== 0);
      expect(digitsOf(toCardinal(value, { and }))).toBe(String(value));
      expect(digitsOf(toOrdinal(value))).toMatch(new RegExp(`^${value}(st|nd|rd|th)$`));
    };
    fc.assert(fc.property(numbers, fc.boolean(), isRight), { seed: 1, numRuns: 500 });
  });

  it('can always be read back from what is written, so that no digit is lost, added or moved', () => {
    const isFaithful = (words: Word[]) => {
      const [text, spoken] = [writeText(words), words.map(({ word }) => word)];
      expect(canBeReadAs(text, spoken), `${spoken.join(' ')} → ${text}`).toBe(true);
    };
    const numberWords = fc.constantFrom(
      ...'oh zero one two five eight ten twelve nineteen twenty fifty hundred thousand million double and a point dollars cents at call third'.split(
        ' ',
      ),
    );
    const numbers = fc.array(numberWords, { minLength: 1, maxLength: 12 }).map((words) => heard(words.join(' ')));
    fc.assert(fc.property(fc.oneof(MARKED_SPEECH, numbers), isFaithful), { seed: 1, numRuns: 1500 });
  });

  it.each([
    ['one eight hundred five five five', '18055'],
    ['one point five million dollars', 'one point, $5 million five'],
    ['seven one five', '751'],
    ['twenty five', '205 5'],
    ['four dollars five cents', '$4.5'],
  ])('are told from a wrong form by that reading: %s is not %s', (spoken, wrong) => {
    expect(canBeReadAs(wrong, spoken.split(' '))).toBe(false);
  });

  it.each([
    ['i gatti sono a due', 'I gatti sono a due.'],
    ['o mister e i seven dollars', 'O mister e i seven dollars.'],
    ['привет мир', 'Привет мир.'],
    ['你好 世界', '你好 世界'],
  ])('of another language get only a capital and a stop: %s', (spoken, expected) => {
    expect(textOf(write(heard(spoken), { style: { ...ENGLISH, language: OTHER_LANGUAGE } }).words)).toBe(expected);
  });
});

describe('forms that are set', () => {
  it("give way to an adapted model's spelling of a name", () => {
    const style = { ...ENGLISH, spellings: { ebay: 'eBay', mckay: 'McKay' } };
    expect(textOf(write(decoded('Ebay paid mckay, a constructor'), { style }).words)).toBe(
      'eBay paid McKay, a constructor.',
    );
  });

  it.each(KEPT)('are kept: %s', (text) => {
    expect(write(decoded(text)).words).toEqual(decoded(text));
  });

  it("stay as they are where they are a user's spelling", () => {
    const [twenty, questions] = heard('twenty questions');
    const { words } = write([{ ...twenty, written: 'Twenty', isVerbatim: true }, questions]);
    expect(words).toEqual([
      { ...twenty, written: 'Twenty' },
      { ...questions, written: 'questions.' },
    ]);
  });
});

describe('a stream of words', () => {
  function utteranceOf(words: Word[], other: string) {
    const alternatives = [{ text: other, confidence: 0.1, words: heard(other) }];
    return { type: 'utterance' as const, index: 0, text: '', words, alternatives };
  }

  it('holds back only what may still change', () => {
    const writer = new Writer(ENGLISH);
    expect(textOf(writer.fix(heard('we had twenty'), 0, false))).toBe('We had');
    expect(textOf(writer.unstable(heard('five')))).toBe('25');
    expect(textOf(writer.fix(heard('six men here'), 0, false))).toBe('26 men');
    expect(textOf(writer.fix([], 6, true))).toBe('here.');
    expect(textOf(writer.unstable(heard('then')))).toBe('Then');
  });

  it('has no stop before a cut and no capital after it, in alternatives either', () => {
    const writer = new Writer(ENGLISH);
    const [head, tail] = [heard('we read chapter'), heard('three today')];
    writer.fix(head, head.length, false);
    expect(writer.finish(utteranceOf(head, 'we red chapter'))).toMatchObject({
      text: 'We read chapter',
      alternatives: [{ text: 'We red chapter' }],
    });
    writer.fix(tail, tail.length, true);
    expect(writer.finish(utteranceOf(tail, 'two again'))).toMatchObject({
      text: '3 today.',
      alternatives: [{ text: '2 again.' }],
    });
  });

  it('is written word by word as it is written whole', () => {
    const isSame = (words: Word[]) => {
      const writer = new Writer(ENGLISH);
      const stable = words.flatMap((word) => writer.fix([word], 0, false));
      expect([...stable, ...writer.fix([], words.length, true)]).toEqual(write(words).words);
    };
    fc.assert(fc.property(MARKED_SPEECH, isSame), { seed: 1, numRuns: 500 });
  });

  it.each(Object.values(DECODED).flat())('is written so where the decoder has forms of its own: %s', (text, whole) => {
    const [writer, words] = [new Writer(ENGLISH), decoded(text)];
    const starts = [...words.keys()].filter((index) => words[index].written !== '');
    const stable = starts.flatMap((start, index) => writer.fix(words.slice(start, starts[index + 1]), 0, false));
    expect(textOf([...stable, ...writer.fix([], words.length, true)])).toBe(whole);
  });

  it('holds back no more than a screenful, however long the numbers or the letters go on', () => {
    for (const word of ['five', 'b', 'twenty']) {
      const writer = new Writer(ENGLISH);
      expect(writer.fix(heard(Array(200).fill(word).join(' ')), 0, false).length).toBeGreaterThan(100);
    }
  });
});

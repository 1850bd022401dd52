import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { carriedNames } from '../../clients/demo/takes/carried-names.js';
import { spelledLike, transcriptOf } from '../../clients/demo/takes/corrections.js';
import { Reading } from '../../clients/demo/takes/reading.js';
import { Take } from '../../clients/demo/takes/take.js';
import type { Word } from '../../clients/messages.js';
import { paragraphWriter } from '../../clients/output/paragraphs.js';
import { writeAll } from '../../clients/output/text.js';
import { textOf } from '../../clients/output/written-words.js';

const HEAD = { name: 'talk', createdAt: 0, tab: '', state: 'done', tail: [], stableCount: 0, warnings: [] } as const;

/** A second for each word, and three between two utterances. "spoken=written" tells the two forms apart. */
function say(take: Take, speaker: number, text: string): void {
  const start = (take.utterances.at(-1)?.words.at(-1)?.end ?? -3) + 3;
  const words = text.split(' ').map((token, place): Word => {
    const [spoken, written = spoken] = token.split('=');
    const word = spoken.toLowerCase().replace(/\W/g, '');
    return { word, written, start: start + place, end: start + place + 1, confidence: 0.5, speaker };
  });
  const index = take.utterances.length;
  take.apply({
    kind: 'utterance',
    key: index,
    value: { index, speaker, text: textOf(words), words, alternatives: [] },
  });
}

const emptyTake = () => new Take('id', { ...HEAD, warnings: [] });

describe('a correction', () => {
  it('replaces all the words that are written as one, and shares their time', () => {
    const take = emptyTake();
    say(take, 0, 'In nineteen=1984 eighty= four= we met.');
    take.apply({ kind: 'correction', key: 1, value: 'New York,' });
    const { text, words } = transcriptOf(take);
    expect(text).toBe('In New York, we met.');
    expect(words.slice(1, 3)).toEqual([
      { word: 'new', written: 'New', start: 1, end: 2.5, confidence: 1, speaker: 0 },
      { word: 'york', written: 'York,', start: 2.5, end: 4, confidence: 1, speaker: 0 },
    ]);
  });

  it('that deletes the only word of an utterance deletes the utterance', () => {
    const take = emptyTake();
    say(take, 0, 'Hm.');
    say(take, 1, 'Yes.');
    take.apply({ kind: 'correction', key: 0, value: '' });
    expect(transcriptOf(take).utterances.map(({ text }) => text)).toEqual(['Yes.']);
  });

  it.each([
    ['“Them,', 'then', true, '“Then,'],
    ['them?', 'then', false, 'then?'],
    ['Moore', 'mohr', false, 'Mohr'],
    ['I', 'eye', false, 'eye'],
    ["I'd", 'aid', true, 'Aid'],
    ['eye.', "i'm", false, "I'm."],
    ['$5', '$&', false, '$&'],
  ])('of %s to %s keeps the marks and a capital that is due', (written, alternative, startsSentence, expected) => {
    expect(spelledLike(written, alternative, startsSentence)).toBe(expected);
  });
});

it('gives a name to one of the speakers into whom its own is divided, and to none if it is outvoted', () => {
  const take = emptyTake();
  say(take, 0, 'a b c d');
  say(take, 1, 'e');
  take.apply({ kind: 'name', key: 0, value: 'Ann' });
  take.apply({ kind: 'name', key: 1, value: 'Bob' });
  const words = transcriptOf(take).words.map((word, place) => ({ ...word, speaker: place === 0 ? 0 : 1 }));
  expect([...carriedNames(take, words)]).toEqual([[1, 'Ann']]);
});

it("reads as the text export does, while words, corrections and speakers' names come in any order", () => {
  const turn = fc.constantFrom(
    ['Um, so we went.'],
    ['So we,', 'uh, went', 'um.'],
    ['Uh.'],
    ['In twenty=2020. twenty='],
    [`A ${'very '.repeat(30)}long one.`],
  );
  const step = fc.oneof(
    { weight: 3, arbitrary: fc.record({ speaker: fc.nat(2), turn }) },
    { weight: 1, arbitrary: fc.record({ place: fc.nat(), text: fc.constantFrom('Bath.', 'Bath', undefined) }) },
    { weight: 1, arbitrary: fc.record({ speaker: fc.nat(2), name: fc.constantFrom('Ann', undefined) }) },
  );
  const check = fc.property(fc.array(step, { maxLength: 25, size: 'max' }), fc.boolean(), (steps, verbatim) => {
    const [take, reading] = [emptyTake(), new Reading()];
    for (const own of steps) {
      const token = 'place' in own && reading.tokens[own.place % reading.tokens.length];
      if ('turn' in own) for (const text of own.turn) say(take, own.speaker, text);
      else if ('name' in own) take.apply({ kind: 'name', key: own.speaker, value: own.name });
      else if (token) take.apply({ kind: 'correction', key: token.index, value: own.text });
      reading.update(take, verbatim);
      const { utterances, speakerNames } = transcriptOf(take);
      const exported = writeAll(paragraphWriter({ verbatim, speakerNames }), utterances);
      const shown = reading.paragraphs.map(({ tokens }) => textOf(tokens)).join('\n\n');
      // A sentence that another speaker interrupts may go on with a capital on the page.
      expect(shown.toLowerCase()).toBe(
        exported
          .replace(/^(Speaker \d|Ann): /gm, '')
          .trimEnd()
          .toLowerCase(),
      );
    }
  });
  fc.assert(check, { seed: 1, numRuns: 30 });
});

import { expect, it } from 'vitest';
import { spellNumbersIn } from '../../bench/systems/spoken-numbers.js';
import { switchLanguages, tallyLanguages } from '../../dist/bench/languages.js';
import { findRareWords } from '../../dist/bench/vocabulary/rare-words.js';
import { scoredWords } from '../../dist/bench/word-errors.js';

const clipsOf = (language: string, count: number) =>
  Array.from({ length: count }, (_, index) => {
    return { id: '', speaker: '', language, text: language + index, samples: new Int16Array(16_000) };
  });

const utterance = (language: string, ...starts: number[]) => ({
  language,
  words: starts.map((start) => ({ word: 'a', start, end: start + 0.2, confidence: 1 })),
});

it('scores the letters of any script, and has no English fillers or spellings for other languages', () => {
  expect(scoredWords('Um, OK: по-прежнему l’e\u0301te\u0301 φως;', 'de').join(' ')).toBe("um ok по прежнему l'été φως");
});

it.each([
  ['de', 'um 25 uhr', 'um fünfundzwanzig uhr'],
  ['es', '2.000 años', 'dos mil años'],
  ['ru', '7 раз', 'семь раз'],
  ['mt', '7', '7'],
])('spells out numbers in %s', (language, written, spoken) => {
  expect(scoredWords(spellNumbersIn(language, written), language).join(' ')).toBe(spoken);
});

it('changes language every three clips, and judges an utterance by its middle', () => {
  const stream = switchLanguages('', [clipsOf('de', 8), clipsOf('fr', 4)]);
  expect(stream.text).toBe('de0 de1 de2 fr0 fr1 fr2 de3 de4 de5 fr3');
  const utterances = [utterance('de', 0, 4), utterance('de', 4.5), utterance('fr', 9.5)];
  expect(tallyLanguages([stream], [{ text: '', utterances }])).toEqual({
    clips: { right: 0, of: 0 },
    utterances: { right: 2, of: 3 },
  });
});

it('gives a clip the language of most of its words, and none if it has no words', () => {
  const found = [[utterance('nl', 0), utterance('de', 0.3, 0.6)], [utterance('nl', 0)], []];
  const hypotheses = found.map((utterances) => ({ text: '', utterances }));
  expect(tallyLanguages(clipsOf('de', 3), hypotheses).clips).toEqual({ right: 1, of: 3 });
});

it('takes the long words of only one sentence for rare', async () => {
  const sentences = ['die gondeln schaukeln zusammen', 'wir fahren zusammen'].map((text) => text.split(' '));
  expect((await findRareWords({ language: 'de' }, sentences)).all).toEqual(['schaukeln']);
});

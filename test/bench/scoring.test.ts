import { expect, it } from 'vitest';
import { findSplitSentences } from '../../bench/speakers/scoring.js';
import { spellNumbers } from '../../bench/systems/spoken-numbers.js';
import { labelWords, rocArea } from '../../bench/word-quality.js';
import { joinRecordings, trimSilence } from '../../dist/bench/joining.js';
import { countWordErrors, scoredWords } from '../../dist/bench/word-errors.js';

it('scores only letters and apostrophes, with titles spelled out', () => {
  const words = ['mister', 'and', 'missus', "o'hara's", 'ill', 'disposed', 'constructor'];
  expect(scoredWords(" Mr. and MRS O'Hara's  ill-disposed, constructor! ")).toEqual(words);
});

it('scores no fillers, and one spelling of the words that have two', () => {
  const text = "Um, OK. Mm-hmm, uh, alright: I'm gonna hum, hmm, mhm, umm, an M. Wanna?";
  expect(scoredWords(text).join(' ')).toBe("okay all right i'm going to hum an m want to");
  const none = { referenceWords: 3, substitutions: 0, deletions: 0, insertions: 0 };
  expect(countWordErrors('uh alright okay', 'All right, um, OK.')).toEqual(none);
});

it.each([
  ['It is $81, or $1.', 'it is eighty one dollars or one dollar'],
  ['On the 21st, 1,200 of them, or 5%', 'on the twenty first one thousand two hundred of them or five percent'],
  ['7 things', 'seven things'],
])('spells out the numbers of a peer in "%s"', (written, spoken) => {
  expect(scoredWords(spellNumbers(written)).join(' ')).toBe(spoken);
});

it.each([
  ['a b c', 'a b c', [0, 0, 0]],
  ['a b c', 'a x c', [1, 0, 0]],
  ['a b c', '', [0, 3, 0]],
  ['', 'a b', [0, 0, 2]],
  ['a b c d e', 'b c x e f', [1, 1, 1]],
])('aligns "%s" with "%s"', (reference, hypothesis, [substitutions, deletions, insertions]) => {
  expect(countWordErrors(reference, hypothesis)).toMatchObject({ substitutions, deletions, insertions });
});

it('joins recordings without the silence around them, and keeps the pauses inside', () => {
  const tenthsOfSeconds = [3, 3, 3, 3, 9000, 3, 3, 2000, 3, 3, 3];
  const samples = Int16Array.from({ length: 17_600 }, (_, index) => tenthsOfSeconds[Math.floor(index / 1600)]);
  const trimmed = trimSilence({ id: 'a', text: 'go on', samples });
  const marginSamples = 1280;
  expect(trimmed.samples).toEqual(samples.subarray(6400 - marginSamples, 12_800 + marginSamples));
  const joined = joinRecordings('both', [trimmed, trimmed]);
  expect(joined.text).toBe('go on go on');
  expect([...joined.samples]).toEqual([...trimmed.samples, ...trimmed.samples]);
});

it('gives the chance that a right word is surer than a wrong one, with ties as half', () => {
  const heard = Object.entries({ one: 0.9, too: 0.6, three: 0.6, four: 0.7 });
  const words = heard.map(([word, confidence]) => ({ word, start: 0, end: 1, confidence }));
  expect(rocArea(labelWords('one two three', words))).toBe(2.5 / 4);
  expect(rocArea(labelWords('one', words.slice(0, 1)))).toBeUndefined();
});

it('labels substituted and inserted words as wrong', () => {
  const words = ['oh', 'go', 'forward', 'tin', 'meters'].map((word) => ({ word, start: 0, end: 1, confidence: 1 }));
  const labels = labelWords('go forward ten meters', words).map(({ isRight }) => isRight);
  expect(labels).toEqual([false, true, true, false, true]);
});

it('finds the sentences in which the speaker changes', () => {
  const plain = ['Ask', 'Dr.', 'Lee.', 'Why?', 'Well,', 'no.'].map((word) => ({
    word,
    start: 0,
    end: 1,
    confidence: 1,
  }));
  const labelled = plain.map((word, index) => ({ ...word, speaker: [0, 0, 1, 0, 1, 1][index] }));
  expect(findSplitSentences(plain, labelled)).toEqual({ count: 3, split: ['Ask Dr. | Lee.'] });
});

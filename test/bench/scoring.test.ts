import { expect, it } from 'vitest';
import { joinRecordings, trimSilence } from '../../dist/bench/joining.js';
import { countWordErrors, scoredWords } from '../../dist/bench/word-errors.js';

it('scores only letters and apostrophes, with titles spelled out', () => {
  const words = ['mister', 'and', 'missus', "o'hara's", 'ill', 'disposed', 'constructor'];
  expect(scoredWords(" Mr. and MRS O'Hara's  ill-disposed, constructor! ")).toEqual(words);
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

import { expect, it } from 'vitest';
import type { Utterance } from '../../clients/messages.js';
import { srtWriter } from '../../clients/output/subtitles.js';
import { writeAll } from '../../clients/output/text.js';
import { decoded } from '../engine/text/itn/support.js';

const SECONDS_PER_WORD = 0.3;
const FILLER = 'we all went home very late last night and slept well until noon came round'.split(' ');

function utteranceOf(text: string, start = 0, speaker?: number): Utterance {
  const timeOf = (step: number) => start + step * SECONDS_PER_WORD;
  const words = decoded(text).map((word) => ({ ...word, start: timeOf(word.start), end: timeOf(word.end), speaker }));
  return { index: 0, text, words, speaker, alternatives: [] };
}

const linesOf = (...utterances: Utterance[]) =>
  writeAll(srtWriter(), utterances)
    .trim()
    .split('\n\n')
    .flatMap((cue) => cue.split('\n').slice(2));

it.each([
  'Dr. Green',
  'Ms. Lee',
  'Mr. and Mrs. Brown',
  'Professor Higgins',
  'Captain Hook',
  'St. Louis',
  'J. R. R. Tolkien',
  'John F. Kennedy',
  'Davis Jr.',
  'doctor green',
])('keeps %s on one line, wherever it falls', (name) => {
  for (let before = 0; before <= FILLER.length; before++) {
    for (const after of [1, 4, 7, 12]) {
      const text = [...FILLER.slice(0, before), name, ...FILLER.slice(-after)].join(' ');
      const lines = linesOf(utteranceOf(text, 0, after === 7 ? 0 : undefined));
      expect(
        lines.some((line) => line.includes(name)),
        lines.join('|'),
      ).toBe(true);
    }
  }
});

it('joins a title with the name that follows a pause', () => {
  const lines = linesOf(utteranceOf('We walked over and asked for Dr.'), utteranceOf('Green, who had gone.', 3.5));
  expect(lines.join('|')).toContain('Dr. Green');
});

it.each([
  ['We had to go and see the doctor.', 'Green leaves were on all the trees.'],
  ['They have a new house on Elm Dr.(drive)', 'Mary lives next door to them now.'],
  ['So we will have to go with plan B.', 'Then we can all go home again.'],
])('still ends a line after "%s"', (first, second) => {
  expect(linesOf(utteranceOf(`${first} ${second}`))).toEqual([first.replace('(drive)', ''), second]);
});

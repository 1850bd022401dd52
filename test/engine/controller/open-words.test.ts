import { expect, it } from 'vitest';
import type { StageEvent } from '../../../engine/controller/events.js';
import { OpenWords } from '../../../engine/controller/open-words.js';

/** Each takes a second. */
const said = (text: string, first = 0) =>
  text.split(' ').map((word, index) => ({ word, start: first + index, end: first + index + 1, confidence: 1 }));

function shownAfter(events: object[], withForwardPass = true) {
  const open = new OpenWords();
  for (const event of events) open.take(event as StageEvent);
  return open
    .words(withForwardPass)
    .map(({ word }) => word)
    .join(' ');
}

const heard = { type: 'provisional', words: said('wreck a nice beach') };
const previewed = { type: 'previewed', words: said('A B C'), end: 3 };

it("has the preview's words, and after them the forward pass's newest", () => {
  expect(shownAfter([heard, previewed])).toBe('A B C beach');
  expect(shownAfter([previewed, heard])).toBe('A B C beach');
  expect(shownAfter([heard, previewed], false)).toBe('A B C');
});

it('never gives a word back to the forward pass', () => {
  const handover = { type: 'handover', words: said('wreck a'), provisional: said('nice beach', 2) };
  const searched = { type: 'searched', newlyStable: said('a'), words: said('b', 1), end: 2 };
  expect(shownAfter([heard, previewed, handover])).toBe('A B C beach');
  expect(shownAfter([heard, previewed, handover, searched])).toBe('b C beach');
  expect(shownAfter([heard, previewed, { type: 'previewed', words: said('x'), end: 1 }])).toBe('A B C beach');
});

it('takes a preview back when its utterance turns out to be noise, but not while a block is on its way', () => {
  const dropped = { type: 'provisional', words: [], isDropped: true };
  expect(shownAfter([previewed, dropped])).toBe('');
  expect(shownAfter([previewed, { type: 'handover', words: [], provisional: [] }, dropped])).toBe('A B C');
});

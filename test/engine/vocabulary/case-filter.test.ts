import { expect, it } from 'vitest';
import { textOf } from '../../../engine/text/itn/forms.js';
import type { Word } from '../../../engine/text/utterance.js';
import { CaseFilter } from '../../../engine/vocabulary/case-filter.js';
import { decoded } from '../text/itn/support.js';
import { heard, vocabularyOf } from './support.js';

const vocabulary = vocabularyOf({
  boost: ['US', 'IT', 'WHO', 'Bill', 'Bill Gates', 'Will', 'Apple', 'Slack', 'Zoom', 'John', 'Paris', 'Kubernetes'],
});

/** Fixes the words one by one, with the rest still open. */
function filtered(words: Word[]): string {
  const filter = new CaseFilter(vocabulary);
  const stable = words.flatMap((word, index) => {
    const rest = words.slice(index + 1);
    const isEnded = rest.length === 0;
    return filter.fix({ newlyStable: [word], words: rest, finishedCount: isEnded ? words.length : 0, isEnded })
      .newlyStable;
  });
  return textOf(stable);
}

it.each([
  'please send us the bill when it is ready',
  'please ask Bill about it',
  'she lives in the US now',
  'call the IT department',
  'the WHO asked who will pay',
  'he left a will',
  'she ate an apple at Apple',
  'cut me some slack and post it on Slack',
  'zoom in while we talk on Zoom',
  'the Bill Gates story',
  'a John Paris and the Kubernetes of it',
])('gives words with no capitals theirs by the context: %s', (text) => {
  const words = heard(text.toLowerCase());
  expect(filtered(words)).toBe(text);
  expect(textOf(new CaseFilter(vocabulary).unstable(words))).toBe(text);
});

it.each([
  ['He works in It now.', 'He works in IT now.'],
  ['It is for us, Bill.', 'It is for us, Bill.'],
  ['Give the "bill" to Will.', 'Give the "bill" to Will.'],
  ['Call the it department on kubernetes.', 'Call the IT department on Kubernetes.'],
])("keeps the decoder's capitals, and adds those that it has plainly missed: %s", (text, expected) => {
  expect(filtered(decoded(text))).toBe(expected);
});

it('does the same in alternatives', () => {
  const alternatives = [{ text: '', confidence: 0.1, words: heard('send us to the us') }];
  const utterance = { type: 'utterance' as const, index: 0, text: '', words: heard('send it'), alternatives };
  expect(textOf(new CaseFilter(vocabulary).finish(utterance).alternatives[0].words)).toBe('send us to the US');
});

import { expect, it } from 'vitest';
import { endingOf } from '../../dist/engine/text/end-of-turn.js';
import { ENGLISH, OTHER_LANGUAGE } from '../../dist/engine/text/language.js';
import { type Turn, TurnDetector } from '../../dist/server/recognition/turns/detector.js';
import { DEFAULT_TURN_SETTINGS } from '../../dist/server/recognition/turns/settings.js';
import { join, silence, tones } from '../support/sounds.js';

/** All of them lie in the half second from `start`. */
const said = (text: string, start = 0, speaker?: number) =>
  text.split(' ').map((written) => {
    const word = written.toLowerCase().replace(/[.,?]/, '');
    return { word, written, start, end: start + 0.5, confidence: 1, speaker };
  });

/** Sounds of half a second, at these times. */
const audioOf = (...starts: number[]) =>
  join(
    ...starts.flatMap((start, index) => [silence(start - (starts[index - 1] ?? -0.5) - 0.5), tones(0.5, 0.3, [200])]),
    silence(4),
  );

function detector(settings = {}) {
  const turns: Turn[] = [];
  const all = { ...DEFAULT_TURN_SETTINGS, ...settings };
  return { turns, it: new TurnDetector(16_000, ENGLISH, all, (turn) => turns.push(turn)) };
}

it.each([
  ['Where is it?', 'question', 'question'],
  ['It is here.', 'statement', 'statement'],
  ['It is here,', 'unmarked', 'unmarked'],
  ['Okay, so.', 'opener', 'statement'],
  ['It is in the.', 'brokenOff', 'statement'],
  ['It is, um', 'brokenOff', 'unmarked'],
  ['Call four one five.', 'brokenOff', 'statement'],
  ['It is spelled n g u', 'brokenOff', 'unmarked'],
])('takes "%s" for %s, and in another language for %s', (text, english, other) => {
  expect([ENGLISH, OTHER_LANGUAGE].map((language) => endingOf(said(text), language))).toEqual([english, other]);
});

it.each([
  ['Where is it?', {}, { time: 1.9, probability: 0.7, reason: 'likely' }],
  ['It is here.', {}, { time: 2.2, probability: 0.7, reason: 'likely' }],
  ['It is here.', { turnThreshold: 0.9 }, { time: 2.875, probability: 0.9, reason: 'likely' }],
  ['It is in the', { maxTurnWaitMs: 1000 }, { time: 2.5, reason: 'timeout' }],
  ['Where is it?', { turnThreshold: 1 }, { time: 4.5, reason: 'timeout' }],
])('ends "%s" with %j', (text, settings, expected) => {
  const { turns, it } = detector(settings);
  it.hear(audioOf(1));
  it.addUtterance(said(text, 1));
  expect(turns).toMatchObject([{ text, ...expected }]);
});

it('keeps a phone number that is dictated in groups in one turn', () => {
  const { turns, it } = detector();
  const groups = ['My number is four one five.', 'Five five five.', 'Zero one three two.'];
  it.hear(audioOf(1, 3, 5));
  for (const [index, group] of groups.entries()) it.addUtterance(said(group, 1 + 2 * index));
  expect(turns.map(({ text }) => text)).toEqual([groups.join(' ')]);
});

it('waits for the search where a pause has a sound, and goes on only if that was a word', () => {
  const [noise, word] = [detector(), detector()];
  for (const { turns, it } of [noise, word]) {
    it.hear(audioOf(1, 2));
    it.addUtterance(said('It is here.', 1));
    it.settle(1.9);
    expect([turns, it.probability]).toEqual([[], 0]);
  }
  noise.it.settle(3);
  word.it.addUtterance(said('Look.', 2));
  expect([...noise.turns, ...word.turns].map(({ text }) => text)).toEqual(['It is here.', 'It is here. Look.']);
});

it('ends a turn where the speaker changes, and one that would never end', () => {
  const { turns, it } = detector();
  it.hear(audioOf(1, 2));
  it.addUtterance(said('It is in the', 1, 0));
  it.addUtterance(said(`${'and '.repeat(999)}and`, 2, 1));
  expect(turns).toMatchObject([
    { speaker: 0, reason: 'speaker' },
    { speaker: 1, reason: 'length' },
  ]);
});

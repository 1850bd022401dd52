import { expect, it } from 'vitest';
import { Observations, SessionObserver } from '../../../../server/cli/bench/observations.js';

/** Words such as "go@0.5", by the seconds of their middles. */
function wordsOf(text: string) {
  return (text.match(/\S+/g) ?? []).map((item) => {
    const [word, middle] = item.split('@');
    return { word, start: Number(middle) - 0.05, end: Number(middle) + 0.05, confidence: 1 };
  });
}

/** A session of 3 s, in which each text replaces the one before at its moment. */
function read(texts: Record<number, string>, countsFrom = 0) {
  const observations = new Observations(countsFrom, 10_000);
  const observer = new SessionObserver(observations, 0, 0, 3000);
  for (const [now, text] of Object.entries(texts)) {
    observer.see({ type: 'transcript', seq: 0, keep: 0, stable: 0, words: wordsOf(text) }, Number(now));
  }
  observer.see({ type: 'done' }, 9000);
  return observations.read;
}

it.each([
  ['the same words', 'go@0.2 on@0.6', 'go@0.2 on@0.6', [2, 0, 2, 0]],
  ['a word that changes', 'go@0.2 in@0.6', 'go@0.2 on@0.6', [2, 1, 2, 0]],
  ['a word that is taken back', 'go@0.2 a@0.4 on@0.6', 'go@0.2 on@0.6', [3, 1, 2, 0]],
  ['a word that comes late', 'go@0.2', 'go@0.2 on@0.6', [1, 0, 2, 1]],
  ['one word that becomes two', 'gone@0.4', 'go@0.2 on@0.6', [1, 1, 2, 1]],
  ['a word that moves into the next second', 'go@0.2 on@0.9', 'go@0.2 on@1.1', [3, 0, 2, 0]],
  ['a word that moves out of it', 'go@0.2 on@1.1', 'go@0.2 on@0.9', [1, 0, 2, 0]],
  ['a wrong word that is said much later', 'on@0.2', 'go@0.2 on@1.9', [2, 1, 2, 0]],
])('counts %s', (_, early, late, [shown, changed, final, missing]) => {
  expect(read({ 1400: early, 1600: late })).toEqual({ shown, changed, final, missing });
});

it('reads a second half a second after its end, and no sooner', () => {
  expect(read({ 900: 'no@0.5', 1499: 'go@0.5' })).toMatchObject({ shown: 1, changed: 0 });
  expect(read({ 900: 'no@0.5', 1501: 'go@0.5' })).toMatchObject({ shown: 1, changed: 1 });
});

it('leaves out the warm-up', () => {
  const texts = { 1000: 'no@0.5', 2000: 'no@0.5 in@1.5', 4000: 'go@0.5 on@1.5 now@2.5' };
  expect(read(texts)).toEqual({ shown: 2, changed: 2, final: 3, missing: 1 });
  expect(read(texts, 1500)).toEqual({ shown: 1, changed: 1, final: 2, missing: 1 });
});

it('follows diffs, and counts a second once the words around it are stable', () => {
  const observations = new Observations(0, 10_000);
  const observer = new SessionObserver(observations, 0, 0, 10_000);
  observer.see({ type: 'transcript', seq: 0, keep: 0, stable: 0, words: wordsOf('go@0.2 in@0.6') }, 1000);
  observer.see({ type: 'transcript', seq: 1, keep: 1, stable: 2, words: wordsOf('on@0.6 now@1.6') }, 2000);
  expect(observations.read.shown).toBe(0);
  observer.see({ type: 'transcript', seq: 2, keep: 3, stable: 3, words: [] }, 2200);
  expect(observations.read).toEqual({ shown: 2, changed: 1, final: 2, missing: 0 });
});

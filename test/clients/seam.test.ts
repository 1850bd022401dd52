import fc from 'fast-check';
import { expect, it } from 'vitest';
import type { SpeechEvent, Word } from '../../clients/index.js';
import { textOf } from '../../clients/output/written-words.js';
import { Seam } from '../../clients/seam.js';
import { Timeline } from '../../clients/timeline.js';
import { holdsPath } from '../support/graphs.js';
import { replayAsOneSession, spoken } from './support/streams.js';

const word = (text: string, start: number, end: number, written?: string): Word => ({
  word: text,
  start,
  end,
  confidence: 1,
  ...(written === undefined ? {} : { written }),
});

/** What a server says of one utterance: a word at a time, each stable once two more have come. */
function messagesOf(words: Word[], { index = 0, before = 0, alternatives = [] as Word[][] } = {}): SpeechEvent[] {
  const steps = words.flatMap((next, place): SpeechEvent[] => {
    const [last, from, to] = [2 * place, 2 * place + 1, 2 * place + 2];
    const addedNodes = [
      { id: from, time: next.start },
      { id: to, time: next.end },
    ];
    if (place === 0) addedNodes.push({ id: 0, time: next.start });
    const addedArcs = [
      { id: from, from: last, to: from, word: null, logProb: 0, posterior: 0.75 },
      { id: to, from, to, word: next.word, logProb: 0, posterior: 0.75 },
      { id: 1000 + place, from: last, to, word: 'rival', logProb: -1, posterior: 0.25 },
    ];
    const graph = {
      startNode: 0,
      endNode: to,
      addedNodes,
      addedArcs,
      removedArcs: [],
      removedNodes: [],
      redirected: [],
    };
    const stable = before + (place === words.length - 1 ? words.length : Math.max(0, place - 1));
    return [
      { type: 'graph', seq: 0, utterance: index, block: 0, ...graph },
      { type: 'transcript', seq: 0, keep: before + place, words: [next], stable },
    ];
  });
  const others = alternatives.map((other) => ({ text: textOf(other), confidence: 0.1, words: other }));
  return [...steps, { type: 'utterance', index, text: textOf(words), words, alternatives: others }];
}

/** The stream's events, where each session after the first starts at `offset`. */
function join(sessions: SpeechEvent[][], offset = 0) {
  const timeline = new Timeline();
  const events = sessions.flatMap((messages, index) => {
    const seam = index > 0 ? new Seam(timeline, offset) : undefined;
    const done: SpeechEvent[] = index === sessions.length - 1 ? [{ type: 'done' }] : [];
    return [{ type: 'ready', session: `${index}` } as const, ...messages, ...done].flatMap((message) => {
      const answers = seam?.translate(message) ?? [message];
      for (const event of answers) timeline.record(event);
      return answers;
    });
  });
  return replayAsOneSession(events);
}

/** A session that is cut off when `words` are stable, in the middle of their utterance. */
const cutAfter = (words: Word[]) => messagesOf(words).slice(0, -1);

it('neither loses nor doubles a word, wherever the drops fall and though the times differ', () => {
  const spokenWord = fc.record({ text: fc.constantFrom('a', 'that', 'had'), ms: fc.integer({ min: 100, max: 400 }) });
  const session = fc.record({ lateMs: fc.integer({ min: -20, max: 20 }), messageCount: fc.nat(50) });
  const utterance = fc.array(spokenWord, { minLength: 1, maxLength: 8 });
  fc.assert(
    fc.property(
      fc.array(utterance, { minLength: 1, maxLength: 3 }),
      fc.array(session, { maxLength: 4 }),
      (talk, drops) => {
        const hear = (lateMs: number) => {
          let [nowMs, before] = [1000 + lateMs, 0];
          return talk.flatMap((texts, index) => {
            const words = texts.map(({ text, ms }) => {
              nowMs += ms;
              return word(text, (nowMs - ms) / 1000, nowMs / 1000);
            });
            before += words.length;
            return messagesOf(words, { index, before: before - words.length });
          });
        };
        const { utterances, graphs } = join([
          ...drops.map(({ lateMs, messageCount }) => hear(lateMs).slice(0, messageCount)),
          hear(0),
        ]);
        expect(utterances.map(({ index, text }) => [index, text])).toEqual(
          talk.map((texts, index) => [index, texts.map(({ text }) => text).join(' ')]),
        );
        for (const { index, text } of utterances)
          expect(graphs.get(index)).toSatisfy((graph) => holdsPath(graph, text.split(' ')));
      },
    ),
    { seed: 1, numRuns: 120 },
  );
});

it.each([
  ['later', [word('saw', 1, 1.5), word('a', 1.5, 1.56), word('cat', 1.56, 2)]],
  ['earlier', [word('saw', 1, 1.32), word('a', 1.32, 1.38), word('black', 1.38, 1.5), word('cat', 1.5, 2)]],
])('knows a short word again that is now heard wholly %s', (_, again) => {
  const { words, graphs } = join([cutAfter([word('saw', 1, 1.4), word('a', 1.4, 1.46)]), messagesOf(again)]);
  expect(spoken(words)).toBe(spoken(again));
  expect(graphs.get(0)).toSatisfy((graph) => holdsPath(graph, spoken(again).split(' ')));
});

it('goes by the times where the last stable word is heard as another', () => {
  const again = [word('sore', 1, 1.45), word('cats', 1.45, 2)];
  const { words } = join([cutAfter([word('saw', 31, 31.5)]), messagesOf(again)], 30);
  expect(words).toEqual([word('saw', 31, 31.5), word('cats', 31.5, 32)]);
});

it('writes out a word whose written form lies before the seam', () => {
  const again = [word('twenty', 1, 2, '21'), word('one', 2, 3, ''), word('pilots', 3, 4)];
  expect(join([cutAfter([word('twenty', 1, 2, '20')]), messagesOf(again)]).utterances[0].text).toBe('20 one pilots');
});

it('makes the alternatives whole, and drops those that differ only before the seam', () => {
  const reading = (first: string, second: string) => [word(first, 2, 3), word(second, 3, 4)];
  const alternatives = [reading('four', 'ward'), reading('for', 'word'), reading('four', 'word')];
  const { utterances } = join([
    cutAfter([word('go', 1, 2), word('for', 2, 3)]),
    messagesOf(reading('for', 'ward'), { alternatives }),
  ]);
  expect(utterances).toMatchObject([{ text: 'go for ward', alternatives: [{ text: 'go for word' }] }]);
});

it('goes on with an utterance that the new session ends before the seam', () => {
  const [one, two, three] = [word('one', 1, 2), word('two', 3, 4), word('three', 4, 5)];
  const again = [...messagesOf([one]), ...messagesOf([two, three], { index: 1, before: 1 })];
  expect(join([cutAfter([one, two]), again]).utterances).toMatchObject([{ index: 0, text: 'one two three' }]);
});

it('finishes an utterance in which the new session hears nothing', () => {
  expect(join([cutAfter([word('yes', 1, 2)]), []]).utterances).toMatchObject([{ index: 0, text: 'yes' }]);
});

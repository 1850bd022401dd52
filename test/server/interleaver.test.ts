import fc from 'fast-check';
import { expect, it } from 'vitest';
import type { SessionEvent } from '../../cluster-runtime/session/events.js';
import { Interleaver } from '../../server/recognition/interleaver.js';
import { replayAsOneSession } from '../clients/support/streams.js';

/** A session's steps, for utterances of so many words after such gaps. A word is wrong until it is stable. */
function stepsOf(plan: [gap: number, length: number][]): SessionEvent[][] {
  let [time, count] = [0, 0];
  const steps = plan.flatMap(([gap, length], index) => {
    const settledSeconds = time;
    const words = Array.from({ length }, (_, place) => {
      const start = time + gap + place;
      return { word: `at ${start}`, start, end: start + 1, confidence: 1 };
    });
    time += gap + length;
    return words
      .flatMap((word): SessionEvent[][] => [
        [{ type: 'transcript', keep: count, words: [{ ...word, word: 'guess' }], stable: count }],
        [
          { type: 'transcript', keep: count, words: [word], stable: ++count },
          ...(word.end === time
            ? [{ type: 'utterance', index, text: '', words, alternatives: [] } as SessionEvent]
            : []),
        ],
      ])
      .map((events) => [...events, { type: 'progress', settledSeconds } as SessionEvent]);
  });
  return [...steps, [{ type: 'done' }]];
}

it('gives whole utterances in the order of their starts, whichever channel is ahead', () => {
  const plan = fc.array(fc.tuple(fc.nat(3), fc.integer({ min: 1, max: 5 })), { maxLength: 4 });
  const property = fc.property(
    fc.array(plan, { minLength: 1, maxLength: 3 }),
    fc.infiniteStream(fc.nat()),
    (plans, dice) => {
      const events: SessionEvent[] = [];
      const interleaver = new Interleaver((event) => events.push(event));
      const sessions = plans.map((own, channel) => ({ channel, steps: stepsOf(own) }));
      const expected = sessions
        .flatMap(({ channel, steps }) =>
          steps.flat().flatMap((event) => (event.type === 'utterance' ? { channel, words: event.words } : [])),
        )
        .sort((a, b) => a.words[0].start - b.words[0].start);
      for (const _ of sessions) interleaver.addChannel();
      for (let open = sessions; open.length > 0; open = open.filter(({ steps }) => steps.length > 0)) {
        const { channel, steps } = open[dice.next().value % open.length];
        for (const event of steps.shift() ?? []) interleaver.take(event, channel);
      }
      let seq = 0;
      const messages = events.flatMap((event) =>
        event.type === 'transcript' ? { ...event, seq: seq++ } : event.type === 'utterance' ? event : [],
      );
      expect(replayAsOneSession([...messages, { type: 'done' }]).utterances).toMatchObject(expected);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 200 });
});

import fc from 'fast-check';
import { expect, it } from 'vitest';
import { TurnWriter } from '../../../engine/speakers/turn-writer.js';
import { styleOf } from '../../../engine/text/itn/writer.js';
import { ENGLISH } from '../../../engine/text/language.js';
import type { UtteranceEvent, Word } from '../../../engine/text/utterance.js';
import { builtInBench } from '../../support/engine.js';

const style = styleOf(builtInBench('neural').engines[0].manifest, ENGLISH);
const step = fc.record({
  words: fc.array(fc.tuple(fc.constantFrom('we', 'twenty', 'one', 'dollars'), fc.constantFrom(0, 0, 0, 1)), {
    maxLength: 5,
  }),
  /** An utterance that is cut leaves so many stable words to the next. */
  ending: fc.constantFrom(undefined, undefined, 0, 1, 3),
});

it('puts each stable word in one utterance of one speaker, however the search ends and cuts its own', () => {
  const property = fc.property(fc.array(step, { maxLength: 12 }), (steps) => {
    const writer = new TurnWriter(style);
    const [given, stable, unfinished]: Word[][] = [[], [], []];
    const utterances: UtteranceEvent[] = [];
    let index = 0;
    for (const { words: pairs, ending } of [...steps, { words: [], ending: 0 }]) {
      const words = pairs.map(([word, speaker], place) => {
        const start = given.length + place;
        return { word, speaker, start, end: start + 1, confidence: 1 };
      });
      given.push(...words);
      unfinished.push(...words);
      const finished = ending === undefined ? [] : unfinished.splice(0, Math.max(0, unfinished.length - ending));
      const fixed = writer.fix({
        index,
        words,
        finishedCount: finished.length,
        isEnded: ending === 0,
        isMidSentence: false,
      });
      stable.push(...fixed.stable);
      utterances.push(...fixed.turns);
      if (finished.length === 0) continue;
      utterances.push(
        ...writer.finish({ type: 'utterance', index: index++, text: '', words: finished, alternatives: [] }),
      );
    }
    expect(stable).toMatchObject(given);
    expect(utterances.flatMap(({ words }) => words)).toEqual(stable);
    for (const [place, { index, speaker, words }] of utterances.entries()) {
      expect(new Set(words.map((word) => word.speaker))).toEqual(new Set([speaker]));
      expect(words[0].written === '' && speaker !== utterances[place - 1].speaker).toBe(false);
      expect(index).toBeGreaterThan(utterances[place - 1]?.index ?? -1);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

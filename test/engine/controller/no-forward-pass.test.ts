import { expect, it } from 'vitest';
import { countWordErrors } from '../../../bench/word-errors.js';
import { builtInBench, finalWords, ofType, spoken } from '../../support/engine.js';
import { join, noise, silence } from '../../support/sounds.js';
import { recording } from '../../support/speech.js';

const bench = builtInBench('neural');
const [long, short] = [recording('austen-0870'), recording('austen-0930')];
const audio = join(silence(1), long.samples, silence(2), short.samples);
const NO_FORWARD_PASS = { forwardPass: false, graph: true };

it('finds blocks and utterances by voice activity, and shows no word between blocks', () => {
  const events = bench.recognize(audio, NO_FORWARD_PASS);
  const [first, second, ...others] = ofType(events, 'utterance');
  const { substitutions, deletions, insertions } = countWordErrors(long.text, spoken(first.words));
  expect(substitutions + deletions + insertions).toBeLessThanOrEqual(2);
  expect([second.text, others]).toEqual(['He might even have been made amiable himself.', []]);
  expect(second.words[0].start).toBeCloseTo(finalWords(bench.recognize(audio)).at(-8)?.start ?? 0, 0.7);
  expect(ofType(events, 'block').length).toBeGreaterThan(3);
  expect(ofType(events, 'transcript').length).toBeLessThanOrEqual(ofType(events, 'block').length);
});

it('loses no word to a forced cut, or to a request for the words in mid-speech', () => {
  const whole = finalWords(bench.recognize(long.samples, NO_FORWARD_PASS));
  const cut = bench.recognize(join(long.samples, long.samples), {
    ...NO_FORWARD_PASS,
    maxUtteranceMs: 5000,
    pauseMs: 5000,
  });
  expect(ofType(cut, 'utterance').length).toBeGreaterThan(1);
  expect(finalWords(cut)).toHaveLength(2 * whole.length);

  const { events, recognizer } = bench.open(NO_FORWARD_PASS);
  recognizer.write(short.samples.subarray(0, 24_000));
  recognizer.finalize();
  recognizer.write(short.samples.subarray(24_000));
  recognizer.flush();
  expect(spoken(finalWords(events))).toBe(short.text);
});

it('finds no words in noise', () => {
  expect(finalWords(bench.recognize(join(silence(1), noise(5, 0.1), silence(2)), NO_FORWARD_PASS))).toEqual([]);
});

it('is refused where the backward pass has the last word', () => {
  expect(() => bench.open({ forwardPass: false, quality: 'fast' })).toThrow('forwardPass');
});

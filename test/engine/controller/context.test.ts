import { describe, expect, it } from 'vitest';
import { Context } from '../../../engine/decoders/attention/context.js';
import { MAX_CONTEXT_FRAMES } from '../../../engine/decoders/attention/frames.js';
import { Arena } from '../../../engine/memory/arena.js';
import { Heap, RESERVED_BYTES } from '../../../engine/memory/heap.js';
import { FRAME_SAMPLES } from '../../../engine/model/neural.js';
import { builtInBench, finalWords, ofType, spoken } from '../../support/engine.js';
import { excerpt, join, silence } from '../../support/sounds.js';
import { recording } from '../../support/speech.js';

describe.each(['best', 'balanced'] as const)('a pause at quality %s', (quality) => {
  const bench = builtInBench('neural');
  const { samples, text } = recording('austen-0930');
  const whole = finalWords(bench.recognize(samples, { quality }));
  const seam = whole[whole.findIndex(({ word }) => word === 'made')].start;
  const [head, tail] = [excerpt(samples, 0, seam), excerpt(samples, seam, 99)];
  const textsOf = (audio: Float32Array) =>
    ofType(bench.recognize(audio, { quality }), 'utterance').map(({ text }) => text);

  it.each([1.5, 20])('of %d s in mid-sentence gets no stop, and no capital follows it', (seconds) => {
    const events = bench.recognize(join(head, silence(seconds), tail), { quality });
    const [first, second] = ofType(events, 'utterance');
    expect(spoken(finalWords(events))).toBe(text);
    expect([first.text, second.text]).toEqual(['He might even have been', 'made amiable himself.']);
    expect(second.words[0].start).toBeCloseTo(seam + seconds, 0.7);
  });

  it('after a sentence gets its stop, and a capital follows it', () => {
    expect(textsOf(join(samples, silence(1.5), recording('go-forward').samples))).toEqual([
      'He might even have been made amiable himself.',
      expect.stringMatching(/^Go forward,? (10|ten) meters[.!]$/),
    ]);
  });

  it('that the client flushes ends the sentence', () => {
    const { events, recognizer } = bench.open({ quality });
    recognizer.write(head);
    recognizer.flush();
    recognizer.write(tail);
    recognizer.flush();
    const texts = ofType(events, 'utterance').map(({ text }) => text);
    expect(texts).toEqual([expect.stringMatching(/ been\.+$/), expect.stringMatching(/^Made /)]);
  });
});

describe('the context', () => {
  const heard = {
    startFrame: 1000,
    frameCount: 400,
    samples: Float32Array.from({ length: 400 * FRAME_SAMPLES }, (_, index) => 1000 + Math.floor(index / FRAME_SAMPLES)),
  };
  const word = (text: string, startFrame: number, endFrame: number, written?: string) => ({
    word: text,
    written,
    startFrame,
    endFrame,
    confidence: 1,
  });
  function keeping(...words: ReturnType<typeof word>[]) {
    const context = new Context(new Arena(Heap.create(2 ** 24), { address: RESERVED_BYTES, bytes: 2 ** 20 }));
    context.keep(words, heard);
    return context;
  }

  it('keeps the last words that fit, each with its own sound, and none of the silence after them', () => {
    const context = keeping(word('early', 1010, 1030), word('late', 1250, 1270), word('last', 1280, 1300));
    const frameCount = context.samples.length / FRAME_SAMPLES;
    const words = context.wordsBefore(frameCount);
    expect(frameCount).toBeLessThan(70);
    expect(words.map(({ word, startFrame }) => [word, context.samples[startFrame * FRAME_SAMPLES]])).toEqual([
      ['late', 1250],
      ['last', 1280],
    ]);
  });

  it('does not start among words that are written as one', () => {
    const start = 1300 - MAX_CONTEXT_FRAMES;
    const year = [word('nineteen', start, start + 30, '1984'), word('eighty', start + 30, start + 50, '')];
    expect(spoken(keeping(...year, word('four', start + 50, 1280, ''), word('then', 1280, 1300)).wordsBefore(0))).toBe(
      'then',
    );
    expect(keeping(...year, word('four', start + 50, 1300, '')).samples).toHaveLength(0);
  });
});

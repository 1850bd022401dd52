import { describe, expect, it } from 'vitest';
import type { Written } from '../../../engine/decoders/attention/alignment/spoken-paths.js';
import { Punctuation, withSingleMark } from '../../../engine/decoders/attention/beam/mark-urge.js';
import { RESCORING_TUNING } from '../../../engine/decoders/attention/tuning.js';
import { CtcAligner } from '../../../engine/decoding/ctc-aligner.js';
import { SOUND_COUNT } from '../../../engine/decoding/sounds.js';
import { BLANK } from '../../../engine/model/neural.js';
import type { Prediction } from '../../../engine/network/output-layer.js';
import { Tokenizer } from '../../../engine/text/tokenizer.js';

describe('a decoder that has stopped punctuating', () => {
  const tokenizer = new Tokenizer([',', '.', '?', ' and'], [0, 1, 2, 3]);
  const chances = [0.004, 0.003, 0.001, 0.992];
  const prediction: Prediction = { logProbOf: (token) => Math.log(chances[token]), favourites: () => [3] };
  /** Speech, with a pause from frame 20 to 50. */
  const scores = new Float32Array(60 * SOUND_COUNT).fill(-12);
  for (let frame = 0; frame < 60; frame++) {
    scores[frame * SOUND_COUNT + (frame < 20 || frame >= 50 ? 1 + (frame % 2) : BLANK)] = 0;
  }

  function markChance(before: string, text: string, bestFrame: number) {
    const words = before
      .split(' ')
      .map((written) => ({ word: '', written, startFrame: 0, endFrame: 0, confidence: 1 }));
    const path = { ends: { bestFrame } };
    const written = { before: { text: '', path }, text, path } as Written;
    const adjusted = new Punctuation(tokenizer, new CtcAligner(scores), words, RESCORING_TUNING).adjust(
      prediction,
      written,
    );
    const [comma, stop, question, word] = chances.map((_, token) => Math.exp(adjusted.logProbOf(token)));
    expect(comma + stop + question + word).toBeCloseTo(1);
    return { chance: 1 - word, favourite: adjusted.favourites(2, -9)[0] };
  }
  const run = (count: number) => `So. ${'word '.repeat(count)}`.trim();

  it('is left alone in a clause of the usual length, and after a mark', () => {
    expect(markChance(run(6), 'word', 20).chance).toBeCloseTo(0.008);
    expect(markChance(run(30), 'word,', 20).chance).toBeCloseTo(0.008);
  });

  it('marks the next pause of a long run, with the mark that it likes best', () => {
    expect(markChance(run(14), 'word', 10).chance).toBeLessThan(0.1);
    expect(markChance(run(14), 'word', 20)).toEqual({ chance: expect.closeTo(0.9, 0.5), favourite: 0 });
  });

  it('marks a run that has no pause at last', () => {
    expect(markChance(run(40), 'word', 10).chance).toBeGreaterThan(0.5);
  });
});

it.each([
  ['Um,,', 'Um,'],
  ['p.m..', 'p.m.'],
  ['but...', 'but...'],
  ['what?!', 'what?!'],
])('writes %s as %s', (written, expected) => expect(withSingleMark(written)).toBe(expected));

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Ends } from '../../../engine/decoding/ctc-aligner.js';
import { CtcAligner } from '../../../engine/decoding/ctc-aligner.js';
import { SOUND_COUNT } from '../../../engine/decoding/sounds.js';
import { BLANK } from '../../../engine/model/neural.js';

/** Frames that each favour one class. */
function alignerFor(frames: number[]) {
  const scores = new Float32Array(frames.length * SOUND_COUNT).fill(-10);
  for (const [frame, best] of frames.entries()) scores[frame * SOUND_COUNT + best] = 0;
  return new CtcAligner(scores);
}

function explain(aligner: CtcAligner, words: number[][]) {
  const ends = words.reduce<Ends | undefined>(
    (before, phones) => before && aligner.extend(before, [Uint8Array.from(phones)]),
    aligner.start(0, 0),
  );
  return ends && { ends, ...aligner.arrive(ends, aligner.frameCount, aligner.frameCount) };
}

/** Tries every labelling of the frames that CTC collapses to the phones. */
function bestByEnumeration(frames: number[], phones: number[]) {
  let labellings: number[][] = [[]];
  for (const _ of frames) labellings = labellings.flatMap((start) => [0, 1, 2].map((label) => [...start, label]));
  const scores = labellings
    .filter((labels) => `${labels.filter((label, at) => label !== BLANK && label !== labels[at - 1])}` === `${phones}`)
    .map((labels) => labels.reduce((score, label, at) => score - (label === frames[at] ? 0 : 10), 0));
  return scores.length > 0 ? Math.max(...scores) : undefined;
}

describe('the aligner', () => {
  it('finds the best CTC alignment of a word, or none where it has no room', () => {
    const frames = fc.array(fc.integer({ min: 0, max: 2 }), { minLength: 1, maxLength: 5 });
    const phones = fc.array(fc.integer({ min: 1, max: 2 }), { minLength: 1, maxLength: 4 });
    const property = fc.property(frames, phones, (heard, word) => {
      expect(explain(alignerFor(heard), [word])?.score).toBe(bestByEnumeration(heard, word));
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it('times a word across a long pause', () => {
    const pause = new Array(500).fill(BLANK);
    const result = explain(alignerFor([0, 1, 0, 2, ...pause, 3, 3, 0, 4, 0]), [
      [1, 2],
      [3, 4],
    ]);
    expect(result).toMatchObject({ score: 0, endFrame: 508 });
    expect(result?.ends.startFrames[508 - result.ends.firstFrame]).toBe(504);
  });

  it('charges for a repeat that was dropped, and for one that was added', () => {
    const aligner = alignerFor([1, 2, 0, 0, 1, 2, 0, 0, 1, 2, 0, 0]);
    const scores = [2, 3, 4].map((count) => explain(aligner, new Array(count).fill([1, 2]))?.score);
    expect(scores).toEqual([-20, 0, -20]);
  });

  it('takes the pronunciation that fits best', () => {
    const aligner = alignerFor([1, 0, 3]);
    expect(aligner.extend(aligner.start(0, 0), [Uint8Array.of(1, 2), Uint8Array.of(1, 3)])?.fit).toBe(0);
  });
});

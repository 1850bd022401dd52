import fc from 'fast-check';
import { expect, it } from 'vitest';
import { rescoreInSpans } from '../../../engine/decoders/attention/spans.js';
import type { DecodedWord } from '../../../engine/decoding/n-best-graph.js';
import { MAX_AUDIO_FRAMES } from '../../../engine/network/decoder.js';
import { windows } from '../network/support.js';

const START_FRAME = 5000;

it('a long window comes out whole from spans that the decoder can take', () => {
  const pause = fc.oneof({ arbitrary: fc.nat(10), weight: 20 }, { arbitrary: fc.nat(900), weight: 1 });
  const shapes = fc.array(fc.tuple(pause, fc.integer({ min: 1, max: 40 })), { maxLength: 80, size: 'max' });
  const property = fc.property(shapes, (pausesAndLengths) => {
    let frame = START_FRAME;
    const said: DecodedWord[] = pausesAndLengths.map(([pauseFrames, length], index) => {
      frame += pauseFrames + length;
      return { word: `word${index}`, startFrame: frame - length, endFrame: frame, confidence: 1 };
    });
    const frameCount = frame + 1 - START_FRAME;
    const { network, samples, encoding, scores } = windows.base;
    const window = {
      network,
      samples,
      encoding,
      scores,
      startFrame: START_FRAME,
      frameCount,
      paddedFrameCount: frameCount,
    };
    const [{ words }] = rescoreInSpans(window, { prefix: [], isFinal: true }, (span, { prefix }) => {
      expect(span.frameCount).toBeLessThanOrEqual(MAX_AUDIO_FRAMES);
      const from = prefix.at(-1)?.endFrame ?? span.startFrame;
      const heard = said.filter(
        (word) => word.startFrame >= from && word.endFrame <= span.startFrame + span.frameCount,
      );
      return [{ words: [...prefix, ...heard], logProb: 0 }];
    });
    expect(words).toEqual(said);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

import { expect, it } from 'vitest';
import { NeuralModel } from '../../../engine/acoustic/neural/neural-model.js';
import { CLOSING_FRAMES } from '../../../engine/decoders/attention/window-encoder.js';
import { HEADER, openBundle } from '../../../engine/model/bundle.js';
import { CLASS_COUNT } from '../../../engine/model/neural.js';
import { builtInBundle } from '../../support/engine.js';
import { recording } from '../../support/speech.js';
import { arena, bundle, encoderOf, framesIn, heap, model, networks, openStream, push, windows } from './support.js';

const { samples } = recording('austen-0880');
const frames = framesIn(samples);

/** Of each frame, in the forward pass and in each network of the backward one. */
function phonePosteriors(model: NeuralModel, encoders: ReturnType<typeof encoderOf>[]) {
  const stream = openStream(model, frames);
  stream.begin(0);
  push(stream, samples);
  return [undefined, ...encoders].map((encoder) => {
    encoder?.encode(stream.ring, 0, frames, { closingFrames: CLOSING_FRAMES });
    const scoresOf = encoder?.scoresOf.bind(encoder) ?? stream.forwardScorer(0, frames);
    return Array.from({ length: frames }, (_, frame) => {
      const odds = Array.from(heap.floats(scoresOf(frame), CLASS_COUNT), Math.exp);
      const total = odds.reduce((sum, odd) => sum + odd);
      return odds.map((odd) => odd / total);
    });
  });
}

it('moves the phones by less than 0.005 nats a frame when it rounds rows to bytes', () => {
  const fine = phonePosteriors(model, Object.values(windows));
  const shipped = phonePosteriors(new NeuralModel(arena, bundle, frames), Object.values(networks).map(encoderOf));
  for (const pass of fine.keys()) {
    const coarse = shipped[pass].flat();
    const divergence = fine[pass].flat().reduce((sum, p, index) => sum + p * Math.log(p / coarse[index]), 0) / frames;
    expect(divergence).toBeGreaterThan(0);
    expect(divergence).toBeLessThan(0.005);
  }
});

it('gives the matrices of a bundle of version 2 the precision that they had', () => {
  const old = Uint8Array.from(builtInBundle('neural'));
  old[HEADER.version] = 2;
  const listOf = ({ manifest }: typeof bundle) => manifest.byteMatrices.toSorted();
  expect(listOf(openBundle(old))).toEqual(listOf(bundle));
  expect(['encoder.layers.0.expand', 'decoder.layers.0.contract'].map(bundle.precisionOf)).toEqual(['bytes', 'fine']);
});

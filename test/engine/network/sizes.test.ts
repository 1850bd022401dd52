import { describe, expect, it } from 'vitest';
import { NeuralModel } from '../../../engine/acoustic/neural/neural-model.js';
import { RESCORING_TUNING } from '../../../engine/decoders/attention/tuning.js';
import { openBundle } from '../../../engine/model/bundle.js';
import type { NeuralManifest } from '../../../engine/model/manifest.js';
import { CLASS_COUNT, FRAME_SAMPLES } from '../../../engine/model/neural.js';
import { Decoder } from '../../../engine/network/decoder.js';
import { OutputLayer } from '../../../engine/network/output-layer.js';
import { SCORE_FLOOR } from '../../../engine/network/phone-head.js';
import { Tokenizer } from '../../../engine/text/tokenizer.js';
import { finelyRounded } from '../../support/rounding.js';
import { recording } from '../../support/speech.js';
import { FloatNetwork, logSoftmax } from './float-network.js';
import { randomNetwork, SMALL_SIZES } from './random-network.js';
import { arena, encoderOf, heap, openStream, push, relativeError } from './support.js';

/** More than a block of rows, no whole number of chunks, and enough for the streaming KV cache to wrap. */
const FRAMES = 45;
const TOLERANCE = 0.002;

const speech = recording('go-forward').samples;
/** The last frame reads into the zeros that the stream gives for samples yet to come. */
const samples = new Float32Array((FRAMES + 2) * FRAME_SAMPLES);
samples.set(speech.subarray(8000, 8000 + FRAMES * FRAME_SAMPLES));

function relativeToBest(logits: number[][]) {
  return logits.flatMap((row) => row.map((logit) => Math.max(SCORE_FLOOR, logit - Math.max(...row))));
}

describe.each([
  SMALL_SIZES,
  { ...SMALL_SIZES, width: 104, attentionHeads: 2, headSize: 52, rotarySize: 32, encoderLayers: 1, backwardTaps: [1] },
  {
    ...SMALL_SIZES,
    width: 48,
    attentionHeads: 3,
    headSize: 16,
    rotarySize: 16,
    feedForwardWidth: 4400,
    encoderLayers: 1,
    backwardTaps: [1],
    streamingLayers: 1,
    forwardTaps: [1],
    decoderLayers: 1,
  },
])('a network of $attentionHeads heads of $headSize, and $feedForwardWidth hidden units', async (sizes) => {
  const { config, weights, bundle: file } = await randomNetwork(sizes);
  const bytes = heap.bytes(arena.allocate(file.length), file.length);
  bytes.set(file);
  const bundle = openBundle<NeuralManifest>(bytes);
  const model = finelyRounded(() => new NeuralModel(arena, bundle, FRAMES));
  const window = finelyRounded(() => encoderOf(bundle));
  const floats = new FloatNetwork(config, weights);
  const stream = openStream(model, FRAMES);
  push(stream, samples, 0, FRAMES);
  const collect = (scoresOf: (frame: number) => number) =>
    Array.from({ length: FRAMES }, (_, frame) => [...heap.floats(scoresOf(frame), CLASS_COUNT)]).flat();

  it('streams as the float reference does', () => {
    const expected = relativeToBest(floats.stream(samples, FRAMES));
    expect(relativeError(collect(stream.forwardScorer(0, FRAMES)), expected)).toBeLessThan(TOLERANCE);
  });

  it('hears a window and decodes it as the float reference does', () => {
    const { encoding, logits } = floats.window(samples, FRAMES);
    window.encode(stream.ring, 0, FRAMES);
    const scores = collect((frame) => window.scoresOf(frame));
    expect(relativeError(scores, relativeToBest(logits))).toBeLessThan(TOLERANCE);
    const encoded = heap.floats(window.encoding.address, FRAMES * config.width);
    expect(relativeError(encoded, encoding.flat())).toBeLessThan(TOLERANCE);

    const decoder = new Decoder(window.network);
    const outputLayer = new OutputLayer(window.network, decoder, RESCORING_TUNING);
    const ids = Array.from(Tokenizer.load(heap, bundle).modelIds);
    const tokens = [0, 5, 2, 9, 9, 3, 12, 4, 7, 6];
    const expected = floats.decode(
      encoding,
      tokens.map((token) => ids[token]),
    );
    decoder.start(window.encoding, FRAMES, tokens.length);
    for (const [slot, token] of tokens.entries()) {
      decoder.step([{ token, parent: slot - 1 }]);
      const [prediction] = outputLayer.predict(0, 1);
      const logProbs = logSoftmax(ids.map((id) => expected[slot][id]));
      expect(
        relativeError(
          ids.map((_, next) => prediction.logProbOf(next)),
          logProbs,
        ),
      ).toBeLessThan(TOLERANCE);
    }
  });
});

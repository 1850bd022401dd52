import { afterEach, describe, expect, it, vi } from 'vitest';
import { RecentAudio } from '../../../engine/acoustic/neural/recent-audio.js';
import { RESCORING_TUNING } from '../../../engine/decoders/attention/tuning.js';
import { CHUNK_FRAMES, CLASS_COUNT, type NeuralConfig } from '../../../engine/model/neural.js';
import { Decoder, NO_SLOT } from '../../../engine/network/decoder.js';
import { Encoder } from '../../../engine/network/encoder.js';
import { FeedForward } from '../../../engine/network/feed-forward.js';
import { OutputLayer } from '../../../engine/network/output-layer.js';
import { SCORE_FLOOR } from '../../../engine/network/phone-head.js';
import { END_TOKEN, Tokenizer } from '../../../engine/text/tokenizer.js';
import { arena, bundle, heap, model, reference, relativeError, ringOf, windows } from './support.js';

const TOLERANCE = 0.005;
/** Most of the reference holds only so many rows in one. */
const ROW_STRIDE = 11;
const { stem } = model.chunks;
const productWidth = stem.products.width;
const frameCount = reference.floats('backward_head.log_probs').length / CLASS_COUNT;

afterEach(() => vi.restoreAllMocks());

const ring = ringOf(reference.floats('samples'));

function hearReference() {
  return new RecentAudio(stem, arena, ring);
}

/** Collects the encoder's input, and the rows that each layer or block gives, in the order in which they first run. */
function watchLayers({ width, phoneHeadWidth }: NeuralConfig) {
  const outputs = new Map<object, Float32Array[]>();
  const record = (layer: object, address: number, count: number, length: number) => {
    const rows = Array.from({ length: count }, (_, row) => heap.floats(address + 4 * row * length, length).slice());
    outputs.set(layer, [...(outputs.get(layer) ?? []), ...rows]);
  };
  const { encode } = Encoder.prototype;
  const { addTo } = FeedForward.prototype;
  vi.spyOn(Encoder.prototype, 'encode').mockImplementation(function (this: Encoder, runs) {
    record(this, this.frames.address, runs[0].count, width);
    encode.call(this, runs);
  });
  vi.spyOn(FeedForward.prototype, 'addTo').mockImplementation(function (this: FeedForward, x, count, input) {
    addTo.call(this, x, count, input);
    record(this, x, count, input === undefined ? width : phoneHeadWidth);
  });
  return outputs;
}

const numbered = (name: string, count: number) => Array.from({ length: count }, (_, index) => `${name}.${index}`);

function expectLayers(outputs: Map<object, Float32Array[]>, names: string[], every = ROW_STRIDE) {
  expect(outputs.size).toBe(names.length);
  for (const [index, rows] of [...outputs.values()].entries()) {
    const kept = rows.filter((_, row) => row % every === 0).flatMap((row) => [...row]);
    expect(relativeError(kept, reference.floats(names[index])), names[index]).toBeLessThan(TOLERANCE);
  }
}

function expectScores(scores: ArrayLike<number>, name: string) {
  const expected = reference.floats(name).map((logProb, index, all) => {
    const first = index - (index % CLASS_COUNT);
    return Math.max(SCORE_FLOOR, logProb - Math.max(...all.subarray(first, first + CLASS_COUNT)));
  });
  expect(scores.length).toBe(expected.length);
  expect(Math.max(...expected.map((score, index) => Math.abs(score - scores[index])))).toBeLessThan(0.15);
}

describe('the network computes what the training code does', () => {
  it('in the stem', () => {
    const audio = hearReference();
    const expected = reference.floats('stem.product');
    const products = Array.from({ length: expected.length / productWidth }, (_, row) => {
      audio.prepare(Math.ceil((ROW_STRIDE * row + 1) / 2));
      return [...heap.floats(audio.product(ROW_STRIDE * row), productWidth)];
    });
    expect(relativeError(products.flat(), expected)).toBeLessThan(TOLERANCE);
    const lastProduct = ROW_STRIDE * (products.length - 1);
    const powers = reference.floats('stem.powers').subarray(3 * lastProduct, 3 * lastProduct + 7);
    const meanPower = powers.reduce((sum, power) => sum + power) / powers.length;
    expect(audio.power(lastProduct, 1) / meanPower).toBeCloseTo(1, 1);
  });

  it('in each layer of the forward pass, chunk by chunk until the cache has wrapped', () => {
    const { config } = model.chunks.network;
    const outputs = watchLayers(config);
    const audio = hearReference();
    const memory = model.chunks.allocateMemory(arena);
    const scores: number[] = [];
    for (let start = 0; start < frameCount; start += CHUNK_FRAMES) {
      const count = Math.min(CHUNK_FRAMES, frameCount - start);
      const chunk = { startFrame: start, position: start, frameCount: count, isLast: start + count === frameCount };
      model.chunks.encode([{ ...chunk, audio, memory }], (_, completed) =>
        scores.push(...heap.floats(model.chunks.head.scores.address, completed * CLASS_COUNT)),
      );
    }
    expect(frameCount).toBeGreaterThan(config.pastFrames + CHUNK_FRAMES);
    expectLayers(outputs, [
      'streaming_encoder.input',
      ...numbered('streaming_encoder.layers', config.streamingLayers),
      ...numbered('forward_head.blocks', config.phoneHeadLookAhead.length),
    ]);
    expectScores(scores, 'forward_head.log_probs');
  });
});

describe.each([
  { size: 'tiny', prefix: '', window: windows.tiny },
  { size: 'base', prefix: 'base.', window: windows.base },
])('Moonshine $size', ({ prefix, window }) => {
  const { config } = window.network;
  const { width } = config;
  const decoder = new Decoder(window.network);
  const outputLayer = new OutputLayer(window.network, decoder, RESCORING_TUNING);
  const modelIds = Array.from(Tokenizer.load(heap, bundle).modelIds);
  const tokens = Array.from(reference.integers(`${prefix}decoder.tokens`), (id) => modelIds.indexOf(id));
  const chain = tokens.map((token, slot) => ({ token, parent: slot - 1 }));
  const outputRow = (row: number) => heap.floats(decoder.outputs.at(row), width).slice();

  function listen() {
    window.encode(ring, 0, frameCount);
    decoder.start(window.encoding, window.paddedFrameCount, 64);
  }

  it('computes what the training code does in each layer of the backward pass', () => {
    const outputs = watchLayers(config);
    window.encode(ring, 0, frameCount);
    expectLayers(outputs, [
      `${prefix}encoder.input`,
      ...numbered(`${prefix}encoder.layers`, config.encoderLayers),
      ...numbered(`${prefix}backward_head.blocks`, config.phoneHeadLookAhead.length),
    ]);
    expectScores(heap.floats(window.scores.address, frameCount * CLASS_COUNT), `${prefix}backward_head.log_probs`);
  });

  it('computes what the training code does in each layer of the decoder', () => {
    listen();
    const outputs = watchLayers(config);
    decoder.step(chain.slice(0, 4));
    expectLayers(outputs, numbered(`${prefix}decoder.layers`, config.decoderLayers), 1);
    const normalized = heap.floats(decoder.outputs.address, 4 * width);
    expect(relativeError(normalized, reference.floats(`${prefix}decoder.norm`))).toBeLessThan(TOLERANCE);
  });

  it('gives its tokens the same probabilities, common or rare', () => {
    listen();
    decoder.step(chain.slice(0, 4));
    const logits = reference.floats(`${prefix}decoder.logits`);
    const ids = modelIds.filter((id) => id < logits.length / 4);
    for (const [step, logTotal] of reference.floats(`${prefix}decoder.log_sum_exp`).entries()) {
      const [prediction] = outputLayer.predict(step, 1);
      const expected = (id: number) => logits[(step * logits.length) / 4 + id] - logTotal;
      const errors = ids.map((id) => Math.abs(prediction.logProbOf(modelIds.indexOf(id)) - expected(id)));
      expect(Math.max(...errors)).toBeLessThan(0.1);
    }
  });

  it('writes the same transcript, a token at a time', () => {
    listen();
    const favourites = chain.map((input) => {
      decoder.step([input]);
      const [prediction] = outputLayer.predict(0, 1);
      return prediction.favourites(1, -4)[0];
    });
    expect(favourites).toEqual([...tokens.slice(1), END_TOKEN]);
  });

  it('hides one hypothesis from another', () => {
    listen();
    decoder.step(chain.slice(0, 3));
    const alone = outputRow(2);
    listen();
    decoder.step([{ token: tokens[0], parent: NO_SLOT }]);
    decoder.step([tokens[5], tokens[1]].map((token) => ({ token, parent: 0 })));
    decoder.step([1, 2].map((parent) => ({ token: tokens[2], parent })));
    expect(relativeError(outputRow(1), alone)).toBeLessThan(1e-3);
    expect(relativeError(outputRow(0), alone)).toBeGreaterThan(0.05);
  });
});

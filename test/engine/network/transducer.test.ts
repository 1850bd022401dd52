import { describe, expect, test } from 'vitest';
import { Tensors } from '../../../engine/compiler/readers/safetensors.js';
import { BandStatistics, FEATURE_REACH, LogMelBands } from '../../../engine/decoders/transducer/features.js';
import { alone } from '../../../engine/kernels/work-sharing.js';
import { openBundle } from '../../../engine/model/bundle.js';
import { HOP_SAMPLES, HOPS_PER_FRAME, type TransducerManifest } from '../../../engine/model/transducer.js';
import { Conformer } from '../../../engine/network/transducer/conformer.js';
import { Joint } from '../../../engine/network/transducer/joint.js';
import { LeftContext } from '../../../engine/network/transducer/left-context.js';
import { Predictor, stateWidthOf } from '../../../engine/network/transducer/predictor.js';
import { TransducerNetwork } from '../../../engine/network/transducer/transducer-network.js';
import { repositoryFile } from '../../support/neural-files.js';
import { smallTransducerBundle } from '../../support/transducer.js';
import { arena, heap, reference as moonshine, relativeError } from './support.js';

const reference = new Tensors(repositoryFile('test/fixtures/transducer/reference.safetensors'));
const file = smallTransducerBundle();
const bytes = heap.bytes(arena.allocate(file.length), file.length);
bytes.set(file);
const bundle = openBundle<TransducerManifest>(bytes);
const config = bundle.manifest.transducer;
const width = config.predictorWidth;
const frameCells = HOPS_PER_FRAME * config.melBands;

function stored(values: Float32Array) {
  const copy = arena.floats(values.length);
  copy.set(values);
  return copy;
}

const features = stored(reference.floats('features'));
const frameCount = features.length / frameCells;
const network = new TransducerNetwork(arena, bundle, alone());
const conformer = new Conformer(network);

function passOf(first: number, count: number, keptCount = 0, context = new LeftContext(arena, config)) {
  const frames = arena.floats(count * width);
  const from = features.subarray(first * frameCells).byteOffset;
  return {
    context,
    frameCount: count,
    keptCount,
    features: from,
    hasLeadIn: first > 0,
    output: frames.byteOffset,
    frames,
  };
}

function encode(pass: ReturnType<typeof passOf>, encoder = conformer) {
  encoder.encode([pass]);
  return pass.frames;
}

describe('beside transformers', () => {
  test('the features are the same', () => {
    const count = frameCount * HOPS_PER_FRAME * HOP_SAMPLES;
    const samples = arena.floats(count + 2 * FEATURE_REACH);
    samples.set(moonshine.floats('samples').subarray(0, count), FEATURE_REACH);
    const statistics = new BandStatistics(arena, config.melBands);
    const rows = arena.floats(features.length);
    new LogMelBands(arena, config.melBands).measure(samples, statistics, rows);
    statistics.add(rows);
    statistics.normalize(rows);
    expect(relativeError(rows, features)).toBeLessThan(0.005);
  });

  test("the encoder's frames differ only by their rounding", () => {
    expect(relativeError(encode(passOf(0, frameCount)), reference.floats('frames'))).toBeLessThan(0.03);
  });

  test("so do the predictor's states and the joint's probabilities", () => {
    const [predictor, joint] = [new Predictor(network), new Joint(network)];
    const state = arena.floats(stateWidthOf(config));
    const frames = stored(reference.floats('frames'));
    const rowOf = (name: string, row: number, length: number) =>
      reference.floats(name).subarray(row * length, (row + 1) * length);
    for (const [step, token] of reference.integers('tokens').entries()) {
      predictor.read([{ before: state.byteOffset, token, after: state.byteOffset }]);
      expect(relativeError(state, rowOf('predictions', step, width))).toBeLessThan(0.02);
      const [found] = joint.expect([{ frame: frames.subarray(step * width).byteOffset, state: state.byteOffset }]);
      const logProbs = rowOf('token_log_probs', step, config.blank + 1);
      expect(
        relativeError(
          logProbs.map((_, each) => found.logProbOf(each)),
          logProbs,
        ),
      ).toBeLessThan(0.005);
      expect(relativeError(found.durationLogProbs, rowOf('duration_log_probs', step, 5))).toBeLessThan(0.02);
      expect(found.best).toBe(logProbs.indexOf(Math.max(...logProbs)));
      expect([...found.tokensAbove(found.logProbOf(found.best) - 1e-4)]).toEqual([found.best]);
    }
  });
});

describe('in blocks', () => {
  test('a pass that follows a left context has the frames of the whole, if that context looked ahead to the end', () => {
    const context = new LeftContext(arena, config);
    const whole = encode(passOf(0, frameCount, 11, context)).subarray(11 * width);
    expect(relativeError(encode(passOf(11, frameCount - 11, 0, context)), whole)).toBeLessThan(0.02);
    expect(relativeError(encode(passOf(11, frameCount - 11)), whole)).toBeGreaterThan(0.1);
  });

  test('look-ahead leaves nothing in the context, however often its ring has gone round', () => {
    const context = new LeftContext(arena, config);
    for (let block = 0; block < 20; block++) encode(passOf(block % 5, 15, 9, context));
    const before = encode(passOf(2, 12, 0, context));
    encode(passOf(7, 16, 0, context));
    expect(encode(passOf(2, 12, 0, context))).toEqual(before);
  });

  test("a session's frames are the same to the bit in a batch, and with the outputs divided among workers", () => {
    const passes = () => [passOf(0, 7), passOf(3, frameCount - 3), passOf(9, 1)];
    const batch = passes();
    const together = new Conformer(new TransducerNetwork(arena, bundle, { ...alone(), size: 3 }));
    together.encode(batch);
    expect(batch.map(({ frames }) => frames)).toEqual(passes().map((pass) => encode(pass)));
  });
});

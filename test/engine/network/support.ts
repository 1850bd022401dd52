import type { AcousticStream } from '../../../engine/acoustic/acoustic-model.js';
import { NeuralModel } from '../../../engine/acoustic/neural/neural-model.js';
import { SampleRing } from '../../../engine/acoustic/sample-ring.js';
import { Tensors } from '../../../engine/compiler/readers/safetensors.js';
import { WindowEncoder } from '../../../engine/decoders/attention/window-encoder.js';
import { alone } from '../../../engine/kernels/work-sharing.js';
import { Arena } from '../../../engine/memory/arena.js';
import { Heap, RESERVED_BYTES } from '../../../engine/memory/heap.js';
import { Overlay } from '../../../engine/memory/overlay.js';
import { openBundle } from '../../../engine/model/bundle.js';
import { openBundles } from '../../../engine/model/bundles.js';
import type { NeuralManifest } from '../../../engine/model/manifest.js';
import { FRAME_SAMPLES } from '../../../engine/model/neural.js';
import { Network } from '../../../engine/network/network.js';
import { builtInBundle } from '../../support/engine.js';
import { repositoryFile } from '../../support/neural-files.js';
import { finelyRounded } from '../../support/rounding.js';

/** What the training code computes for one recording. */
export const reference = new Tensors(repositoryFile('test/fixtures/neural/reference.safetensors'));

export const heap = Heap.create(2 ** 30);
export const arena = new Arena(heap, { address: RESERVED_BYTES, bytes: 2 ** 30 - RESERVED_BYTES });

const file = builtInBundle('neural');
const bytes = heap.bytes(arena.allocate(file.length), file.length);
bytes.set(file);
export const bundle = openBundle<NeuralManifest>(bytes);
const base = openBundles(heap, [{ address: bytes.byteOffset, bytes: bytes.length }]).byName.get('neural/base');

export const MAX_FRAMES = 2000;
export const model = finelyRounded(() => new NeuralModel(arena, bundle, MAX_FRAMES));
const overlay = new Overlay(arena);

export function encoderOf(network: unknown) {
  return new WindowEncoder(new Network(arena, network as typeof bundle, alone(), undefined, overlay));
}

export const networks = { tiny: bundle, base };
export const windows = finelyRounded(() => ({ tiny: encoderOf(bundle), base: encoderOf(base) }));

/** A stream that takes its own audio. */
export function openStream(of: NeuralModel, frameCount: number, memory = arena) {
  const ring = new SampleRing(memory, FRAME_SAMPLES, frameCount + 16);
  return Object.assign(of.openStream(memory, frameCount, ring), { ring, push: (at: number) => ring.push(at) });
}

export function ringOf(samples: Float32Array) {
  const ring = new SampleRing(arena, FRAME_SAMPLES, framesIn(samples));
  push(ring, samples);
  return ring;
}

const frame = arena.floats(FRAME_SAMPLES);

export function framesIn(samples: Float32Array) {
  return Math.ceil(samples.length / FRAME_SAMPLES);
}

/** Pushes frames of a recording, the last one filled up with zeros. */
export function push(stream: Pick<AcousticStream, 'push'>, samples: Float32Array, first = 0, end = framesIn(samples)) {
  for (let index = first; index < end; index++) {
    frame.fill(0).set(samples.subarray(index * FRAME_SAMPLES, (index + 1) * FRAME_SAMPLES));
    stream.push(frame.byteOffset);
  }
}

/** The length of the difference, as a share of the length of `expected`. */
export function relativeError(actual: ArrayLike<number>, expected: ArrayLike<number>) {
  let errors = 0;
  let squares = 0;
  for (let index = 0; index < expected.length; index++) {
    errors += (actual[index] - expected[index]) ** 2;
    squares += expected[index] ** 2;
  }
  return Math.sqrt(errors / squares);
}

/** Calls whose results must be WebAssembly's to the bit. They need no test runner, so an emulator can run them too. */
import assert from 'node:assert/strict';
import {
  BATCH_FRAMES,
  GAUSSIAN_BLOCK,
  Gaussians,
  loadGaussianKernels,
  Shortlist,
} from '../../../engine/kernels/gaussians.js';
import {
  BYTE_AMPLITUDE,
  COARSE_AMPLITUDE,
  Distances,
  MAX_INPUTS,
  MAX_KEYS,
  Plane,
  RUN_INPUTS,
} from '../../../engine/kernels/network.js';
import { AttentionMask, kvCacheBytes, VISIBLE } from '../../../engine/network/kv-cache.js';
import type { Network } from '../../../engine/network/network.js';
import { finestAmplitude } from '../../../engine/network/precision.js';
import { BackEnd, type Bind, HEAD_SHAPES } from './back-ends.js';

const EXTREMES = [0, -0, 1e-30, -1e-38, 1e-44, 60, -60, 90, -90, 1e4, -1e4, 3e15];

function multiply(end: BackEnd, amplitudeOf: (inputs: number) => number, inputStep = 8) {
  const { kernels, workspace } = end.network();
  // Every count of rows leaves another remainder in some instruction set.
  for (let rows = 1; rows <= 70; rows++) {
    const [outputs, inputs, stride] = [8 * end.between(1, 7), inputStep * end.between(1, 40), 8 * end.between(1, 40)];
    const matrix = end.matrix(outputs, inputs, amplitudeOf(inputs));
    const loudness = 10 ** end.between(-6, 6);
    const input = end.floats(rows * stride + inputs, () => loudness * (2 * end.random() - 1) ** 3);
    kernels.multiply(workspace, matrix.address, input, stride, rows, end.floats(rows * outputs));
    const first = 8 * end.between(0, outputs / 8 - 1);
    const count = 8 * end.between(1, (outputs - first) / 8);
    kernels.multiplyPart(workspace, matrix.address, input, stride, rows, end.floats(rows * outputs), first, count);
  }
  const largest = end.matrix(16, MAX_INPUTS, amplitudeOf(MAX_INPUTS), (output) => (output % 2 ? 127 : -128));
  const patterns = [
    [1],
    [-1],
    [0],
    [1, 1, 1, 1, -1, -1, -1, -1],
    [0.5, 1, 0.3, 0, 0.5, 0, 0.7, 1],
    [1, 1, 1, 1, 1, 1, 1, -0.03],
  ];
  for (const pattern of patterns) {
    const input = end.floats(MAX_INPUTS, (index) => pattern[index % pattern.length]);
    kernels.multiply(workspace, largest.address, input, MAX_INPUTS, 1, end.floats(16));
  }
}

function attend(end: BackEnd, network: Network, mask: AttentionMask, slots: number, rows: number, value?: number) {
  const { kernels, workspace, config } = network;
  const valueAt = value === undefined ? undefined : () => value;
  const bytes = kvCacheBytes(network, mask.maxSlots);
  const cache = end.own.allocate(bytes);
  // Unused slots hold NaN.
  end.heap.bytes(cache, bytes).fill(0xff);
  const stride = 2 * config.width;
  const [pairs, split] = [end.floats(slots * stride, valueAt), end.between(0, slots)];
  kernels.writeKvCache(workspace, mask.of(cache), 0, pairs, stride, split);
  kernels.writeKvCache(workspace, mask.of(cache), split, pairs + 4 * split * stride, stride, slots - split);
  const queries = end.floats(rows * stride, valueAt);
  kernels.attend(workspace, mask.of(cache), queries, stride, rows, end.floats(rows * config.width));
}

export const SAME_BITS: Record<string, (end: BackEnd) => void> = {
  'products of 16-bit rows': (end) => multiply(end, finestAmplitude),
  'products of 8-bit rows': (end) => multiply(end, () => BYTE_AMPLITUDE),
  'products of coarse rows': (end) => multiply(end, () => COARSE_AMPLITUDE, RUN_INPUTS),

  embeddings(end) {
    const { kernels } = end.network();
    const matrix = end.matrix(24, 40, BYTE_AMPLITUDE);
    for (let index = 0; index < 24; index++) kernels.readWeights(matrix.address, index, end.floats(40));
  },

  attention(end) {
    for (const heads of HEAD_SHAPES) {
      const network = end.network(heads);
      for (let rows = 1; rows <= 11; rows++) {
        const slots = end.between(1, 80);
        const mask = new AttentionMask(network, 80, rows);
        mask.showFirst(slots);
        mask.cells.fill(0);
        for (let row = 0; row < rows; row++) {
          for (let slot = 0; slot < slots; slot++) {
            if (slot === row % slots || end.random() < 0.6) mask.cells[row * 80 + slot] = VISIBLE;
          }
        }
        attend(end, network, mask, slots, rows);
      }
    }
  },

  'attention to the fullest cache of the largest values'(end) {
    const network = end.network(HEAD_SHAPES[3]);
    const mask = new AttentionMask(network, MAX_KEYS);
    mask.showAll(MAX_KEYS);
    for (const value of [1, undefined]) attend(end, network, mask, MAX_KEYS, 5, value);
  },

  'attention by distance'(end) {
    for (const shape of HEAD_SHAPES) {
      const network = end.network(shape);
      const { kernels, workspace, config, heads } = network;
      const [count, stride, mask] = [104, 2 * config.width, new AttentionMask(network, 48)];
      const keys = end.common.integers((count * config.width) / 2);
      new Int16Array(keys.buffer, keys.byteOffset, 2 * keys.length).forEach((_, at, all) => {
        all[at] = end.between(-heads.amplitude, heads.amplitude);
      });
      const [scales, biases] = [
        end.floats(heads.count * count, () => end.random() / 9000),
        end.floats(heads.count * count),
      ];
      const distances = end.own.record(Distances, { keys: keys.byteOffset, scales, biases, count, farthest: 47 });
      for (let rows = 1; rows <= 11; rows++) {
        const slots = end.between(rows, 48);
        mask.showAll(slots);
        const attention = mask.of(end.own.allocate(kvCacheBytes(network, slots)));
        kernels.writeKvCache(workspace, attention, 0, end.floats(slots * stride), stride, slots);
        const [queries, output] = [end.floats(rows * stride), end.floats(rows * config.width)];
        kernels.attendByDistance(workspace, attention, queries, stride, rows, output, distances.address, slots - rows);
      }
    }
  },

  'convolutions of a plane'(end) {
    const { kernels } = end.network();
    for (let rows = 1; rows <= 8; rows++) {
      const [bands, channels, spreads] = [end.between(1, 9), 8 * end.between(1, 4), rows % 2];
      const plane = end.own.record(Plane, { taps: end.floats(10 * channels), bands, channels, spreads });
      const input = end.floats((2 * rows + 1) * 2 * bands * (spreads ? 1 : channels));
      kernels.convolve(plane.address, input, rows, end.floats(rows * bands * channels));
    }
  },

  'the best of some scores, with ties'(end) {
    const { kernels } = end.network();
    for (let count = 8; count < 200; count += 8)
      kernels.findBest(
        end.floats(count, () => end.between(-30, 0)),
        count,
        end.floats(1),
      );
  },

  RoPE(end) {
    for (const shape of HEAD_SHAPES) {
      const { kernels, heads, config } = end.network(shape);
      const [rows, stride] = [end.between(1, 9), 3 * config.width];
      kernels.rotate(heads.address, end.floats(rows * stride), stride, rows, end.floats(2 * rows * shape.rotarySize));
    }
  },

  'norms, sums and filters'(end) {
    const { kernels } = end.network();
    for (let rows = 1; rows <= 12; rows++) {
      const [width, taps] = [8 * end.between(1, 60), end.between(1, 9)];
      const input = end.floats((rows + taps) * width);
      kernels.normalize(input, width, rows, end.floats(width), end.floats(2 * rows * width), 2 * width);
      kernels.normalize(
        end.floats(width, () => rows),
        width,
        1,
        input,
        end.floats(width),
        width,
      );
      kernels.add(end.floats(rows * width), input, rows * width);
      kernels.filter(input, width, rows, end.floats(taps * width), taps, end.floats(rows * width));
    }
  },

  activations(end) {
    const { kernels } = end.network();
    const values = () => end.floats(4008, (index) => EXTREMES[index] ?? 24 * end.random() - 12);
    kernels.gelu(values(), 4008);
    kernels.gate(end.floats(4008), values(), 4008);
    kernels.silu(values(), 4008);
    kernels.rectify(values(), 4008);
    kernels.glu(
      end.floats(8016, (index) => EXTREMES[index - 4008] ?? 24 * end.random() - 12),
      4008,
      end.floats(4008),
    );
  },

  Gaussians(end) {
    const { shortlistGaussians } = end.native ?? loadGaussianKernels(end.heap);
    const [lengths, codebookCount, gaussiansPerCodebook, vectorLength] = [[13, 1, 6], 3, 24, 20];
    const cells: number[] = [];
    const bitsOf = (value: number) => new Int32Array(Float32Array.of(value).buffer)[0];
    for (const length of Array(codebookCount).fill(lengths).flat()) {
      for (let first = 0; first < gaussiansPerCodebook; first += GAUSSIAN_BLOCK) {
        for (let cell = 0; cell < length * GAUSSIAN_BLOCK; cell++) {
          cells.push((end.between(0, 2000) << 16) | (end.between(-2000, 2000) & 0xffff));
        }
        for (let place = 0; place < GAUSSIAN_BLOCK; place++) cells.push(bitsOf(1e-7 * end.random()));
        for (let place = 0; place < GAUSSIAN_BLOCK; place++) cells.push(bitsOf(100 + 50 * end.random()));
      }
    }
    const [parameters, streamLengths] = [cells, lengths].map((values) => {
      const integers = end.common.integers(values.length);
      integers.set(values);
      return integers.byteOffset;
    });
    for (let frames = 1; frames <= BATCH_FRAMES; frames++) {
      const listBytes = lengths.length * codebookCount * Shortlist.bytes;
      const gaussians = end.own.record(Gaussians, {
        ...{ parameters, streamLengths, codebookCount, gaussiansPerCodebook, vectorLength },
        streamCount: lengths.length,
        elementScales: end.floats(2 * vectorLength, (index) => (index % 2) * 2 + end.random()),
        vectors: end.floats(BATCH_FRAMES * vectorLength),
        powers: end.own.integers(BATCH_FRAMES * vectorLength).byteOffset,
        costs: end.own.floats(BATCH_FRAMES * gaussiansPerCodebook).byteOffset,
        shortlists: end.own.allocate(BATCH_FRAMES * listBytes),
      });
      shortlistGaussians(gaussians.address, frames);
      // The lists of frames beyond the count are nobody's to read.
      const lists = end.heap.bytes(gaussians.shortlists, frames * listBytes);
      end.heap.u8.set(lists, end.common.allocate(lists.length));
    }
  },
};

/** Compares the whole arena, so that a write beside an output shows too. */
export function assertSameBits(calls: (end: BackEnd) => void, bind: Bind) {
  const [expected, actual] = [new BackEnd(), new BackEnd(bind)].map((end) => {
    calls(end);
    return end.commonCells;
  });
  const cell = expected.findIndex((bits, index) => bits !== actual[index]);
  assert.equal(cell, -1, `Cell ${cell} holds ${actual[cell]}, and ${expected[cell]} in WebAssembly.`);
}

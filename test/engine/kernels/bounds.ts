/** Calls that would reach outside the memory. They need no test runner, so a sanitizer or an emulator can run them. */
import assert from 'node:assert/strict';
import { Gaussians } from '../../../engine/kernels/gaussians.js';
import type { NativeKernels } from '../../../engine/kernels/native.js';
import {
  Attention,
  BYTE_AMPLITUDE,
  Distances,
  Heads,
  Matrix,
  Plane,
  Workspace,
} from '../../../engine/kernels/network.js';
import { MAX_BYTES, RESERVED_BYTES } from '../../../engine/memory/heap.js';
import type { Layout } from '../../../engine/memory/layout.js';
import { AttentionMask, kvCacheBytes } from '../../../engine/network/kv-cache.js';
import { BackEnd, type Bind } from './back-ends.js';

const ROWS = 3;
const SLOTS = 16;
const GREATEST = 2 ** 31 - 1;
const REFUSAL = { name: 'RangeError', message: /^The native kernel \w+ found .+ out of range\.$/ };

/** A sound call of each kernel, with the places of its addresses and the records that it reads. */
function soundCalls(end: BackEnd) {
  const network = end.network();
  const { workspace, heads } = network;
  const { width } = network.config;
  const matrix = end.matrix(16, width, BYTE_AMPLITUDE).address;
  const mask = new AttentionMask(network, SLOTS);
  mask.showAll(SLOTS);
  const attention = mask.of(end.own.allocate(kvCacheBytes(network, SLOTS)));
  const [a, b, c] = [1, 2, 3].map(() => end.floats(SLOTS * 2 * width));
  const streamLengths = end.own.integers(1).fill(5).byteOffset;
  const shape = { codebookCount: 2, streamCount: 1, gaussiansPerCodebook: 8, vectorLength: 5 };
  const places = { streamLengths, parameters: a, elementScales: b, vectors: b, shortlists: c };
  const gaussians = end.own.record(Gaussians, { ...shape, ...places }).address;
  const distances = end.own.record(Distances, {
    keys: a,
    scales: c,
    biases: c,
    count: 2 * SLOTS,
    farthest: SLOTS,
  }).address;
  const plane = end.own.record(Plane, { taps: c, bands: 2, channels: 8 }).address;

  const records: [Layout, number][] = [
    [Workspace, workspace],
    [Matrix, matrix],
    [Heads, heads.address],
    [Attention, attention],
    [Distances, distances],
    [Plane, plane],
    [Gaussians, gaussians],
  ];
  const calls: [kernel: keyof NativeKernels, operands: number[]][] = [
    ['multiply', [workspace, matrix, a, width, ROWS, b]],
    ['multiplyPart', [workspace, matrix, a, width, ROWS, b, 8, 8]],
    ['readWeights', [matrix, 15, a]],
    ['packWeights', [c, 128]],
    ['adviseHugePages', [c, 128]],
    ['writeKvCache', [workspace, attention, 0, a, 2 * width, SLOTS]],
    ['attend', [workspace, attention, a, width, ROWS, b]],
    ['attendByDistance', [workspace, attention, a, width, ROWS, b, distances, 4]],
    ['rotate', [heads.address, a, width, ROWS, b]],
    ['normalize', [a, width, ROWS, b, c, width]],
    ['add', [a, b, width]],
    ['filter', [a, width, ROWS, b, 5, c]],
    ['convolve', [plane, a, ROWS, b]],
    ['findBest', [a, width, b]],
    ['silu', [a, width]],
    ['glu', [a, width, b]],
    ['rectify', [a, width]],
    ['gelu', [a, width]],
    ['gate', [a, b, width]],
    ['shortlistGaussians', [gaussians, 8]],
  ];
  const call = (kernel: keyof NativeKernels, operands: unknown[]) =>
    (end.native as unknown as Record<string, (...operands: unknown[]) => void>)[kernel](...operands);
  return { records, calls, call };
}

/** Whether the call was refused. Whatever else it may have done, the process has lived. */
function isRefused(call: () => void) {
  try {
    call();
    return false;
  } catch (error) {
    assert.throws(() => assert.fail(error as Error), REFUSAL);
    return true;
  }
}

export const BOUNDS: Record<string, (bind: Bind) => void> = {
  'an operand that is out of range is refused, and nothing is written'(bind) {
    const end = new BackEnd(bind);
    const { calls, call } = soundCalls(end);
    const { length } = end.heap.u8;
    for (const [kernel, operands] of calls) {
      call(kernel, operands);
      const before = end.commonCells.slice(0, end.common.usedBytes / 4);
      for (const [place, sound] of operands.entries()) {
        // An index is a single cell, and so fits in the last.
        const last = kernel === 'findBest' && place === 2 ? [] : [length - 4];
        const addresses = sound >= RESERVED_BYTES ? [0, sound + 2, ...last] : [];
        const huge = [length, GREATEST - 7, 2 ** 31, 2 ** 31 + sound, 2 ** 32 - 8, 2 ** 32 + sound];
        for (const wrong of [-8, 0.5, Number.NaN, ...huge, '8', null, ...addresses]) {
          assert.throws(
            () => call(kernel, operands.with(place, wrong as number)),
            REFUSAL,
            `${kernel} ${place} ${wrong}`,
          );
        }
      }
      assert.throws(() => call(kernel, operands.slice(1)), REFUSAL);
      assert.deepEqual(end.commonCells.subarray(0, before.length), before);
    }
  },

  'an array may end with the memory, and no later'(bind) {
    const end = new BackEnd(bind);
    const { calls, call } = soundCalls(end);
    const { length } = end.heap.u8;
    for (const [kernel, operands] of calls) {
      for (const [place, sound] of operands.entries()) {
        if (sound < end.commonCells.byteOffset) continue;
        let [fits, fails] = [length - 2 ** 17, length];
        while (fails - fits > 4) {
          const middle = (fits + fails) / 2;
          if (isRefused(() => call(kernel, operands.with(place, middle)))) fails = middle;
          else fits = middle;
        }
        // The page after the memory is not mapped, so a check that allowed too much has crashed by now.
        call(kernel, operands.with(place, fits));
      }
    }
  },

  'no value in a record brings the process down'(bind) {
    const end = new BackEnd(bind);
    const { records, calls, call } = soundCalls(end);
    const { length } = end.heap.u8;
    for (const [layout, address] of records) {
      const record = layout.at(end.heap, address) as Record<string, number>;
      let refusals = 0;
      for (const field of Object.keys(layout.fields)) {
        const sound = record[field];
        for (const wrong of [
          0,
          1,
          -1,
          -8,
          sound + 1,
          sound + 8,
          4096,
          2 ** 20,
          length - 64,
          length,
          GREATEST,
          -(2 ** 31),
        ]) {
          record[field] = wrong;
          refusals += calls.filter(([kernel, operands]) => isRefused(() => call(kernel, operands))).length;
        }
        record[field] = sound;
      }
      assert.ok(refusals > 0);
    }
  },

  'a memory that has grown is reached to its new end'(bind) {
    const { heap, native } = new BackEnd(bind);
    const address = heap.u8.length;
    assert.throws(() => native?.add(address, address, 8), REFUSAL);
    heap.reserve(address + 32);
    heap.floats(address, 8).fill(2);
    native?.add(address, address, 8);
    assert.deepEqual([...heap.floats(address, 8)], Array(8).fill(4));
  },

  'addresses reach the end of the largest memory, but no count or array reaches 2^31'(bind) {
    const { heap, native } = new BackEnd(bind);
    heap.reserve(MAX_BYTES);
    for (const address of [2 ** 31 - 16, MAX_BYTES - 32]) {
      heap.floats(address, 8).fill(2);
      native?.add(address, address, 8);
      assert.deepEqual([...heap.floats(address, 8)], Array(8).fill(4));
    }
    assert.throws(() => native?.add(MAX_BYTES - 28, RESERVED_BYTES, 8), REFUSAL);
    assert.throws(() => native?.add(RESERVED_BYTES, RESERVED_BYTES, 2 ** 29), REFUSAL);
    assert.throws(() => native?.packWeights(RESERVED_BYTES, 2 ** 31), /found an argument out of range/);
  },

  'a memory that could move is refused'(bind) {
    assert.throws(() => bind({ u8: new Uint8Array(2 * RESERVED_BYTES) } as never), TypeError);
  },
};

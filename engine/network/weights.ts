import type { NativeKernels } from '../kernels/native.js';
import {
  BLOCK_QUERIES,
  BLOCK_ROWS,
  loadNetworkKernels,
  MAX_KEYS,
  Matrix,
  type NetworkKernels,
  QUANTIZED_ROW_BYTES,
  RowScale,
  Workspace,
} from '../kernels/network.js';
import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import type { View } from '../memory/layout.js';
import type { Bundle } from '../model/bundle.js';
import { amplitudeFor } from './precision.js';
import { FLOAT_BYTES, Rows } from './rows.js';

export type MatrixView = View<typeof Matrix>;

/** A network's weights in a bundle, with one worker's kernels for them and their scratch memory. */
export class Weights {
  readonly kernels: NetworkKernels;
  readonly workspace: Address;

  constructor(
    readonly arena: Arena,
    protected readonly bundle: Bundle<unknown>,
    native?: NativeKernels,
  ) {
    this.kernels = { ...loadNetworkKernels(arena.heap), ...native };
    this.workspace = arena.record(Workspace, {
      rows: arena.allocate(BLOCK_ROWS * QUANTIZED_ROW_BYTES),
      rowScales: arena.allocate(BLOCK_ROWS * RowScale.bytes),
      scores: arena.allocate(BLOCK_QUERIES * MAX_KEYS * FLOAT_BYTES),
    }).address;
  }

  vector(name: string): Address {
    return this.bundle.section(name).address;
  }

  matrix(name: string): MatrixView {
    const tiles = this.bundle.section(`${name}.tiles`);
    const scales = this.bundle.section(`${name}.scales`);
    const outputs = scales.bytes / FLOAT_BYTES;
    const inputs = tiles.bytes / outputs;
    return this.arena.record(Matrix, {
      tiles: tiles.address,
      scales: scales.address,
      zeros: this.vector(`${name}.zeros`),
      biases: this.vector(`${name}.biases`),
      inputs,
      outputs,
      amplitude: amplitudeFor(this.bundle.precisionOf(name), inputs),
    });
  }

  rows(count: number, width: number): Rows {
    return Rows.allocate(this.arena, count, width);
  }
}

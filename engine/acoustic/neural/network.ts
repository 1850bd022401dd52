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
} from '../../kernels/network.js';
import type { Arena } from '../../memory/arena.js';
import type { Address, Heap } from '../../memory/heap.js';
import type { View } from '../../memory/layout.js';
import type { Bundle } from '../../model/bundle.js';
import type { NeuralConfig } from './config.js';

export const FLOAT_BYTES = Float32Array.BYTES_PER_ELEMENT;

export type MatrixView = View<typeof Matrix>;

/** Rows of f32, one after the other. */
export class Rows {
  constructor(
    private readonly heap: Heap,
    readonly address: Address,
    readonly width: number,
  ) {}

  static allocate(arena: Arena, count: number, width: number): Rows {
    return new Rows(arena.heap, arena.allocate(count * width * FLOAT_BYTES), width);
  }

  at(row: number, column = 0): Address {
    return this.address + (row * this.width + column) * FLOAT_BYTES;
  }

  from(row: number): Rows {
    return new Rows(this.heap, this.at(row), this.width);
  }

  copyFrom(source: Address, row: number, count: number): void {
    this.heap.u8.copyWithin(this.at(row), source, source + count * this.width * FLOAT_BYTES);
  }

  clear(row: number, count: number): void {
    this.heap.u8.fill(0, this.at(row), this.at(row + count));
  }
}

/** What every layer on one worker needs: the kernels, the weights in the bundle, and scratch memory. */
export class Network {
  readonly config: NeuralConfig;
  readonly kernels: NetworkKernels;
  readonly workspace: Address;

  constructor(
    readonly arena: Arena,
    private readonly bundle: Bundle<{ neural: NeuralConfig }>,
  ) {
    this.config = bundle.manifest.neural;
    this.kernels = loadNetworkKernels(arena.heap);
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
    return this.arena.record(Matrix, {
      tiles: tiles.address,
      scales: scales.address,
      zeros: this.vector(`${name}.zeros`),
      biases: this.vector(`${name}.biases`),
      inputs: tiles.bytes / outputs,
      outputs,
    });
  }

  rows(count: number, width: number): Rows {
    return Rows.allocate(this.arena, count, width);
  }

  multiply(matrix: MatrixView, input: Address, count: number, output: Address, stride = matrix.inputs): void {
    this.kernels.multiply(this.workspace, matrix.address, input, stride, count, output);
  }

  normalize(input: Address, count: number, weights: Address, output: Rows): void {
    this.kernels.normalize(input, output.width, count, weights, output.address, output.width);
  }
}

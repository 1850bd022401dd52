import type { NativeKernels } from '../../kernels/native.js';
import { BLOCK_ROWS, Heads, TILE_OUTPUTS } from '../../kernels/network.js';
import { MAX_PARTS, type SharedTask, type WorkSharing } from '../../kernels/work-sharing.js';
import type { Arena } from '../../memory/arena.js';
import type { Address } from '../../memory/heap.js';
import { alignUp, type View } from '../../memory/layout.js';
import type { Bundle } from '../../model/bundle.js';
import type { TransducerConfig, TransducerManifest } from '../../model/transducer.js';
import { headLayout } from '../heads.js';
import { FLOAT_BYTES, type Rows } from '../rows.js';
import { type MatrixView, Weights } from '../weights.js';

/** A worker gives way after so many rows of a product, which take it a few milliseconds. */
const SLICE_ROWS = 3 * BLOCK_ROWS;

export interface LayerNorm {
  readonly weights: Address;
  /** Unless the next matrix has them in its own. */
  readonly biases?: Address;
}

/** What every layer of a transducer needs beside its weights. */
export class TransducerNetwork extends Weights {
  readonly config: TransducerConfig;
  readonly heads: View<typeof Heads>;
  private readonly multiplyParts: SharedTask;

  constructor(
    arena: Arena,
    bundle: Bundle<TransducerManifest>,
    readonly sharing: WorkSharing,
    native?: NativeKernels,
  ) {
    super(arena, bundle, native);
    this.config = bundle.manifest.transducer;
    const { attentionHeads, width } = this.config;
    this.heads = arena.record(Heads, headLayout(attentionHeads, width / attentionHeads));
    this.multiplyParts = sharing.define(
      (part, partCount, [matrix, inputs, outputs, input, count, output, activates]) => {
        const partOutputs = alignUp(outputs / partCount, TILE_OUTPUTS);
        const firstOutput = part * partOutputs;
        const outputCount = Math.min(partOutputs, outputs - firstOutput);
        // A block's outputs are activated while the processor's cache has them.
        for (let first = 0; first < count && outputCount > 0; first += BLOCK_ROWS) {
          const rows = Math.min(BLOCK_ROWS, count - first);
          const [from, to] = [input + first * inputs * FLOAT_BYTES, output + first * outputs * FLOAT_BYTES];
          this.kernels.multiplyPart(this.workspace, matrix, from, inputs, rows, to, firstOutput, outputCount);
          for (let row = 0; activates && row < rows; row++) {
            this.kernels.silu(to + (row * outputs + firstOutput) * FLOAT_BYTES, outputCount);
          }
        }
      },
    );
  }

  /** The workers on the job divide the outputs, so that each reads only a part of the weights. */
  multiply(matrix: MatrixView, input: Address, count: number, output: Address, activation?: 'silu'): void {
    const { sharing } = this;
    const { address, inputs, outputs } = matrix;
    for (let first = 0; first < count; first += SLICE_ROWS) {
      sharing.giveWay();
      const [from, to] = [input + first * inputs * FLOAT_BYTES, output + first * outputs * FLOAT_BYTES];
      const operands = [address, inputs, outputs, from, Math.min(SLICE_ROWS, count - first), to, activation ? 1 : 0];
      this.multiplyParts(Math.min(sharing.size, MAX_PARTS), operands);
    }
  }

  /** On this worker alone. */
  multiplyHere(matrix: MatrixView, input: Address, count: number, output: Address): void {
    this.kernels.multiply(this.workspace, matrix.address, input, matrix.inputs, count, output);
  }

  layerNorm(name: string): LayerNorm {
    const biases = this.bundle.sectionNames.includes(`${name}.norm.bias`)
      ? this.vector(`${name}.norm.bias`)
      : undefined;
    return { weights: this.vector(`${name}.norm.weight`), biases };
  }

  normalize({ weights, biases }: LayerNorm, input: Rows, count: number, output: Rows): void {
    this.kernels.normalize(input.address, input.width, count, weights, output.address, output.width);
    if (biases) this.addToEach(output, count, biases);
  }

  addToEach(rows: Rows, count: number, biases: Address): void {
    for (let row = 0; row < count; row++) this.kernels.add(rows.at(row), biases, rows.width);
  }
}

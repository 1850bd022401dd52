import type { NativeKernels } from '../kernels/native.js';
import { Attention, Heads } from '../kernels/network.js';
import type { WorkSharing } from '../kernels/work-sharing.js';
import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import type { View } from '../memory/layout.js';
import type { Overlay, Scratch } from '../memory/overlay.js';
import type { Bundle } from '../model/bundle.js';
import type { NeuralConfig } from '../model/neural.js';
import { headLayout } from './heads.js';
import { FLOAT_BYTES, type Rows } from './rows.js';
import { type SharedRowTask, shareRows } from './shared-rows.js';
import { type MatrixView, Weights } from './weights.js';

/** What every layer of a transformer needs beside its weights: attention, and the help of other workers. */
export class Network extends Weights {
  readonly config: NeuralConfig;
  readonly heads: View<typeof Heads>;
  private readonly multiplyRows: SharedRowTask;
  private readonly attendRows: SharedRowTask;

  constructor(
    arena: Arena,
    bundle: Bundle<{ neural: NeuralConfig }>,
    readonly sharing: WorkSharing,
    native?: NativeKernels,
    private readonly overlay?: Overlay,
  ) {
    super(arena, bundle, native);
    this.config = bundle.manifest.neural;
    this.heads = arena.record(
      Heads,
      headLayout(this.config.attentionHeads, this.config.headSize, this.config.rotarySize),
    );
    const { width } = this.config;
    this.multiplyRows = shareRows(sharing, (first, count, [matrix, input, stride, output, outputs]) => {
      const [inputRow, outputRow] = [input + first * stride * FLOAT_BYTES, output + first * outputs * FLOAT_BYTES];
      this.kernels.multiply(this.workspace, matrix, inputRow, stride, count, outputRow);
    });
    this.attendRows = shareRows(sharing, (first, count, [attention, queries, stride, output]) => {
      const [queryRow, outputRow] = [queries + first * stride * FLOAT_BYTES, output + first * width * FLOAT_BYTES];
      this.kernels.attend(this.workspace, attention, queryRow, stride, count, outputRow);
    });
  }

  /** For the large arrays of one stage of a window, which the next stage may overwrite. */
  stageMemory(): Scratch {
    return this.overlay?.addUser() ?? this.arena;
  }

  multiply(matrix: MatrixView, input: Address, count: number, output: Address, stride = matrix.inputs): void {
    this.multiplyRows(count, matrix.address, input, stride, output, matrix.outputs);
  }

  attend(attention: Address, queries: Rows, count: number, output: Address): void {
    const seeAlike = Attention.at(this.arena.heap, attention).maskRowBytes === 0;
    if (seeAlike) this.attendRows(count, attention, queries.address, queries.width, output);
    else this.kernels.attend(this.workspace, attention, queries.address, queries.width, count, output);
  }

  normalize(input: Address, count: number, weights: Address, output: Rows): void {
    this.kernels.normalize(input, output.width, count, weights, output.address, output.width);
  }
}

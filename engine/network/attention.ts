import type { Address } from '../memory/heap.js';
import type { Scratch } from '../memory/overlay.js';
import type { AttentionMask } from './kv-cache.js';
import type { Network } from './network.js';
import { Rope } from './rope.js';
import { Rows } from './rows.js';
import type { MatrixView } from './weights.js';

/** What the attention layers of one stack share: where the rows are, and scratch memory. */
export interface AttentionBatch {
  readonly rope: Rope;
  /** As wide as the network. */
  readonly inputs: Rows;
  /** Queries, keys and values side by side. */
  readonly projections: Rows;
}

export function allocateBatch(network: Network, maxRows: number, memory: Scratch = network.arena): AttentionBatch {
  const rope = new Rope(network, maxRows);
  const { width } = network.config;
  return {
    rope,
    inputs: Rows.allocate(memory, maxRows, width),
    projections: Rows.allocate(memory, maxRows, 3 * width),
  };
}

/** Neighbouring rows of a batch that belong to one sequence. */
export interface Run {
  readonly count: number;
  readonly mask: AttentionMask;
  /** A KV cache for each layer. The rows enter it from `firstSlot` on. */
  readonly kvCaches: readonly Address[];
  readonly firstSlot: number;
}

export class SelfAttention {
  private readonly normWeights: Address;
  private readonly projection: MatrixView;
  private readonly output: MatrixView;

  constructor(
    private readonly network: Network,
    layerName: string,
    private readonly batch: AttentionBatch,
  ) {
    this.normWeights = network.vector(`${layerName}.attention_norm.weight`);
    this.projection = network.matrix(`${layerName}.attention.query_key_value`);
    this.output = network.matrix(`${layerName}.attention.output`);
  }

  /** Puts each run of the `count` rows of `x` into its KV cache, and adds to each row what it attends to there. */
  addTo(x: Address, count: number, runs: readonly Run[], layer: number): void {
    const { network } = this;
    const { kernels, workspace, heads } = network;
    const { rope, inputs, projections } = this.batch;
    const { width } = inputs;
    const stride = projections.width;
    network.normalize(x, count, this.normWeights, inputs);
    network.multiply(this.projection, inputs.address, count, projections.address);
    kernels.rotate(heads.address, projections.address, stride, count, rope.address);
    kernels.rotate(heads.address, projections.at(0, width), stride, count, rope.address);
    let first = 0;
    for (const run of runs) {
      const attention = run.mask.of(run.kvCaches[layer]);
      kernels.writeKvCache(workspace, attention, run.firstSlot, projections.at(first, width), stride, run.count);
      network.attend(attention, projections.from(first), run.count, inputs.at(first));
      first += run.count;
    }
    network.multiply(this.output, inputs.address, count, projections.address);
    kernels.add(x, projections.address, count * width);
  }
}

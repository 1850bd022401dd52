import { BLOCK_ROWS } from '../kernels/network.js';
import type { Address } from '../memory/heap.js';
import type { Network } from './network.js';
import { FLOAT_BYTES, type Rows } from './rows.js';
import { type SharedRowTask, shareRows } from './shared-rows.js';
import type { MatrixView } from './weights.js';

/** What the feed-forward layers of one stack share. A block of rows at a time stays in the processor's cache. */
export interface FeedForwardScratch {
  readonly narrow: Rows;
  readonly wide: Rows;
}

export function allocateFeedForward(network: Network, width: number, expandedWidth: number): FeedForwardScratch {
  return { narrow: network.rows(BLOCK_ROWS, width), wide: network.rows(BLOCK_ROWS, expandedWidth) };
}

/** A norm and two matrices. Between them is a GELU, or a gate if the first makes twice what the second takes. */
export class FeedForward {
  private readonly normWeights: Address;
  private readonly expand: MatrixView;
  private readonly contract: MatrixView;
  private readonly addToRows: SharedRowTask;

  constructor(
    private readonly network: Network,
    layerName: string,
    normName: string,
    private readonly scratch: FeedForwardScratch,
  ) {
    this.normWeights = network.vector(`${layerName}.${normName}.weight`);
    this.expand = network.matrix(`${layerName}.expand`);
    this.contract = network.matrix(`${layerName}.contract`);
    this.addToRows = shareRows(network.sharing, (first, count, [x, input]) => this.run(x, input, first, first + count));
  }

  /** Adds what it makes of `count` rows of `input` to those of `x`. */
  addTo(x: Address, count: number, input: Address = x): void {
    this.addToRows(count, x, input);
  }

  private run(x: Address, input: Address, firstRow: number, endRow: number): void {
    const { network } = this;
    const { narrow, wide } = this.scratch;
    for (let first = firstRow; first < endRow; first += BLOCK_ROWS) {
      const rows = Math.min(BLOCK_ROWS, endRow - first);
      const offset = first * narrow.width * FLOAT_BYTES;
      network.normalize(input + offset, rows, this.normWeights, narrow);
      network.multiply(this.expand, narrow.address, rows, wide.address);
      this.activate(wide, rows);
      network.multiply(this.contract, wide.address, rows, narrow.address, wide.width);
      network.kernels.add(x + offset, narrow.address, rows * narrow.width);
    }
  }

  private activate(wide: Rows, count: number): void {
    const { kernels } = this.network;
    const { inputs } = this.contract;
    if (inputs === wide.width) kernels.gelu(wide.address, count * inputs);
    else for (let row = 0; row < count; row++) kernels.gate(wide.at(row), wide.at(row, inputs), inputs);
  }
}

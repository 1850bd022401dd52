import { FLOAT_BYTES, type MatrixView, type Network } from '../acoustic/neural/network.js';
import { Matrix, TILE_OUTPUTS } from '../kernels/network.js';
import type { Address } from '../memory/heap.js';
import { type Decoder, MAX_BATCH } from './decoder.js';

/** What a decoder expects after one token. It lasts until the next step. */
export interface Prediction {
  logProbOf(token: number): number;
  /** The tokens of the shortlist that are likelier than this, in no order. */
  tokensAbove(logProb: number): Int32Array;
}

/**
 * The whole vocabulary would cost as much as the rest of a step. So only the commonest tokens are scored,
 * and share all of the probability; any other is scored when it is asked for.
 */
export class OutputLayer {
  private readonly shortlist: MatrixView;
  private readonly tile: MatrixView;
  private readonly logits: Float32Array;
  private readonly tileLogits: Float32Array;
  private readonly found: Int32Array;

  /** `shortlistLength` is a multiple of `TILE_OUTPUTS`. */
  constructor(
    private readonly network: Network,
    private readonly decoder: Decoder,
    shortlistLength: number,
  ) {
    const { arena } = network;
    const { inputs, outputs } = decoder.embedding;
    this.shortlist = arena.record(Matrix, { inputs, outputs: Math.min(outputs, shortlistLength) });
    this.aim(this.shortlist, 0);
    this.tile = arena.record(Matrix, { inputs, outputs: TILE_OUTPUTS });
    this.logits = arena.floats(MAX_BATCH * this.shortlist.outputs);
    this.tileLogits = arena.floats(TILE_OUTPUTS);
    this.found = arena.integers(this.shortlist.outputs);
  }

  /** For `count` of the decoder's outputs from `firstRow` on. */
  predict(firstRow: number, count: number): Prediction[] {
    const { network, decoder, found } = this;
    const length = this.shortlist.outputs;
    network.multiply(this.shortlist, decoder.outputs.at(firstRow), count, this.logits.byteOffset);
    return Array.from({ length: count }, (_, row) => {
      const logits = this.logits.subarray(row * length, (row + 1) * length);
      const logTotal = network.kernels.logSumExp(logits.byteOffset, length);
      return {
        logProbOf: (token) => {
          if (token < length) return logits[token] - logTotal;
          const logOdds = this.rareLogit(decoder.outputs.at(firstRow + row), token) - logTotal;
          return -Math.log1p(Math.exp(-logOdds));
        },
        tokensAbove: (logProb) =>
          found.subarray(0, network.kernels.findAbove(logits.byteOffset, length, logProb + logTotal, found.byteOffset)),
      };
    });
  }

  private rareLogit(output: Address, token: number): number {
    const place = token % TILE_OUTPUTS;
    this.aim(this.tile, token - place);
    this.network.multiply(this.tile, output, 1, this.tileLogits.byteOffset);
    return this.tileLogits[place];
  }

  /** Makes `part` the stretch of the embedding from `firstToken` on. */
  private aim(part: MatrixView, firstToken: number): void {
    const { embedding } = this.decoder;
    part.tiles = embedding.tiles + firstToken * embedding.inputs;
    part.scales = embedding.scales + firstToken * FLOAT_BYTES;
    part.zeros = embedding.zeros + firstToken * FLOAT_BYTES;
    part.biases = embedding.biases + firstToken * FLOAT_BYTES;
  }
}

import { logAdd } from '../kernels/log-add.js';
import { Matrix, TILE_OUTPUTS } from '../kernels/network.js';
import type { Decoder } from './decoder.js';
import type { Network } from './network.js';
import { FLOAT_BYTES } from './rows.js';
import type { MatrixView } from './weights.js';

const BAND_TOKENS = 1024;
/** The commonest tokens say little about the rest, so these many are always scored. */
const MIN_TOKENS = 3 * BAND_TOKENS;

/** What the decoder expects after one token. It lasts until the next step or prediction. */
export interface Prediction {
  logProbOf(token: number): number;
  /** Up to `count` tokens that are likelier than `leastLogProb`, the likeliest first. It may miss a rare one. */
  favourites(count: number, leastLogProb: number): number[];
}

export interface OutputTuning {
  /** How many hypotheses a step of the decoder takes, at most. */
  readonly maxHypotheses: number;
  /** No rarer tokens are tried once a band of them is less likely than this. Higher is quicker. */
  readonly negligibleBandLogProb: number;
}

interface Scoring {
  readonly outputRow: number;
  readonly negligibleLogProb: number;
  readonly logits: Float32Array;
  /** How many of the logits are there, and their log-sum-exp. */
  length: number;
  logTotal: number;
  isDone: boolean;
}

/**
 * The whole vocabulary costs nearly as much as the rest of a step. So tokens are scored a band at a time, the commonest
 * first, until a band adds next to nothing: where a rare token is likely, so are some of its commoner look-alikes.
 */
export class OutputLayer {
  private readonly part: MatrixView;
  private readonly partLogits: Float32Array;
  private readonly logits: readonly Float32Array[];
  private readonly found: Int32Array;

  constructor(
    private readonly network: Network,
    private readonly decoder: Pick<Decoder, 'embedding' | 'outputs'>,
    private readonly tuning: OutputTuning,
  ) {
    const { arena } = network;
    const { inputs, outputs, amplitude } = decoder.embedding;
    this.part = arena.record(Matrix, { inputs, amplitude });
    this.partLogits = arena.floats(tuning.maxHypotheses * BAND_TOKENS);
    this.logits = Array.from({ length: tuning.maxHypotheses }, () => arena.floats(outputs));
    this.found = arena.integers(outputs);
  }

  /** For `count` of the decoder's outputs from `firstRow` on. A row's deficit is how far its hypothesis lies behind the best. */
  predict(firstRow: number, count: number, deficits: readonly number[] = []): Prediction[] {
    const scorings = this.logits.slice(0, count).map((logits, row) => {
      const negligibleLogProb = this.tuning.negligibleBandLogProb + (deficits[row] ?? 0);
      return {
        outputRow: firstRow + row,
        negligibleLogProb,
        logits,
        length: 0,
        logTotal: Number.NEGATIVE_INFINITY,
        isDone: false,
      };
    });
    for (let open = scorings; open.length > 0; open = open.filter(({ isDone }) => !isDone)) this.scoreBand(open);
    return scorings.map((scoring) => ({
      logProbOf: (token) => this.logProbOf(scoring, token),
      favourites: (count, leastLogProb) => this.favourites(scoring, count, leastLogProb),
    }));
  }

  private scoreBand(open: readonly Scoring[]): void {
    const { outputRow: firstRow, length: firstToken } = open[0];
    const tokenCount = this.decoder.embedding.outputs;
    const width = Math.min(BAND_TOKENS, tokenCount - firstToken);
    this.multiply(firstToken, width, firstRow, open[open.length - 1].outputRow + 1 - firstRow);
    for (const scoring of open) {
      const first = (scoring.outputRow - firstRow) * width;
      const band = this.partLogits.subarray(first, first + width);
      const bandTotal = this.network.kernels.logSumExp(band.byteOffset, width);
      scoring.logits.set(band, firstToken);
      scoring.length += width;
      scoring.logTotal = logAdd(scoring.logTotal, bandTotal);
      const isNegligible = bandTotal - scoring.logTotal < scoring.negligibleLogProb;
      scoring.isDone = scoring.length === tokenCount || (scoring.length >= MIN_TOKENS && isNegligible);
    }
  }

  private logProbOf({ outputRow, logits, length, logTotal }: Scoring, token: number): number {
    if (token < length) return logits[token] - logTotal;
    const place = token % TILE_OUTPUTS;
    this.multiply(token - place, TILE_OUTPUTS, outputRow, 1);
    return this.partLogits[place] - logAdd(logTotal, this.partLogits[place]);
  }

  private favourites({ logits, length, logTotal }: Scoring, count: number, leastLogProb: number): number[] {
    const { found } = this;
    const foundCount = this.network.kernels.findAbove(
      logits.byteOffset,
      length,
      leastLogProb + logTotal,
      found.byteOffset,
    );
    // An unsure decoder finds hundreds, so they are not all sorted.
    const best: number[] = [];
    for (let index = 0; index < foundCount; index++) {
      const token = found[index];
      let place = best.length;
      for (; place > 0 && logits[best[place - 1]] < logits[token]; place--) {
        if (place < count) best[place] = best[place - 1];
      }
      if (place < count) best[place] = token;
    }
    return best;
  }

  private multiply(firstToken: number, tokenCount: number, firstRow: number, rowCount: number): void {
    const { part } = this;
    const { embedding, outputs } = this.decoder;
    part.tiles = embedding.tiles + firstToken * embedding.inputs;
    part.scales = embedding.scales + firstToken * FLOAT_BYTES;
    part.zeros = embedding.zeros + firstToken * FLOAT_BYTES;
    part.biases = embedding.biases + firstToken * FLOAT_BYTES;
    part.outputs = tokenCount;
    this.network.multiply(part, outputs.at(firstRow), rowCount, this.partLogits.byteOffset);
  }
}

import { TILE_OUTPUTS } from '../../kernels/network.js';
import type { Address } from '../../memory/heap.js';
import { alignUp } from '../../memory/layout.js';
import { FLOAT_BYTES, type Rows } from '../rows.js';
import type { MatrixView } from '../weights.js';
import { MAX_STEPS } from './predictor.js';
import type { TransducerNetwork } from './transducer-network.js';

/** A frame of the encoder, and a state of the predictor. */
export interface JointInput {
  readonly frame: Address;
  readonly state: Address;
}

/** What the joint expects at one frame after some tokens. It holds until the joint's next use. */
export interface Expectation {
  /** For each of the model's durations. */
  readonly durationLogProbs: readonly number[];
  /** The likeliest token, which may be the blank. */
  readonly best: number;
  logProbOf(token: number): number;
  /** In no order. The result holds until the next call. */
  tokensAbove(logProb: number): Int32Array;
}

export class Joint {
  private readonly matrix: MatrixView;
  private readonly inputs: Rows;
  private readonly scores: Rows;
  private readonly found: Int32Array;
  private readonly tokenOutputs: number;

  constructor(private readonly network: TransducerNetwork) {
    this.matrix = network.matrix('joint');
    this.inputs = network.rows(MAX_STEPS, this.matrix.inputs);
    this.scores = network.rows(MAX_STEPS, this.matrix.outputs);
    this.tokenOutputs = alignUp(network.config.blank + 1, TILE_OUTPUTS);
    this.found = network.arena.integers(this.tokenOutputs);
  }

  expect(steps: readonly JointInput[]): Expectation[] {
    const { network, inputs, scores } = this;
    for (const [row, { frame, state }] of steps.entries()) {
      inputs.copyFrom(frame, row, 1);
      network.kernels.add(inputs.at(row), state, inputs.width);
    }
    network.kernels.rectify(inputs.address, steps.length * inputs.width);
    network.multiplyHere(this.matrix, inputs.address, steps.length, scores.address);
    return steps.map((_, row) => this.expectationAt(scores.at(row)));
  }

  private expectationAt(scores: Address): Expectation {
    const { found, tokenOutputs } = this;
    const { kernels, config, arena } = this.network;
    const scoreOf = (output: number): number => arena.heap.f32[scores / FLOAT_BYTES + output];
    const total = kernels.logSumExp(scores, tokenOutputs);
    const durationTotal = kernels.logSumExp(scores + tokenOutputs * FLOAT_BYTES, this.scores.width - tokenOutputs);
    kernels.findBest(scores, tokenOutputs, found.byteOffset);
    return {
      durationLogProbs: config.durations.map((_, index) => scoreOf(tokenOutputs + index) - durationTotal),
      best: found[0],
      logProbOf: (token) => scoreOf(token) - total,
      tokensAbove: (logProb) =>
        found.subarray(0, kernels.findAbove(scores, tokenOutputs, total + logProb, found.byteOffset)),
    };
  }
}

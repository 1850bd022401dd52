import type { Address } from '../../memory/heap.js';
import type { TransducerConfig } from '../../model/transducer.js';
import { FLOAT_BYTES, type Rows } from '../rows.js';
import type { MatrixView } from '../weights.js';
import type { TransducerNetwork } from './transducer-network.js';

/** The most steps that share one read of the weights, here and in the joint. */
export const MAX_STEPS = 16;

/** A state has what the joint takes, and then each layer's outputs and cells. One that has read nothing is zeros. */
export function stateWidthOf({ predictorWidth, predictorLayers }: TransducerConfig): number {
  return (1 + 2 * predictorLayers) * predictorWidth;
}

export interface PredictorStep {
  readonly before: Address;
  readonly token: number;
  /** May be `before` itself. */
  readonly after: Address;
}

/** The transducer's model of the tokens so far: a stack of LSTMs. */
export class Predictor {
  private readonly embedding: Address;
  private readonly layers: readonly { readonly input: MatrixView; readonly recurrent: MatrixView }[];
  private readonly output: MatrixView;
  private readonly inputs: Rows;
  private readonly narrow: Rows;
  private readonly gates: Rows;
  private readonly recurrentGates: Rows;

  constructor(private readonly network: TransducerNetwork) {
    const { predictorWidth: width, predictorLayers } = network.config;
    this.embedding = network.matrix('predictor.embedding').address;
    this.layers = Array.from({ length: predictorLayers }, (_, layer) => ({
      input: network.matrix(`predictor.${layer}.input`),
      recurrent: network.matrix(`predictor.${layer}.recurrent`),
    }));
    this.output = network.matrix('predictor.output');
    this.inputs = network.rows(MAX_STEPS, width);
    this.narrow = network.rows(MAX_STEPS, width);
    this.gates = network.rows(MAX_STEPS, 4 * width);
    this.recurrentGates = network.rows(MAX_STEPS, 4 * width);
  }

  /** No step may depend on another of the same call. */
  read(steps: readonly PredictorStep[]): void {
    const { network, inputs, narrow, gates, recurrentGates } = this;
    const { kernels } = network;
    const { u8 } = network.arena.heap;
    const rowBytes = inputs.width * FLOAT_BYTES;
    const copyRow = (from: Address, to: Address): void => void u8.copyWithin(to, from, from + rowBytes);
    for (const [row, { token }] of steps.entries()) kernels.readWeights(this.embedding, token, inputs.at(row));
    for (const [layer, { input, recurrent }] of this.layers.entries()) {
      const [outputs, cells] = [(1 + 2 * layer) * rowBytes, (2 + 2 * layer) * rowBytes];
      for (const [row, { before }] of steps.entries()) copyRow(before + outputs, narrow.at(row));
      network.multiplyHere(input, inputs.address, steps.length, gates.address);
      network.multiplyHere(recurrent, narrow.address, steps.length, recurrentGates.address);
      kernels.add(gates.address, recurrentGates.address, steps.length * gates.width);
      for (const [row, { before, after }] of steps.entries()) {
        copyRow(before + cells, after + cells);
        kernels.stepLstm(gates.at(row), inputs.width, after + cells, inputs.at(row));
        copyRow(inputs.at(row), after + outputs);
      }
    }
    network.multiplyHere(this.output, inputs.address, steps.length, narrow.address);
    for (const [row, { after }] of steps.entries()) copyRow(narrow.at(row), after);
  }
}

import { LSTM_LAYERS, LSTM_WIDTH } from '../../model/speakers.js';
import type { Rows } from '../../network/rows.js';
import type { MatrixView, Weights } from '../../network/weights.js';

interface Layer {
  readonly input: MatrixView;
  readonly recurrent: MatrixView;
  readonly cells: Rows;
  readonly outputs: Rows;
}

/** A stack of LSTM layers that takes several sequences in step, so that they share each read of the weights. */
export class Lstm {
  readonly layers: readonly Layer[];
  private readonly gates: Rows;
  private readonly recurrentGates: Rows;

  constructor(
    private readonly weights: Weights,
    private readonly maxSequences: number,
  ) {
    this.layers = Array.from({ length: LSTM_LAYERS }, (_, index) => ({
      input: weights.matrix(`lstm.${index}.input`),
      recurrent: weights.matrix(`lstm.${index}.recurrent`),
      cells: weights.rows(maxSequences, LSTM_WIDTH),
      outputs: weights.rows(maxSequences, LSTM_WIDTH),
    }));
    this.gates = weights.rows(maxSequences, 4 * LSTM_WIDTH);
    this.recurrentGates = weights.rows(maxSequences, 4 * LSTM_WIDTH);
  }

  reset(): void {
    for (const { cells, outputs } of this.layers) {
      cells.clear(0, this.maxSequences);
      outputs.clear(0, this.maxSequences);
    }
  }

  /** Moves the first `count` sequences on, each by the start of its row of `frames`. The others keep their outputs. */
  step(frames: Rows, count: number): void {
    const { gates, recurrentGates } = this;
    const { kernels, workspace } = this.weights;
    let below = frames;
    for (const { input, recurrent, cells, outputs } of this.layers) {
      kernels.multiply(workspace, input.address, below.address, below.width, count, gates.address);
      kernels.multiply(workspace, recurrent.address, outputs.address, LSTM_WIDTH, count, recurrentGates.address);
      kernels.add(gates.address, recurrentGates.address, count * gates.width);
      for (let row = 0; row < count; row++) kernels.stepLstm(gates.at(row), LSTM_WIDTH, cells.at(row), outputs.at(row));
      below = outputs;
    }
  }
}

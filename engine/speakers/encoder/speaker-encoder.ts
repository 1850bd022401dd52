import type { NativeKernels } from '../../kernels/native.js';
import type { WorkSharing } from '../../kernels/work-sharing.js';
import type { Arena } from '../../memory/arena.js';
import type { Address } from '../../memory/heap.js';
import type { Bundle } from '../../model/bundle.js';
import {
  BANDS,
  FRAME_WIDTH,
  HEAD_HIDDEN_WIDTH,
  HEAD_WIDTH,
  LSTM_LAYERS,
  LSTM_WIDTH,
  ORIGINAL_GAIN,
  PRINT_WIDTH,
  REMAINDER_GAIN,
  STATISTICS,
} from '../../model/speakers.js';
import { FLOAT_BYTES, Rows } from '../../network/rows.js';
import { type MatrixView, Weights } from '../../network/weights.js';
import { MAX_UNIT_SECONDS } from '../units.js';
import { Lstm } from './lstm.js';
import { FRAMES_PER_SECOND, MelBands } from './mel-bands.js';

const BATCH_UNITS = 16;
const MAX_FRAMES = MAX_UNIT_SECONDS * FRAMES_PER_SECOND;
const ENERGY_FLOOR = 1e-6;
/** Where the parts of a unit's statistics start, after the layers' means. */
const LAST_OUTPUT = LSTM_LAYERS * LSTM_WIDTH;
const LEVEL_MEANS = LAST_OUTPUT + LSTM_WIDTH;
const LEVEL_DEVIATIONS = LEVEL_MEANS + BANDS;

/** From the audio of units to their voice prints, on one worker. A print does not depend on the others of its batch. */
export class SpeakerEncoder {
  private readonly weights: Weights;
  private readonly bands: MelBands;
  private readonly lstm: Lstm;
  private readonly matrices: Record<'original' | 'expand' | 'contract' | 'projection', MatrixView>;
  /** A row for each unit, with one frame after the other. */
  private readonly frames: Rows;
  private readonly statistics: Rows;
  private readonly hidden: Float32Array;
  private readonly embeddings: Float32Array;
  private readonly print: Float32Array;

  constructor(
    private readonly arena: Arena,
    private readonly bundle: Bundle<unknown>,
    readonly sampleRate: number,
    private readonly sharing: WorkSharing,
    native?: NativeKernels,
  ) {
    const weights = new Weights(arena, bundle, native);
    const [original, expand, contract, projection] = ['original', 'expand', 'contract', 'projection'].map((name) =>
      weights.matrix(name),
    );
    this.weights = weights;
    this.bands = new MelBands(arena, sampleRate);
    this.lstm = new Lstm(weights, BATCH_UNITS);
    this.matrices = { original, expand, contract, projection };
    this.frames = weights.rows(BATCH_UNITS, MAX_FRAMES * FRAME_WIDTH);
    this.statistics = weights.rows(BATCH_UNITS, STATISTICS);
    this.hidden = arena.floats(HEAD_HIDDEN_WIDTH);
    this.embeddings = arena.floats(HEAD_WIDTH + LSTM_WIDTH);
    this.print = arena.floats(PRINT_WIDTH);
  }

  /** Each unit must hold a frame, and at most `MAX_UNIT_SECONDS`. */
  printsOf(units: readonly Int16Array[]): Float32Array[] {
    const longestFirst = [...units.keys()].sort((a, b) => units[b].length - units[a].length);
    const prints: Float32Array[] = [];
    for (let first = 0; first < units.length; first += BATCH_UNITS) {
      const batch = longestFirst.slice(first, first + BATCH_UNITS);
      this.statistics.clear(0, batch.length);
      const frameCounts = batch.map((unit, row) => this.measure(units[unit], row));
      this.runLstm(frameCounts);
      for (const [row, unit] of batch.entries()) prints[unit] = this.printOf(row, frameCounts[row]);
    }
    return prints;
  }

  /** Fills a row of `frames`, and the statistics of its levels. Returns how many frames it has. */
  private measure(audio: Int16Array, row: number): number {
    const { heap } = this.arena;
    const frames = heap.floats(this.frames.at(row), this.frames.width);
    const statistics = heap.floats(this.statistics.at(row), STATISTICS);
    let count = 0;
    for (const energies of this.bands.framesOf(audio)) {
      for (let band = 0; band < BANDS; band++) {
        const level = Math.log(energies[band] + ENERGY_FLOOR);
        frames[count * FRAME_WIDTH + band] = energies[band];
        frames[count * FRAME_WIDTH + BANDS + band] = energies[band] / REMAINDER_GAIN;
        statistics[LEVEL_MEANS + band] += level;
        statistics[LEVEL_DEVIATIONS + band] += level * level;
      }
      count++;
    }
    for (let band = 0; band < BANDS; band++) {
      const mean = statistics[LEVEL_MEANS + band] / count;
      statistics[LEVEL_MEANS + band] = mean;
      statistics[LEVEL_DEVIATIONS + band] = Math.sqrt(
        Math.max(0, statistics[LEVEL_DEVIATIONS + band] / count - mean ** 2),
      );
    }
    return count;
  }

  /** Sums each layer's outputs into the statistics. The counts must not rise. */
  private runLstm(frameCounts: readonly number[]): void {
    const { lstm, frames, statistics } = this;
    lstm.reset();
    for (let frame = 0, rows = frameCounts.length; frame < frameCounts[0]; frame++) {
      this.sharing.giveWay();
      while (frameCounts[rows - 1] <= frame) rows--;
      lstm.step(new Rows(this.arena.heap, frames.at(0, frame * FRAME_WIDTH), frames.width), rows);
      for (const [layer, { outputs }] of lstm.layers.entries()) {
        for (let row = 0; row < rows; row++)
          this.weights.kernels.add(statistics.at(row, layer * LSTM_WIDTH), outputs.at(row), LSTM_WIDTH);
      }
    }
  }

  private printOf(row: number, frameCount: number): Float32Array {
    const { arena, matrices, hidden, embeddings } = this;
    const statistics = arena.heap.floats(this.statistics.at(row), STATISTICS);
    const lastOutput = this.lstm.layers[LSTM_LAYERS - 1].outputs.at(row);
    const [means, gains] = ['means', 'gains'].map((name) => this.bundle.array(name, Float32Array));
    statistics.set(arena.heap.floats(lastOutput, LSTM_WIDTH), LAST_OUTPUT);
    for (let index = 0; index < STATISTICS; index++) {
      statistics[index] = (statistics[index] / (index < LAST_OUTPUT ? frameCount : 1) - means[index]) * gains[index];
    }
    this.multiply(matrices.expand, statistics.byteOffset, hidden.byteOffset);
    this.weights.kernels.gelu(hidden.byteOffset, hidden.length);
    this.multiply(matrices.contract, hidden.byteOffset, embeddings.byteOffset);
    this.multiply(matrices.original, lastOutput, embeddings.byteOffset + HEAD_WIDTH * FLOAT_BYTES);
    embeddings.set(withLength(embeddings.slice(0, HEAD_WIDTH), 1));
    embeddings.set(
      withLength(
        embeddings.slice(HEAD_WIDTH).map((value) => Math.max(0, value)),
        ORIGINAL_GAIN,
      ),
      HEAD_WIDTH,
    );
    this.multiply(matrices.projection, embeddings.byteOffset, this.print.byteOffset);
    return this.print.slice();
  }

  private multiply(matrix: MatrixView, input: Address, output: Address): void {
    this.weights.kernels.multiply(this.weights.workspace, matrix.address, input, matrix.inputs, 1, output);
  }
}

function withLength(vector: Float32Array, length: number): Float32Array {
  const gain = length / (Math.hypot(...vector) || 1);
  return vector.map((value) => value * gain);
}

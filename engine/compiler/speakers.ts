import {
  FRAME_WIDTH,
  HEAD_HIDDEN_WIDTH,
  HEAD_WIDTH,
  LSTM_LAYERS,
  LSTM_WIDTH,
  PRINT_WIDTH,
  STATISTICS,
} from '../model/speakers.js';
import type { SourceFile } from '../text/source-file.js';
import { Matrices } from './neural/network.js';
import { Tensors } from './readers/safetensors.js';
import { writeBundle } from './write-bundle.js';

/** The speaker encoder is a bundle of its own, which serves beside any model. */
export function compileSpeakerBundle(weights: SourceFile): Uint8Array {
  const matrices = new Matrices(new Tensors(weights));
  for (const name of ['means', 'gains']) matrices.sections[name] = matrices.tensors.floats(name, [STATISTICS]);
  for (let layer = 0; layer < LSTM_LAYERS; layer++) {
    if (layer === 0) matrices.add('lstm.0.input', 4 * LSTM_WIDTH, FRAME_WIDTH, 'fine');
    else matrices.add(`lstm.${layer}.input`, 4 * LSTM_WIDTH, LSTM_WIDTH, 'bytes');
    matrices.add(`lstm.${layer}.recurrent`, 4 * LSTM_WIDTH, LSTM_WIDTH, 'bytes');
  }
  matrices.add('original', LSTM_WIDTH, LSTM_WIDTH, 'fine');
  matrices.add('expand', HEAD_HIDDEN_WIDTH, STATISTICS, 'fine');
  matrices.add('contract', HEAD_WIDTH, HEAD_HIDDEN_WIDTH, 'fine');
  matrices.add('projection', PRINT_WIDTH, HEAD_WIDTH + LSTM_WIDTH, 'fine');
  return writeBundle({ family: 'speakers', byteMatrices: matrices.byteMatrices }, matrices.sections);
}

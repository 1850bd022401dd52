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
import { packMatrix, readMatrix } from './neural/network.js';
import { Tensors } from './readers/safetensors.js';
import { type Sections, writeBundle } from './write-bundle.js';

/** The speaker encoder is a bundle of its own, which serves beside any model. */
export function compileSpeakerBundle(weights: SourceFile): Uint8Array {
  const tensors = new Tensors(weights);
  const sections: Sections = {
    means: tensors.floats('means', [STATISTICS]),
    gains: tensors.floats('gains', [STATISTICS]),
  };
  const matrix = (name: string, outputs: number, inputs: number): void => {
    Object.assign(sections, packMatrix(name, readMatrix(tensors, name, outputs, inputs)));
  };
  for (let layer = 0; layer < LSTM_LAYERS; layer++) {
    matrix(`lstm.${layer}.input`, 4 * LSTM_WIDTH, layer === 0 ? FRAME_WIDTH : LSTM_WIDTH);
    matrix(`lstm.${layer}.recurrent`, 4 * LSTM_WIDTH, LSTM_WIDTH);
  }
  matrix('original', LSTM_WIDTH, LSTM_WIDTH);
  matrix('expand', HEAD_HIDDEN_WIDTH, STATISTICS);
  matrix('contract', HEAD_WIDTH, HEAD_HIDDEN_WIDTH);
  matrix('projection', PRINT_WIDTH, HEAD_WIDTH + LSTM_WIDTH);
  return writeBundle({ name: 'speakers' }, sections);
}

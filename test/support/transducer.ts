import { compileTransducerBundle } from '../../engine/compiler/transducer/bundle.js';
import { repositoryFile } from './neural-files.js';

/** A Parakeet with random weights, which recognises nothing. */
export const SMALL_TRANSDUCER = {
  name: 'parakeet',
  config: repositoryFile('test/fixtures/transducer/config.json'),
  tokenizer: repositoryFile('test/fixtures/transducer/tokenizer.json'),
  weights: repositoryFile('test/fixtures/transducer/model.safetensors'),
};

export function smallTransducerBundle() {
  return compileTransducerBundle(SMALL_TRANSDUCER);
}

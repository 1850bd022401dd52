import type { NeuralManifest } from '../../model/manifest.js';
import { CLASS_COUNT, FRAME_SAMPLES, SAMPLE_RATE } from '../../model/neural.js';
import type { SourceFile, Warn } from '../../text/source-file.js';
import { compilePhoneModels } from '../phone-models.js';
import { readNeuralConfig } from '../readers/neural-config.js';
import { Tensors } from '../readers/safetensors.js';
import { readTokens } from '../readers/tokenizer.js';
import { compileWords, type WordSources } from '../words.js';
import { writeBundle } from '../write-bundle.js';
import { ctcPhones } from './ctc-phones.js';
import { compileNetwork } from './network.js';
import { compileTokens } from './tokens.js';

export interface NeuralSources extends WordSources {
  readonly name: string;
  readonly weights: readonly SourceFile[];
  readonly config: SourceFile;
  readonly tokenizer: SourceFile;
}

/** Compiles an exported network, a dictionary and a language model into a bundle. */
export async function compileNeuralBundle(sources: NeuralSources, warn: Warn): Promise<Uint8Array> {
  const config = readNeuralConfig(sources.config);
  const tokens = readTokens(sources.tokenizer, config.vocabularySize);
  const tensors = new Tensors(...sources.weights);
  const network = compileNetwork(tensors, config);
  const phones = compilePhoneModels(ctcPhones(config.classes));
  const words = await compileWords(sources, phones.shape, [], warn);
  const manifest: NeuralManifest = {
    name: sources.name,
    family: 'neural',
    sampleRate: SAMPLE_RATE,
    framePeriodMs: (1000 * FRAME_SAMPLES) / SAMPLE_RATE,
    tiedStateCount: CLASS_COUNT,
    phones: phones.shape,
    neural: config,
    byteMatrices: network.byteMatrices,
    ...words.shape,
  };
  return writeBundle(manifest, {
    ...phones.sections,
    ...network.sections,
    ...words.sections,
    ...compileTokens(tokens, tensors, config, words.ngrams),
  });
}

import { compileNetwork } from '../acoustic/neural/compile.js';
import { CLASS_COUNT, FRAME_SAMPLES, type NeuralManifest, SAMPLE_RATE } from '../acoustic/neural/config.js';
import { ctcPhones } from '../acoustic/neural/ctc-phones.js';
import { compilePhoneModels } from '../acoustic/phone-models.js';
import { compileTokens } from '../refine/compile.js';
import { writeBundle } from './bundle.js';
import { compileWords, type WordSources } from './compile.js';
import { readNeuralConfig } from './readers/neural-config.js';
import { Tensors } from './readers/safetensors.js';
import { readTokens } from './readers/tokenizer.js';
import type { SourceFile, Warn } from './sources.js';

export interface NeuralSources extends WordSources {
  readonly name: string;
  readonly weights: SourceFile;
  readonly config: SourceFile;
  readonly tokenizer: SourceFile;
}

/** Compiles an exported network, a dictionary and a language model into a bundle. */
export async function compileNeuralBundle(sources: NeuralSources, warn: Warn): Promise<Uint8Array> {
  const config = readNeuralConfig(sources.config);
  const tokens = readTokens(sources.tokenizer, config.vocabularySize);
  const tensors = new Tensors(sources.weights);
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
    ...words.shape,
  };
  return writeBundle(manifest, {
    ...phones.sections,
    ...network,
    ...words.sections,
    ...compileTokens(tokens, tensors, config, words.ngrams),
  });
}

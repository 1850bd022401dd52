import { ModelError } from '../../model/errors.js';
import type { TransducerConfig, TransducerManifest } from '../../model/transducer.js';
import type { SourceFile } from '../../text/source-file.js';
import { readTensorIndex, type TensorIndex, Tensors } from '../readers/safetensors.js';
import { type Sections, writeBundle } from '../write-bundle.js';
import { readTokenTexts, readTransducerConfig } from './config.js';
import { LayerCompiler } from './layers.js';

/** A model as `transformers` saves it. */
export interface TransducerSources {
  readonly name: string;
  readonly config: SourceFile;
  readonly tokenizer: SourceFile;
  /** A safetensors file of floats, at least as far as its header reaches. */
  readonly weights: SourceFile;
}

/** A stretch of the weights' file that compiles by itself, such as a layer. */
export interface Part {
  readonly start: number;
  readonly end: number;
  compile(bytes: Uint8Array): Sections;
}

/** A bundle has `sections`, then those of each part, and then the manifest. So it can be made while the weights arrive. */
export interface TransducerPlan {
  readonly manifest: TransducerManifest;
  readonly sections: Sections;
  /** In the order of the file, of which they leave out only the header and counters. */
  readonly parts: readonly Part[];
}

type Compile = (compiler: LayerCompiler, source: string) => Sections;

const LAYER_MATRICES = [
  ...['feed_forward1', 'feed_forward2', 'convolution'].flatMap((name) => [`${name}.expand`, `${name}.contract`]),
  ...['attention.query_key_value', 'attention.output'],
];

export function planTransducer({ name, config: configFile, tokenizer, weights }: TransducerSources): TransducerPlan {
  const config = readTransducerConfig(configFile);
  const layers = Array.from({ length: config.layers }, (_, index) => `layers.${index}`);
  const sources = new Map<string, Compile>([
    ['encoder.subsampling', (compiler, source) => compiler.subsampling(source)],
    ['encoder_projector', (compiler, source) => compiler.encoderProjection(source)],
    ['decoder', (compiler, source) => compiler.predictor(source)],
    ['joint', (compiler, source) => compiler.joint(source)],
  ]);
  for (const layer of layers)
    sources.set(`encoder.${layer}`, (compiler, source) => compiler.conformerLayer(source, layer));

  const index = readTensorIndex(weights);
  const parts = [...sources].map(([source, compile]) => partOf(index, source, compile, config));
  parts.sort((a, b) => a.start - b.start);
  if (parts.some((part, at) => part.start < (parts[at - 1]?.end ?? 0))) {
    throw new ModelError(weights.name, 'its tensors are not in the order of their names.');
  }
  return {
    manifest: {
      family: 'transducer',
      name,
      transducer: config,
      byteMatrices: byteMatricesOf(config),
      coarseMatrices: layers.flatMap((layer) => LAYER_MATRICES.map((matrix) => `${layer}.${matrix}`)),
    },
    sections: { 'tokens.texts': new TextEncoder().encode(readTokenTexts(tokenizer, config).join('\n')) },
    parts,
  };
}

/** For weights that are all in memory. */
export function compileTransducerBundle(sources: TransducerSources): Uint8Array {
  const { manifest, sections, parts } = planTransducer(sources);
  const compiled = parts.map(({ start, end, compile }) => compile(sources.weights.bytes.subarray(start, end)));
  return writeBundle(manifest, Object.assign({}, sections, ...compiled));
}

function partOf(index: TensorIndex, source: string, compile: Compile, config: TransducerConfig): Part {
  const offsets = Object.entries(index.entries).flatMap(([name, entry]) =>
    name.startsWith(`${source}.`) && entry?.dtype === 'F32' ? entry.data_offsets : [],
  );
  if (offsets.length === 0) throw new ModelError(index.name, `lacks the tensors of ${source}`);
  const start = index.dataStart + Math.min(...offsets);
  return {
    start,
    end: index.dataStart + Math.max(...offsets),
    compile: (bytes) => compile(new LayerCompiler(new Tensors({ index, bytes, start }), config), source),
  };
}

function byteMatricesOf({ predictorLayers }: TransducerConfig): string[] {
  const lstm = Array.from({ length: predictorLayers }, (_, at) => [
    `predictor.${at}.input`,
    `predictor.${at}.recurrent`,
  ]);
  return [...lstm.flat(), 'joint'];
}

import { ModelError } from '../../model/errors.js';
import { type DictionaryEntry, readDictionary } from '../../text/pronunciation/dictionary-file.js';
import type { SourceFile, Warn } from '../../text/source-file.js';
import { lineError, quote } from '../../text/text-file.js';
import type { ModelDefinition, SphinxAcousticModel } from '../sources.js';
import { readFeatureParameters } from './feat-params.js';
import { isBinaryDefinition, readBinaryDefinition } from './mdef-binary.js';
import { readTextDefinition } from './mdef-text.js';
import { readMixtureWeights } from './mixture-weights.js';
import { type GaussianParameters, readArray3d, readGaussianParameters } from './s3-array.js';
import { readSendump } from './sendump.js';
import { readTransitions } from './transitions.js';

export interface SourceFolder {
  readonly name: string;
  readonly files: readonly SourceFile[];
}

/** Reads the folder of a CMU Sphinx acoustic model, and checks that its files belong together. */
export function readSphinxAcousticModel(folder: SourceFolder, warn: Warn): SphinxAcousticModel {
  const mdef = requireFile(folder, 'mdef');
  const definition = isBinaryDefinition(mdef) ? readBinaryDefinition(mdef) : readTextDefinition(mdef, warn);
  const means = readMeans(requireFile(folder, 'means'), definition);
  return {
    ...readFeatures(folder, means, warn),
    definition,
    transitions: readTransitions(requireFile(folder, 'transition_matrices'), definition),
    codebookCount: means.codebookCount,
    gaussiansPerCodebook: means.gaussiansPerCodebook,
    means: means.values,
    variances: readVariances(requireFile(folder, 'variances'), means),
    mixtureWeights: readWeights(folder, means, definition, warn),
    fillers: readFillers(folder, definition, warn),
  };
}

function readMeans(file: SourceFile, { phones, tiedStateCount }: ModelDefinition): GaussianParameters {
  const means = readGaussianParameters(file);
  if (![1, phones.length, tiedStateCount].includes(means.codebookCount)) {
    const expected = `1, or one for each of mdef's ${phones.length} phones or ${tiedStateCount} tied states`;
    throw new ModelError(file.name, `has ${means.codebookCount} codebooks; there must be ${expected}`);
  }
  return means;
}

function readVariances(file: SourceFile, means: GaussianParameters): Float32Array {
  const describe = ({ codebookCount, gaussiansPerCodebook, streamLengths }: GaussianParameters): string =>
    `${codebookCount} codebooks of ${gaussiansPerCodebook} Gaussians in streams of ${streamLengths.join('+')}`;
  const variances = readGaussianParameters(file);
  if (describe(variances) !== describe(means)) {
    throw new ModelError(file.name, `has ${describe(variances)}, but means has ${describe(means)}`);
  }
  // Rounding in training leaves some variances a little below zero, and flooring cures those.
  const negative = variances.values.find((variance) => variance < -0.1);
  if (negative !== undefined) throw new ModelError(file.name, `has the negative variance ${negative.toPrecision(3)}`);
  return variances.values;
}

function readFeatures(
  folder: SourceFolder,
  means: GaussianParameters,
  warn: Warn,
): Pick<SphinxAcousticModel, 'features' | 'featureTransform'> {
  const file = requireFile(folder, 'feat.params');
  const transformFile = findFile(folder, 'feature_transform');
  const transform = transformFile && { name: transformFile.name, ...readArray3d(transformFile) };
  const { features, vectorLength, transformedLength } = readFeatureParameters(file, warn, transform?.shape[1]);

  const streamLengths = features.streams.map((stream) => stream.length).join('+');
  if (streamLengths !== means.streamLengths.join('+')) {
    const hint = transform ? '' : '; if the model has a feature_transform, it is missing';
    const fault = `makes streams of ${streamLengths} elements, but means has ${means.streamLengths.join('+')}${hint}`;
    throw new ModelError(file.name, fault);
  }
  if (!transform) return { features };
  if (transform.shape[2] !== vectorLength) {
    const fault = `takes vectors of ${transform.shape[2]} elements, but feat.params makes ${vectorLength}`;
    throw new ModelError(transform.name, fault);
  }
  const featureTransform = Array.from({ length: transformedLength }, (_, row) => [
    ...transform.values.subarray(row * vectorLength, (row + 1) * vectorLength),
  ]);
  return { features, featureTransform };
}

function readWeights(
  folder: SourceFolder,
  means: GaussianParameters,
  { tiedStateCount }: ModelDefinition,
  warn: Warn,
): Float32Array {
  const expected = {
    streamCount: means.streamLengths.length,
    gaussianCount: means.gaussiansPerCodebook,
    tiedStateCount,
  };
  const describe = (sizes: typeof expected): string =>
    `${sizes.tiedStateCount} tied states, ${sizes.streamCount} streams and ${sizes.gaussianCount} Gaussians`;
  // Like PocketSphinx, this prefers sendump where there are both.
  const sendump = findFile(folder, 'sendump');
  const file = sendump ?? findFile(folder, 'mixture_weights');
  if (!file) throw new ModelError(folder.name, 'has neither a "sendump" nor a "mixture_weights" file');
  const found = sendump ? readSendump(file, expected) : readMixtureWeights(file, warn);
  if (describe(found) !== describe(expected)) {
    throw new ModelError(file.name, `is for ${describe(found)}, but mdef and means have ${describe(expected)}`);
  }
  return found.weights;
}

function readFillers(folder: SourceFolder, definition: ModelDefinition, warn: Warn): DictionaryEntry[] {
  const file = findFile(folder, 'noisedict');
  if (!file?.bytes.length) return [];
  const fillers = readDictionary(file, warn);
  for (const { phones, line } of fillers) {
    const unknown = phones.find((phone) => !definition.phones.some(({ name }) => name === phone));
    if (unknown) throw lineError(file.name, line, `has the phone ${quote(unknown)}, which is not in mdef`);
  }
  return fillers;
}

function findFile(folder: SourceFolder, baseName: string): SourceFile | undefined {
  return folder.files.find(({ name }) => name.split(/[/\\]/).at(-1) === baseName);
}

function requireFile(folder: SourceFolder, baseName: string): SourceFile {
  const file = findFile(folder, baseName);
  if (!file) throw new ModelError(folder.name, `has no "${baseName}" file, which a Sphinx acoustic model needs`);
  return file;
}

/** What the readers make of a model's source files, and what the compiler takes. All logarithms are natural. */
import { POSITION_ALONE, POSITION_FIRST, POSITION_INSIDE, POSITION_LAST } from '../acoustic/layout.js';

export interface SourceFile {
  /** As the user would know it, for error messages. */
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** A model file that cannot be used. The message names the file and the fault. */
export class ModelError extends Error {
  override readonly name = 'ModelError';

  constructor(
    readonly file: string,
    fault: string,
  ) {
    super(`${file}: ${fault}`);
  }
}

/** Told about whatever a reader or the compiler leaves out or has to guess. */
export type Warn = (message: string) => void;

export interface DictionaryEntry {
  /** Without the `(2)` that marks a further pronunciation. */
  readonly word: string;
  readonly phones: readonly string[];
  readonly line: number;
}

/** The n-grams of one order, in no particular sequence. */
export interface NgramTable {
  /** n word indices for each n-gram, oldest word first. */
  readonly words: Uint32Array;
  readonly logProbs: Float32Array;
  /** Zeros where the source gives none. */
  readonly backoffs: Float32Array;
}

export interface NgramModel {
  readonly vocabulary: readonly string[];
  /** One for each word, in the vocabulary's order. */
  readonly unigrams: NgramTable;
  /** Empty in a model of lower order. */
  readonly bigrams: NgramTable;
  readonly trigrams: NgramTable;
}

/** Where a phone stands in its word. */
export const WordPosition = {
  inside: POSITION_INSIDE,
  first: POSITION_FIRST,
  last: POSITION_LAST,
  alone: POSITION_ALONE,
} as const;

/** Which tied states and transitions each phone has, in each context. */
export interface ModelDefinition {
  readonly phones: readonly { readonly name: string; readonly isFiller: boolean }[];
  readonly statesPerPhone: number;
  readonly tiedStateCount: number;
  /** The arrays below have a row for each phone without context, in order, and then one for each triphone. */
  readonly base: Uint8Array;
  readonly left: Uint8Array;
  readonly right: Uint8Array;
  /** A `WordPosition`. */
  readonly position: Uint8Array;
  readonly transitionMatrix: Uint16Array;
  /** `statesPerPhone` for each row. */
  readonly tiedStates: Uint16Array;
}

/** How samples become cepstra. */
export interface CepstraConfig {
  readonly sampleRate: number;
  readonly framesPerSecond: number;
  readonly windowSeconds: number;
  readonly preEmphasis: number;
  readonly fftSize: number;
  readonly filterCount: number;
  readonly lowerHz: number;
  readonly upperHz: number;
  readonly roundFilters: boolean;
  readonly unitAreaFilters: boolean;
  readonly removeDc: boolean;
  readonly removeNoise: boolean;
  readonly transform: 'legacy' | 'dct' | 'htk';
  readonly lifter: number;
  readonly cepstrumCount: number;
}

/** How cepstra become the vectors that the Gaussians score. */
export interface FeatureConfig {
  readonly cepstra: CepstraConfig;
  readonly type: '1s_c_d_dd' | 's2_4x';
  /** For each stream, which elements of the vector it takes, counted after any `featureTransform`. */
  readonly streams: readonly (readonly number[])[];
  readonly subtractsMean: boolean;
  /** As long as the file gives it; may be empty. */
  readonly initialMean: readonly number[];
}

export interface SphinxAcousticModel {
  readonly features: FeatureConfig;
  /** The rows of a linear transform (LDA) of the feature vector, if the model has one. */
  readonly featureTransform?: readonly (readonly number[])[];
  readonly definition: ModelDefinition;
  /** Probabilities by [matrix][from state][to state, or one further for the exit]; each row sums to 1. */
  readonly transitions: Float32Array;
  /** 1 in a semi-continuous model, one for each phone in a tied-mixture one, one for each tied state otherwise. */
  readonly codebookCount: number;
  readonly gaussiansPerCodebook: number;
  /** By [codebook][stream][Gaussian][element of the stream]. */
  readonly means: Float32Array;
  /** Like `means`, and not floored. */
  readonly variances: Float32Array;
  /** Probabilities by [stream][Gaussian][tied state]. */
  readonly mixtureWeights: Float32Array;
  /** The noise dictionary: silence and other sounds that are not words. */
  readonly fillers: readonly DictionaryEntry[];
}

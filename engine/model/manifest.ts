import type { NeuralConfig } from './neural.js';
import type { G2pShape } from './sections/g2p.js';
import type { LexiconShape } from './sections/lexicon.js';
import type { LanguageShape } from './sections/ngrams.js';
import type { PhoneModelsShape } from './sections/phone-models.js';
import type { SphinxShape } from './sphinx.js';

export interface AdaptationShape {
  /** The share of the user's text in the language model. */
  readonly weight: number;
  /** For each word that the text spells in its own way, that spelling. */
  readonly spellings: Readonly<Record<string, string>>;
}

/** What every bundle says of itself, whatever its acoustic model. */
export interface SearchManifest {
  readonly name: string;
  readonly sampleRate: number;
  readonly framePeriodMs: number;
  readonly tiedStateCount: number;
  readonly phones: PhoneModelsShape;
  readonly lexicon: LexiconShape;
  readonly language: LanguageShape;
  /** The G2P model, under the name that the format has for it. */
  readonly guesser: G2pShape;
  readonly isEnglish: boolean;
  /** Only if it has been adapted to a user's text. */
  readonly adaptation?: AdaptationShape;
  /** The name of the transducer that is loaded beside it, if it was adapted from one. */
  readonly servedWith?: string;
}

export interface SphinxManifest extends SearchManifest {
  readonly family: 'sphinx';
  readonly sphinx: SphinxShape;
}

export interface NeuralManifest extends SearchManifest {
  readonly family: 'neural';
  readonly neural: NeuralConfig;
  /** The matrices whose inputs are rounded to 8 bits, and not to 16. */
  readonly byteMatrices: readonly string[];
}

export type Manifest = SphinxManifest | NeuralManifest;

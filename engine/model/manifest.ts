import type { NeuralManifest } from '../acoustic/neural/config.js';
import type { PhoneModelsShape } from '../acoustic/phone-models.js';
import type { SphinxShape } from '../acoustic/sphinx/compile.js';
import type { AdaptationShape } from '../adaptation/gains.js';
import type { LanguageShape } from '../language/compile.js';
import type { LexiconShape } from '../lexicon/compile.js';
import type { GuesserShape } from '../pronunciation/guesser.js';

/** What every bundle says of itself, whatever its acoustic model. */
export interface SearchManifest {
  readonly name: string;
  readonly sampleRate: number;
  readonly framePeriodMs: number;
  readonly tiedStateCount: number;
  readonly phones: PhoneModelsShape;
  readonly lexicon: LexiconShape;
  readonly language: LanguageShape;
  readonly guesser: GuesserShape;
  readonly isEnglish: boolean;
  /** Only if it has been adapted to a user's text. */
  readonly adaptation?: AdaptationShape;
}

export interface SphinxManifest extends SearchManifest {
  readonly family: 'sphinx';
  readonly sphinx: SphinxShape;
}

export type Manifest = SphinxManifest | NeuralManifest;

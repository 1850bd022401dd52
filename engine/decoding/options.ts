import type { Tuning } from '../search/tuning.js';
import type { Language } from '../text/language.js';
import type { OverlapSettings } from './window.js';

export interface DecodingSettings extends OverlapSettings {
  readonly blockMs: number;
  /** As `resolveLanguage` gives it. It changes only after a flush whose block has been searched. */
  readonly language: string;
  /** Stops after an earlier pass, to measure what the later ones add. */
  readonly lastPass: 'forward' | 'backward' | 'all';
}

/** For forced alignment. It is given each window's phone scores, which replace any earlier ones for the same frames. */
export interface PhoneKeeper {
  keep(startFrame: number, scores: Float32Array): void;
}

/** What holds for all of a session's blocks. */
export interface DecodingOptions {
  readonly settings: DecodingSettings;
  readonly beams: Tuning;
  /** That of the model's words. */
  readonly language: Language;
  /** Only in an alignment, which wants the words for their times and not for their capitals or stops. */
  readonly phones?: PhoneKeeper;
}

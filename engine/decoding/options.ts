import type { Tuning } from '../search/tuning.js';
import type { Language } from '../text/language.js';
import type { OverlapSettings } from './window.js';

export interface DecodingSettings extends OverlapSettings {
  readonly blockMs: number;
  /** Stops after an earlier pass, to measure what the later ones add. */
  readonly lastPass: 'forward' | 'backward' | 'all';
}

/** What holds for all of a session's blocks. */
export interface DecodingOptions {
  readonly settings: DecodingSettings;
  readonly beams: Tuning;
  readonly language: Language;
}

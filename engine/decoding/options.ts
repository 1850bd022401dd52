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

/** What holds for all of a session's blocks. */
export interface DecodingOptions {
  readonly settings: DecodingSettings;
  readonly beams: Tuning;
  /** That of the model's words. */
  readonly language: Language;
}

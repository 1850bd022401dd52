import type { AcousticStream } from '../acoustic/acoustic-model.js';
import type { Engine } from '../engine.js';
import type { ActivityDetector } from '../features/activity.js';
import type { ForwardPass } from '../forward/forward-pass.js';
import type { Settings } from '../settings.js';
import type { Tuning } from '../tuning.js';

/** A block's overlaps stretch by up to this much to take in a whole word, and so does its unsearched end. */
export const LONGEST_WORD_MS = 1000;

/** What the parts of one session's controller share. */
export interface Session {
  readonly engine: Engine;
  readonly settings: Settings;
  readonly tuning: Tuning;
  readonly stream: AcousticStream;
  readonly activity: ActivityDetector;
  readonly forward: ForwardPass;
}

export interface Block {
  readonly index: number;
  /** The id of the forward pass's best word end where the block stops. */
  readonly wordEnd: number;
  readonly endsUtterance: boolean;
}

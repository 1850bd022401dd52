import type { FrameScorer } from '../acoustic/acoustic-model.js';
import type { Engine } from '../engine.js';
import type { Segment } from '../forward/forward-pass.js';
import type { Settings } from '../settings.js';
import type { Tuning } from '../tuning.js';
import type { Vocabulary } from '../vocabulary/vocabulary.js';

/** A block's overlaps stretch by up to this much to take in a whole word, and so does its unsearched end. */
export const LONGEST_WORD_MS = 1000;

/** What the backward stage works with. The settings and the tuning are those in force for the block at hand. */
export interface Session {
  readonly engine: Engine;
  readonly settings: Settings;
  readonly tuning: Tuning;
  readonly vocabulary?: Vocabulary;
}

/**
 * What the forward stage hands to the backward one. It is a copy, on the worker that will search it,
 * so the forward stage can move on meanwhile. The word ends are in that worker's `BackwardPass`.
 */
export interface Block {
  readonly index: number;
  /** Where the forward pass started. */
  readonly originFrame: number;
  /** A word boundary of the forward pass's best path. */
  readonly endFrame: number;
  /** How far the audio reaches. */
  readonly heardFrame: number;
  readonly endsUtterance: boolean;
  /** That path since the block before. */
  readonly forwardPath: readonly Segment[];
  readonly scoresOf: FrameScorer;
  isSteady(startFrame: number, endFrame: number): boolean;
}

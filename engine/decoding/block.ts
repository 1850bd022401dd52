import type { FrameScorer } from '../acoustic/acoustic-model.js';
import type { Segment } from '../search/forward/forward-pass.js';
import type { Tuning } from '../search/tuning.js';
import type { PrintMaker } from '../speakers/voice-recorder.js';
import type { Vocabulary } from '../vocabulary/vocabulary.js';
import type { Settings } from '../controller/settings.js';

/**
 * What the forward stage hands to the backward one. It is a copy, on the worker that will search it,
 * so the forward stage can move on meanwhile. The word ends are in that worker's `BackwardPass`.
 */
export interface Block {
  readonly index: number;
  /** These three are the ones in force for this block. */
  readonly settings: Settings;
  readonly tuning: Tuning;
  readonly vocabulary?: Vocabulary;
  /** Where the forward pass started. After a forced cut, that is before the utterance. */
  readonly forwardStartFrame: number;
  /** A word boundary of the forward pass's best path. */
  readonly endFrame: number;
  /** How far the audio reaches. */
  readonly heardFrame: number;
  readonly endsUtterance: boolean;
  /** Whether it ends before a word in progress, with which the next begins. Its sound then goes on past its end. */
  readonly isCarriedOver: boolean;
  /** What the way in which it ended adds to the log-odds that the sentence has ended too. */
  readonly endingLogOdds: number;
  /** That path since the block before. */
  readonly forwardPath: readonly Segment[];
  readonly scoresOf: FrameScorer;
  /** Only in a session that tells speakers apart. */
  readonly unitsOf?: PrintMaker;
  isNonSpeech(startFrame: number, endFrame: number): boolean;
}

import type { AcousticStream } from '../acoustic/acoustic-model.js';
import type { TimedWord } from '../search/graph/word-graph.js';

/**
 * What tells the forward stage where speech and words are: `ForwardPass`, whose members say what these mean,
 * or else `VoiceActivityPass`. A word end is named by a number of the pass's own.
 */
export interface FirstPass {
  readonly stream: Pick<AcousticStream, 'push' | 'readyFrames' | 'framesToNextChunk' | 'availableFrames'>;
  readonly startFrame: number;
  readonly frame: number;
  readonly isInFiller: boolean;
  readonly isMidPhrase?: boolean;
  readonly isWornOut: boolean;
  readonly bestBackpointer: number;
  start(frame: number): void;
  advanceTo(endFrame: number): void;
  closeWords(): number;
  fillerEndAt(frame: number): number | undefined;
  frameOf(wordEnd: number): number;
  /** Those after `firstFrame`, up to a word end or else so far. Speech whose words are not known is the word ''. */
  wordsAfter(firstFrame: number, wordEnd?: number): TimedWord[];
}

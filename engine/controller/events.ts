/** What a recogniser reports. Times are seconds from the start of the session's audio. */

import type { GraphDiff } from '../search/graph/diff.js';
import type { Unit } from '../speakers/units.js';
import type { UtteranceEvent, Word } from '../text/utterance.js';

/** Keep the first `keep` words of the session's transcript, drop the rest and append `words`. */
export interface TranscriptEvent {
  type: 'transcript';
  keep: number;
  words: Word[];
  /** The first `stable` words never change again. */
  stable: number;
  /** That of the last words. It may change until their utterance ends. */
  language?: string;
}

export interface GraphEvent extends GraphDiff {
  type: 'graph';
  utterance: number;
  block: number;
}

/** Follows the diffs of each block. */
export interface BlockEvent {
  type: 'block';
  index: number;
  audioEnd: number;
}

/** At the end of a recording: all of its utterances again, with the speakers that the whole of it gives them. */
export interface MendedEvent {
  type: 'mended';
  utterances: Omit<UtteranceEvent, 'type' | 'alternatives'>[];
}

export type RecognitionEvent = TranscriptEvent | GraphEvent | BlockEvent | UtteranceEvent | MendedEvent;

/** What the stages report. A `Transcript` turns the first four into diffs. */
export type StageEvent =
  /** The forward stage's words after the last block. If their utterance `isDropped`, it has ended with no block. */
  | { type: 'provisional'; words: Word[]; isDropped?: boolean }
  /** Of those, `words` have gone to the backward stage in a block. See `Block` for its `endingLogOdds`. */
  | { type: 'handover'; words: Word[]; provisional: Word[]; endingLogOdds: number }
  /** The decoder's words for all that is not stable, up to the time `end`. They are as provisional. */
  | { type: 'previewed'; words: Word[]; end: number; language?: string }
  /**
   * What the backward stage makes of all that was not stable before. If the block finishes an utterance,
   * that has `finishedCount` words; unless the speech `isEnded` too, it was cut. `endLogOdds` are those of its words ending a sentence.
   */
  | {
      type: 'searched';
      /** Of the utterance. */
      index: number;
      /** The voice prints of the words that had none, in a session that tells speakers apart. */
      units?: Unit[];
      newlyStable: Word[];
      words: Word[];
      /** The time where the block ends. */
      end: number;
      finishedCount: number;
      isEnded: boolean;
      endLogOdds: number;
      /** Where the decoder knows several. */
      language?: string;
    }
  | Exclude<RecognitionEvent, TranscriptEvent | MendedEvent>;

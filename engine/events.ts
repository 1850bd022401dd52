/** What a recogniser reports. Times are seconds from the start of the session's audio. */

/** For a word that only the forward pass has heard, which cannot say how likely it is. */
export const PROVISIONAL_CONFIDENCE = 0.5;

export interface Word {
  /** As spoken: lower case, numbers spelled out. */
  word: string;
  /** The written form, where it differs. Of words that are written as one, the first has it all and the others ''. */
  written?: string;
  /** `written` is a user's own spelling. Clients never see this. */
  isVerbatim?: boolean;
  start: number;
  end: number;
  /** How likely it is to be right. */
  confidence: number;
}

/** Keep the first `keep` words of the session's transcript, drop the rest and append `words`. */
export interface TranscriptEvent {
  type: 'transcript';
  keep: number;
  words: Word[];
  /** The first `stable` words never change again. */
  stable: number;
}

/**
 * Changes to one utterance's word graph, which starts empty. Apply them in this order:
 * `removedArcs`, `addedNodes`, `redirected`, `removedNodes`, `addedArcs`.
 */
export interface GraphEvent {
  type: 'graph';
  utterance: number;
  block: number;
  /** Every path runs from `startNode` to `endNode`. */
  startNode: number;
  endNode: number;
  removedArcs: number[];
  addedNodes: { id: number; time: number }[];
  /** Every arc that starts or ends at the node `from` now does so at `to`; `from` is among `removedNodes`. */
  redirected: { from: number; to: number }[];
  removedNodes: number[];
  /** `word` is null for silence and noise. The sum of `logProb` along a path is its score. */
  addedArcs: { id: number; from: number; to: number; word: string | null; logProb: number }[];
}

/** Follows the diffs of each block. */
export interface BlockEvent {
  type: 'block';
  index: number;
  audioEnd: number;
}

export interface Alternative {
  text: string;
  /** Its share of the probability among the utterance's text and the alternatives given. */
  confidence: number;
  words: Word[];
}

/** A finished utterance, which has at least one word. Its words are stable, and follow those of the one before. */
export interface UtteranceEvent {
  type: 'utterance';
  /** Counts a session's word graphs from 0; one that held only noise gives no event. */
  index: number;
  text: string;
  words: Word[];
  /** Other readings, likeliest first. */
  alternatives: Alternative[];
}

export type RecognitionEvent = TranscriptEvent | GraphEvent | BlockEvent | UtteranceEvent;

/** What the stages report. A `Transcript` turns the first three into diffs. */
export type StageEvent =
  /** The forward stage's words after the last block. */
  | { type: 'provisional'; words: Word[] }
  /** Of those, `words` have gone to the backward stage in a block. */
  | { type: 'handover'; words: Word[]; provisional: Word[] }
  /**
   * What the backward stage makes of all that was not stable before. If the block finishes an utterance,
   * that has `finishedCount` words; unless the speech `isEnded` too, it was cut.
   */
  | { type: 'searched'; newlyStable: Word[]; words: Word[]; finishedCount: number; isEnded: boolean }
  | Exclude<RecognitionEvent, TranscriptEvent>;

/** Recognised words. Times are seconds from the start of the session's audio. */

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
  /** Counted from 0, in a session that tells speakers apart. */
  speaker?: number;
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
  /** Counts a session's word graphs from 0, and each change of speaker in one. Noise alone gives no event. */
  index: number;
  speaker?: number;
  /** Its code in ISO 639-1. A user's own Sphinx model of another language than English has none. */
  language?: string;
  text: string;
  words: Word[];
  /** Other hypotheses, likeliest first. */
  alternatives: Alternative[];
}

/** For a word that only the forward pass has heard, which cannot say how likely it is. */
export const PROVISIONAL_CONFIDENCE = 0.5;

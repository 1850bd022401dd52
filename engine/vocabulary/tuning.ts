/** These are log-probabilities on the language model's scale. */
import type { Manifest } from '../model/manifest.js';

/** What it costs to move between a vocabulary's entries and the model's own words. */
export interface Crossings {
  /** For an utterance to start with one of the model's words. */
  readonly openingLogProb: number;
  /** For one of them to follow a whole entry, and for an entry to follow one of them. */
  readonly leavingLogProb: number;
  readonly enteringLogProb: number;
  /** For an entry to follow another. */
  readonly repeatingLogProb: number;
  /** For an entry to be given up half-way. */
  readonly abandoningLogProb: number;
}

export const BOOSTED_CROSSINGS: Crossings = {
  openingLogProb: 0,
  leavingLogProb: 0,
  enteringLogProb: 0,
  repeatingLogProb: 0,
  abandoningLogProb: -6,
};

/**
 * Here the model's words stand for `[unk]`. Lower takes more speech for one of the session's phrases, rightly and wrongly.
 * A crossing and a word must together fit within the family's beam, or all speech would be forced into the phrases.
 */
export const RESTRICTED_CROSSINGS: Record<Manifest['family'], Crossings> = {
  neural: {
    openingLogProb: -3,
    leavingLogProb: -8,
    enteringLogProb: -6,
    repeatingLogProb: -1,
    abandoningLogProb: -5,
  },
  sphinx: { openingLogProb: -2, leavingLogProb: -8, enteringLogProb: -6, repeatingLogProb: -1, abandoningLogProb: -4 },
};

export const BOOST = {
  /** An entry of weight 1 is at least this likely after any word. Higher finds more, and invents more. */
  logProb: -6,
  /** The entries of a longer list share what so many would have. */
  fullEntries: 100,
  /** The probability grows with this power of the weight, up to the ceiling. */
  weightPower: 2.5,
  ceilingLogProb: 0,
  /** What an entry of weight 1 gains among the phrases of a restricted session. */
  restrictedLogProb: 1.5,
};

/** When hotwords count although other speech stands beside them. */
export const AMID_OTHER_SPEECH = {
  /** A pause this long sets speech apart. */
  pauseSeconds: 0.4,
  /** Between such pauses, either so many stand in a row, or they are this share of all words. */
  leastWords: 3,
  leastShare: 0.5,
};

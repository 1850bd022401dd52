/** Scores are natural logarithms, on the scale of the decoder's log-probabilities. */
export interface RefinementTuning {
  /** How many hypotheses a step of the decoder takes, at most. */
  readonly maxHypotheses: number;
  /** How far below the best they may fall. */
  readonly beam: number;
  /** Of hypotheses that end in this many of the same words, only the best goes on. */
  readonly sharedWords: number;
  /** The decoder tries no rarer tokens once a band of them is less likely than this. Higher is quicker. */
  readonly negligibleBandLogProb: number;
  /** Higher trusts the phones more, and the decoder less. */
  readonly ctcWeight: number;
  /** Of the trigram, which has read far more text than the decoder. */
  readonly languageWeight: number;
  /** For each word. Higher drops fewer words, and invents more. */
  readonly wordLogProb: number;
  /** For each word that the word graph has too. Higher suits voices that the phone head knows better than the decoder. */
  readonly agreementLogProb: number;
  /** For a word in the making to turn out longer than it is so far. */
  readonly unfinishedLogProb: number;
  /** However lost the decoder is, a token that the word graph proposes is this likely... */
  readonly proposedLogProb: number;
  /** ...and so is the end of the text. */
  readonly endLogProb: number;
  /** For an utterance that is one digit. The decoder takes a lone word for the "yeah" or "oh" of a conversation. */
  readonly loneDigitLogProb: number;
}

export const REFINEMENT_TUNING: RefinementTuning = {
  maxHypotheses: 3,
  beam: 3,
  sharedWords: 3,
  negligibleBandLogProb: -11,
  ctcWeight: 0.21,
  languageWeight: 0.12,
  wordLogProb: 0.8,
  agreementLogProb: 0.5,
  unfinishedLogProb: -0.8,
  proposedLogProb: -8,
  endLogProb: -12,
  loneDigitLogProb: 2,
};

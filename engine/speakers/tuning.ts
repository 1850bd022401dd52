/** The log-odds against a change of speaker. After a sentence and a pause, there are none. */
export interface ChangeCosts {
  readonly inSentence: number;
  readonly inSentenceAfterPause: number;
  readonly afterSentence: number;
}

/**
 * Voice prints are taken for Gaussian: a print is its speaker's mean, plus what a stretch of speech has of its own,
 * plus noise. Variances are summed over a print's dimensions. All were chosen with `bench/speakers.ts`.
 */
export const SPEAKER_TUNING = {
  /** A print's numbers are far from independent, and count as so many. */
  dimensions: 23,
  /** Of a print of one second. */
  noiseVariance: 0.35,
  stretchVariance: 0.06,
  /** What no amount of speech averages out, as a voice changes with its mood and its place in the room. */
  driftVariance: 0.036,
  /** Of the means of the speakers of one recording, and of any voice at all. */
  speakerVariance: 0.43,
  strangerVariance: 0.46,
  /** Two voices count as one unless the odds against it are greater. */
  newSpeakerLogOdds: 0,
  /** A few odd words are likelier a speaker's who has said much more: so many log-odds for each factor of e. */
  familiarity: 1.6,
  /** Clustering gathers a speaker's oddest stretches. The smaller their share, the further out they lie, however long. */
  leastVariance: { even: 0.05, perImbalance: 0.025 },
  /** Neither of those two grows beyond this, or a question after a lecture would count as the lecturer's. */
  maxWeightRatio: 15,
  /** For live labels. A change to a voice that has not been heard costs more. */
  changeCost: { inSentence: 7, inSentenceAfterPause: 0, afterSentence: 5, toStranger: 1 },
  /** A pause of this length has its full effect, and ends a stretch. */
  pauseSeconds: 0.7,
  stretchSeconds: 3.6,
};

/** For the labels of a whole recording. */
export const MENDING_TUNING = {
  changeCost: { inSentence: 9, inSentenceAfterPause: 4, afterSentence: 5 },
  /** After a pause of this length, anybody may speak next. */
  openingSeconds: 0.5,
  /** What two clusters of one speaker differ by however much they hold, and more if their stretches are a word or two. */
  leastVariance: { always: 0.1, atOneSecond: 0.1 },
  /** So few words are no speaker beside one who says so many. */
  strayWords: 2,
  amongWords: 50,
  /** A logistic regression, from each field of `Contrast` to the log-odds for two speakers. */
  distinctness: { bias: -1.4, logDistance: 6.2, logVariance: -5.4, turnTaking: 12, interrupting: -5.4 },
};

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
  newSpeakerLogOdds: 0.5,
  /** A few odd words are likelier a speaker's who has said much more: so many log-odds for each factor of e. */
  familiarity: 1.6,
  /** Clustering gathers a speaker's oddest stretches. The smaller their share, the further out they lie, however long. */
  leastVariance: { even: 0.05, perImbalance: 0.025 },
  /** Neither of those two grows beyond this, or a question after a lecture would count as the lecturer's. */
  maxWeightRatio: 15,
  /** The log-odds against a change of speaker, and against one to a voice that has not been heard. */
  changeCost: { inSentence: 7, afterSentence: 5, afterPause: 0, toStranger: 1 },
  /** A pause of this length has its full effect, and ends a stretch. */
  pauseSeconds: 0.7,
  stretchSeconds: 3.6,
};

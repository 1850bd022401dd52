import type { ConfidenceWeights } from '../../decoding/confidence.js';

/** Scores are natural logarithms, on the scale of the joint's log-probabilities. Frames are the encoder's, of 80 ms. */
export const TUNING = {
  /** A pass looks this much further ahead than the full overlap. Less is cheaper, and settles worse words. */
  extraLookAheadMs: 1000,
  /** What was heard before a pass counts for at most so many rows in the bands' statistics. */
  rememberedRows: 1000,

  /** How far below the best a hypothesis may fall, how many go on from a frame, and see `stallLogProb`. */
  search: { beam: 5, maxHypotheses: 4, patienceFrames: 6 },
  /** The same where only a restricted session's phrases may be spelled, and where speech has slipped into another language. */
  phraseSearch: { beam: 25, maxHypotheses: 6, patienceFrames: 0 },
  steeredSearch: { beam: 10, maxHypotheses: 8, patienceFrames: 4 },
  /** Durations that are this much less likely than the best are not followed. */
  durationBeam: 2,
  /** Of hypotheses that come to a frame with this many of the same last tokens, only the best goes on. */
  sharedTokens: 3,
  /** For each frame of speech that passes with no token, once the search's patience has run out. Lower drops fewer words. */
  stallLogProb: -0.5,
  /** It is charged for at most so many frames, or a long stretch of music would pay for any word. */
  maxStallFrames: 32,
  /** What a token in the language's script costs, where the joint's favourite is in another. */
  scriptLogProb: -1,

  /** So many frames of speech with no token are searched again, by a predictor that has read nothing. */
  lostFrames: 4,
  /** If that finds nothing in so many, the encoder hears them again by themselves. Fewer do for a window with no word at all. */
  reheardFrames: { gap: 40, window: 8 },
  /** If that finds nothing either, so many words of the lattice in a row stand in, where it gives each this posterior. */
  standIns: { leastWords: 2, leastPosterior: 0.6 },
  /** The mean log-probability that the tokens which that finds must have. */
  leastFoundLogProb: -1.5,

  /** So few words, with less than this log-probability each, may be a noise. See `isNoise`. */
  noise: { maxWords: 3, leastLogProb: -0.3, leastSupport: 0.05 },
  /** A word of so few letters with less confidence than this is more often a breath or a false start than any word. */
  stray: { maxLetters: 4, leastConfidence: 0.3 },

  /** Of the forward pass's phone scores, where the lattice's words compete with the transducer's. */
  phoneWeight: 0.12,
  /** What the lattice's only word must have to be taken: a posterior, and log-odds with all the evidence. */
  leastLonePosterior: 0.4,
  leastLoneLogOdds: 0.8,
  /** The same for a user's word that it has spotted. It counts in favour if the transducer has a word that does not exist. */
  leastSpottedGain: 1.5,
  leastSpottedLogOdds: 3,
  misspelledLogOdds: 3,
  /** Stands for the tokens of a word that came from the lattice. */
  unwrittenLogProb: -0.3,

  /** Of what a word gains over the language model, by a boost or an adaptation, and as one of a restricted session's phrases. */
  boostWeight: 0.8,
  adaptationWeight: 0.4,
  phraseWeight: 0.2,
  /** A token that lies further behind than the beam and this cannot be saved by a user's word. */
  maxTokenGain: 5,

  /** The log-odds of English at a session's start, and after that of the last language found. Others that it has had get half. */
  englishLogOdds: 2,
  stayLogOdds: 5,
  /** For each word that the English lattice has too. */
  agreementLogOdds: 1,
  /** Words with less log-probability each, or with more `driftOf`, are heard again with no left context. */
  doubtfulLogProb: -0.25,
  maxDriftLogOdds: 2,
  /** With the tokens' log-probability, these choose between the two hearings. Without the first, the shorter would win. */
  merit: { perLetter: 0.15, perDrift: -0.5 },
  /** Doubtful words in another language give way to English ones that have this support in the lattice. */
  leastEnglishSupport: 0.5,
  /** A window whose text is so much likelier in another language than in its own is searched again... */
  slipLogOdds: 3,
  /** ...and each word is then charged this share of its own such log-odds, and this much if English does not have it. */
  steeringWeight: 0.7,
  unknownWordLogProb: -3,
  /** The result is taken if it has this share of the letters, or so much more support in the lattice. */
  leastSteeredShare: 0.75,
  leastSteeredSupport: 1.5,
  /** What a word that the lattice is sure of gains there. */
  agreementLogProb: 2,

  /** A stop that the transducer wrote before a pause stands if the trigram finds a sentence this likely to end there. */
  leastSentenceEndLogProb: -5.5,
};

/** They were fitted to the words of the evaluation's sets. */
export const CONFIDENCE_WEIGHTS: Record<'withLattice' | 'alone', ConfidenceWeights> = {
  withLattice: {
    bias: -0.6,
    tokenDoubt: -3,
    phoneDoubt: -0.2,
    rivalSupport: 3.1,
    graphSupport: 1.9,
    isInDictionary: 0.9,
  },
  alone: { bias: 0.1, tokenDoubt: -3.6, rivalSupport: 4 },
};

import type { ConfidenceWeights } from '../../decoding/confidence.js';
import type { OutputTuning } from '../../network/output-layer.js';

/** Scores are natural logarithms, on the scale of the decoder's log-probabilities. */
export interface RescoringTuning extends OutputTuning {
  /** How far below the best a hypothesis may fall. */
  readonly beam: number;
  /** By how much less, where the word graph is sure of the best one's last word. */
  readonly narrowing: number;
  /** Where it is sure of the best one's next word, a rival that lies this far behind that goes no further. */
  readonly outrunMargin: number;
  /** A draft goes on while it has this chance of being right. Lower takes fewer steps, and wastes more rows in them. */
  readonly leastDraftChance: number;
  /** Of hypotheses that end in this many of the same words, only the best goes on. */
  readonly sharedWords: number;
  /** Higher trusts the phones more, and the decoder less. */
  readonly ctcWeight: number;
  /** Of the trigram, which has read far more text than the decoder. */
  readonly languageWeight: number;
  /** For each word. Higher drops fewer words, and invents more. */
  readonly wordLogProb: number;
  /** For a word that the word graph is sure of. Higher suits voices that the phone head knows better than the decoder. */
  readonly agreementLogProb: number;
  /** Other words get a share of that: their posterior to this power. Lower counts the graph's unlikely words for more. */
  readonly agreementPower: number;
  /** For a word in the making to turn out longer than it is so far. Without it, more listed words are missed. */
  readonly unfinishedLogProb: number;
  /** The word graph proposes the words that have this posterior. Lower checks more tokens against the sound. */
  readonly leastProposedPosterior: number;
  /** However lost the decoder is, a token that the word graph proposes is this likely... */
  readonly proposedLogProb: number;
  /** ...and so is the end of the text. */
  readonly endLogProb: number;
  /** A word that was taken whole may be gibberish to the decoder, which then cannot tell that the text ends. */
  readonly endAfterOwnWordLogProb: number;
  /** Of the decoder's own tokens, less likely ones are not tried. */
  readonly leastFavouriteLogProb: number;
  /** In ranking hypotheses that have come unequally far, what each phone that one explains is worth. */
  readonly progressPerPhone: number;
  /** After this many words without a punctuation mark, each further word makes one likelier by so much in a pause. */
  readonly usualClauseWords: number;
  readonly markUrgePerWord: number;
  /** The share of that which is there without any pause. */
  readonly fluentUrgeShare: number;
  /** What it must gain for a word or phrase to be written twice, for a run to get one more copy, and for it to lose one. */
  readonly firstRepeatGain: number;
  readonly furtherRepeatGain: number;
  readonly surplusRepeatGain: number;
  /** A copy that fits this much worse than the phrase itself is not worth aligning the rest of the text for. */
  readonly copyMisfit: number;
  /** A run of one word is heard again, unless each of its words has this confidence. */
  readonly sureRunConfidence: number;
  /** An utterance of one word with less confidence than this is a noise. */
  readonly leastLoneConfidence: number;
  /** The same for a boosted word, whose confidence leaves out that it is expected. */
  readonly leastBoostedLoneConfidence: number;
  /** A pause gets a stop if a sentence is this likely to end there. Lower puts more stops in mid-sentence. */
  readonly leastSentenceEndLogProb: number;
  /** A hotword that is worth trying is at least this likely, however many tokens it has. */
  readonly hotwordLogProb: number;
  /** A hotword seldom gains more than this. One that does is in the word graph, and so is tried anyway. */
  readonly usualHotwordGain: number;
  /** A word that adaptation has made this much likelier is taken for one that the decoder does not know. */
  readonly ownWordGain: number;
  /** Of what a word gains over the trigram: by a boost or an adaptation, and as one of a restricted session's phrases. */
  readonly boostWeight: number;
  readonly phraseWeight: number;
  /** How far a restricted session's phrases may fall short of the best free hypothesis, and still be chosen. */
  readonly phraseMargin: number;
  /** The same for no word at all. Lower takes more noises for a phrase, and fewer clipped words for a noise. */
  readonly silenceMargin: number;
  /** Of the search for phrases by sound alone, and what stands in for the decoder's opinion of their words. */
  readonly phraseBeam: number;
  readonly phraseWordLogProb: number;
  /** Where the decoder finds no phrase: by how much a word the CTC score of one may fall short of the free hypothesis's. */
  readonly misfitPerWord: number;
  /** A phrase's word that the free hypothesis lacks is doubted by its CTC misfit, and so many times its tokens' cost. */
  readonly decoderDoubtWeight: number;
  /** It stands up to this doubt. Higher takes more near misses for a phrase, and turns down fewer true ones. */
  readonly allowedDoubt: number;
  /** More is allowed for each other word of the phrase, and for each further word that differs in the same place. */
  readonly doubtPerOtherWord: number;
  readonly doubtPerFurtherWord: number;
  /** In choosing among short phrases: `ctcWeight`, and what each phone adds to the CTC score, which favours blanks. */
  readonly shortCtcWeight: number;
  readonly phoneReward: number;
  /** The share of the trigram's cost that a short phrase's word gets back, since the decoder has charged it too. */
  readonly rarityWeight: number;
  /** The doubt of a phrase of one word, where the free hypothesis has another. */
  readonly loneWord: {
    /** The decoder may prefer a word that sounds the same, by any amount. */
    readonly maxDecoderDoubt: number;
    readonly ctcWeight: number;
    /** Less for each phone that it has, and more for each of the free hypothesis: "hey" is a poor rival, and "five" a strong one. */
    readonly perOwnPhone: number;
    readonly perFreePhone: number;
    /** It stands up to this doubt, or up to the second where the free hypothesis has no word. */
    readonly allowedDoubt: number;
    readonly allowedDoubtInNoise: number;
  };
}

export const RESCORING_TUNING: RescoringTuning = {
  maxHypotheses: 3,
  beam: 3,
  narrowing: 1.5,
  outrunMargin: 0.5,
  leastDraftChance: 0.6,
  sharedWords: 3,
  negligibleBandLogProb: -11,
  ctcWeight: 0.11,
  languageWeight: 0.06,
  wordLogProb: 0.2,
  agreementLogProb: 0.4,
  agreementPower: 0.25,
  unfinishedLogProb: -0.8,
  leastProposedPosterior: 0.05,
  proposedLogProb: -8,
  endLogProb: -12,
  endAfterOwnWordLogProb: -1,
  leastFavouriteLogProb: -9,
  progressPerPhone: 3,
  usualClauseWords: 8,
  markUrgePerWord: 0.8,
  fluentUrgeShare: 0.25,
  firstRepeatGain: 12,
  furtherRepeatGain: 3,
  surplusRepeatGain: 10,
  copyMisfit: 10,
  sureRunConfidence: 0.8,
  leastLoneConfidence: 0.01,
  leastBoostedLoneConfidence: 0.002,
  leastSentenceEndLogProb: -3.8,
  hotwordLogProb: -6,
  usualHotwordGain: 3,
  ownWordGain: 5,
  boostWeight: 0.55,
  phraseWeight: 0.2,
  phraseMargin: 8,
  silenceMargin: 4,
  phraseBeam: 40,
  phraseWordLogProb: -1,
  misfitPerWord: 5,
  decoderDoubtWeight: 1.5,
  allowedDoubt: 15.4,
  doubtPerOtherWord: 0.6,
  doubtPerFurtherWord: 10,
  shortCtcWeight: 0.2,
  phoneReward: 2.5,
  rarityWeight: 0.5,
  loneWord: {
    maxDecoderDoubt: 9,
    ctcWeight: 0.5,
    perOwnPhone: 1,
    perFreePhone: 0.5,
    allowedDoubt: 10.5,
    allowedDoubtInNoise: 6,
  },
};

export const CONFIDENCE_WEIGHTS: ConfidenceWeights = {
  bias: -0.3,
  tokenDoubt: -1.9,
  phoneDoubt: -0.2,
  neighbourDoubt: -1.2,
  rivalSupport: 2.9,
  graphSupport: 1.7,
  isInDictionary: 0.2,
};

/** Its decoder tells a lone word less well from a noise or a like word, so the same doubt would let more of those pass. */
export function forSmallerNetwork(tuning: RescoringTuning): RescoringTuning {
  return { ...tuning, loneWord: { ...tuning.loneWord, allowedDoubt: 9, allowedDoubtInNoise: 2.5 } };
}

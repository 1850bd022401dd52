import type { Quality } from '../acoustic/acoustic-model.js';
import type { Manifest } from '../model/manifest.js';

/** What a pass adds to the acoustic scores. Like all scores and beams here, they are natural logarithms. */
export interface ScoreWeights {
  /** Higher trusts the language model more, and the sound less. */
  readonly languageWeight: number;
  /** For each word. Lower gives fewer and longer words. */
  readonly wordLogProb: number;
  readonly silenceLogProb: number;
  readonly noiseLogProb: number;
}

/** Wider beams and higher limits make fewer search errors, and cost more time. */
export interface ForwardTuning extends ScoreWeights {
  /** How far below the best of all a hypothesis may fall. */
  readonly beam: number;
  /** How far below the best of its own tree. */
  readonly treeBeam: number;
  /** How far below the best a word may end and still be kept. */
  readonly wordEndBeam: number;
  /** What a path must have to spare to try the next phones: few of them sound as well as the frame's best. */
  readonly phoneEndMargin: number;
  /** The beam tightens until about this many HMMs are active. */
  readonly maxActive: number;
  /** How many word ends a frame keeps for the backward pass. */
  readonly maxWordEnds: number;
  /** How many of those go on into the trees. */
  readonly maxContinuedWordEnds: number;
}

export interface BackwardTuning extends ScoreWeights {
  readonly beam: number;
  /** How far a path's forward and backward scores together may fall short where it crosses a word boundary. */
  readonly wordBoundaryBeam: number;
  /** How fast, a frame, a word end stops being a reason to expect its last phone before the next word. */
  readonly leftContextDecay: number;
  /** How many frames earlier or later than in the forward pass a word may end: at most `MAX_SLACK_FRAMES`. */
  readonly wordEndSlackFrames: number;
  readonly maxActive: number;
}

export interface GraphTuning {
  /** How far below the best a path may score and stay in the word graph. */
  readonly beam: number;
  readonly maxArcsPerSecond: number;
  /** Turns scores into log-probabilities. Lower spreads confidence more evenly. */
  readonly posteriorScale: number;
}

export interface Tuning {
  readonly forward: ForwardTuning;
  readonly backward: BackwardTuning;
  readonly graph: GraphTuning;
}

const SPHINX: Tuning = {
  forward: {
    languageWeight: 8.5,
    wordLogProb: -8,
    silenceLogProb: -8,
    noiseLogProb: -25,
    beam: 140,
    treeBeam: 120,
    wordEndBeam: 90,
    phoneEndMargin: 14,
    maxActive: 2000,
    maxWordEnds: 64,
    maxContinuedWordEnds: 8,
  },
  backward: {
    languageWeight: 10,
    wordLogProb: -8,
    silenceLogProb: -8,
    noiseLogProb: -25,
    beam: 150,
    wordBoundaryBeam: 120,
    leftContextDecay: 1,
    wordEndSlackFrames: 0,
    maxActive: 1000,
  },
  graph: { beam: 60, maxArcsPerSecond: 80, posteriorScale: 0.06 },
};

const CTC_WEIGHTS: ScoreWeights = { languageWeight: 0.9, wordLogProb: 0, silenceLogProb: 0, noiseLogProb: 0 };

const NEURAL: Tuning = {
  forward: {
    ...CTC_WEIGHTS,
    beam: 20,
    treeBeam: 18,
    wordEndBeam: 16,
    phoneEndMargin: 2,
    maxActive: 600,
    maxWordEnds: 64,
    maxContinuedWordEnds: 8,
  },
  backward: {
    ...CTC_WEIGHTS,
    beam: 19,
    wordBoundaryBeam: 17,
    leftContextDecay: 0.2,
    wordEndSlackFrames: 0,
    maxActive: 600,
  },
  graph: { beam: 9, maxArcsPerSecond: 80, posteriorScale: 0.55 },
};

/** The rescoring has the last word, so the graph can be thinner. */
const RESCORED: Tuning = {
  ...NEURAL,
  backward: { ...NEURAL.backward, wordBoundaryBeam: 15, wordEndSlackFrames: 2, maxActive: 400 },
};

/** Tuning is part of a release and not of a bundle, so that old bundles gain from new releases. */
export const TUNINGS: Record<Manifest['family'], Record<Quality, Tuning>> = {
  neural: {
    best: RESCORED,
    balanced: RESCORED,
    fast: NEURAL,
  },
  sphinx: {
    best: SPHINX,
    balanced: SPHINX,
    fast: {
      forward: { ...SPHINX.forward, maxActive: 800, maxWordEnds: 32, maxContinuedWordEnds: 3 },
      backward: { ...SPHINX.backward, wordBoundaryBeam: 100, maxActive: 400 },
      graph: SPHINX.graph,
    },
  },
};

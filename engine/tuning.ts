import type { Manifest } from './model/manifest.js';
import type { Settings } from './settings.js';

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
  /** How far below the best a word may end and still be listed. */
  readonly wordEndBeam: number;
  /** The beam tightens until about this many phones are live. */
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
    languageWeight: 8,
    wordLogProb: -8,
    silenceLogProb: -8,
    noiseLogProb: -25,
    beam: 140,
    treeBeam: 120,
    wordEndBeam: 90,
    maxActive: 1500,
    maxWordEnds: 48,
    maxContinuedWordEnds: 6,
  },
  backward: {
    languageWeight: 9,
    wordLogProb: -8,
    silenceLogProb: -8,
    noiseLogProb: -25,
    beam: 140,
    wordBoundaryBeam: 110,
    leftContextDecay: 1,
    maxActive: 1000,
  },
  graph: { beam: 50, maxArcsPerSecond: 80, posteriorScale: 0.08 },
};

/** Tuning is part of a release and not of a bundle, so that old bundles gain from new releases. */
export const TUNINGS: Record<Manifest['family'], Record<Settings['quality'], Tuning>> = {
  sphinx: {
    best: SPHINX,
    fast: {
      forward: { ...SPHINX.forward, beam: 70, maxActive: 1000, maxWordEnds: 24, maxContinuedWordEnds: 8 },
      backward: { ...SPHINX.backward, beam: 80, wordBoundaryBeam: 60, maxActive: 600 },
      graph: SPHINX.graph,
    },
  },
};

/** Tuning is part of a release and not of a bundle, so that old bundles gain from new releases. */
import type { ScoreWeights, Tuning } from '../search/tuning.js';

export const SPHINX_BEAMS: Tuning = {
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

export const SPHINX_NARROW_BEAMS: Tuning = {
  forward: { ...SPHINX_BEAMS.forward, maxActive: 800, maxWordEnds: 32, maxContinuedWordEnds: 3 },
  backward: { ...SPHINX_BEAMS.backward, wordBoundaryBeam: 100, maxActive: 400 },
  graph: SPHINX_BEAMS.graph,
};

const CTC_WEIGHTS: ScoreWeights = { languageWeight: 0.9, wordLogProb: 0, silenceLogProb: 0, noiseLogProb: 0 };

/** The rescoring draws on the lattice for its words, so it wants many. */
export const RESCORED_CTC_BEAMS: Tuning = {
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
    wordBoundaryBeam: 15,
    leftContextDecay: 0.2,
    wordEndSlackFrames: 2,
    maxActive: 400,
  },
  graph: { beam: 9, maxArcsPerSecond: 80, posteriorScale: 0.55 },
};

export const CTC_BEAMS: Tuning = {
  forward: { ...RESCORED_CTC_BEAMS.forward, wordEndBeam: 14, maxWordEnds: 20, maxContinuedWordEnds: 2 },
  backward: { ...RESCORED_CTC_BEAMS.backward, wordEndSlackFrames: 0, maxActive: 200 },
  graph: { ...RESCORED_CTC_BEAMS.graph, beam: 8, maxArcsPerSecond: 50 },
};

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

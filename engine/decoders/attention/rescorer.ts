import type { WordGraph } from '../../search/graph/word-graph.js';
import type { Writable } from '../../text/itn/forms.js';
import type { Vocabulary } from '../../vocabulary/vocabulary.js';

export interface RescoredWord {
  /** As spoken: lower case, numbers spelled out. */
  readonly word: string;
  /** Where it differs. Of several words that are written as one, the first has it all and the others have ''. */
  readonly written?: string;
  readonly startFrame: number;
  readonly endFrame: number;
  readonly confidence: number;
}

/** What the earlier passes, and the block before, have made of the window. */
export interface GraphSoFar {
  readonly lattice: WordGraph;
  /** Turns the lattice's scores into log-probabilities. */
  readonly posteriorScale: number;
  /** What the last block's rescoring wrote after the prefix. */
  readonly openWords: readonly RescoredWord[];
}

export interface RescoringRequest {
  /** The settled words at the window's start. It must not end between words that are written as one. */
  readonly prefix: readonly RescoredWord[];
  /** Whether the client has it as it is, so that not even a mark can be added. */
  readonly isPrefixFinal?: boolean;
  /** The utterance's words before those. */
  readonly earlier?: readonly RescoredWord[];
  /** If not, the audio stops in mid-speech, and the last word may be cut off. */
  readonly isFinal: boolean;
  /** Without it, the decoder searches by itself. */
  readonly graph?: GraphSoFar;
  readonly vocabulary?: Vocabulary;
}

export interface RescoredHypothesis {
  readonly words: RescoredWord[];
  /** Comparable only with the other hypotheses of the window. */
  readonly logProb: number;
}

/** A last pass over a block, on one worker. It is all that the controller knows of rescoring. */
export interface Rescorer {
  /** The window that this worker's backward pass has just searched, with its context. */
  readonly heard: { readonly startFrame: number; readonly frameCount: number; readonly samples: Float32Array };
  /**
   * Works on that window. Frames are the session's.
   * Returns at least one hypothesis; they differ in their spoken words, start with the prefix, and come best first.
   */
  rescore(request: RescoringRequest): RescoredHypothesis[];
  /** Above 0 if a long pause after these words probably ends their sentence. */
  sentenceEndLogOdds(words: readonly Writable[]): number;
}

import { Layout } from '../memory/layout.js';

/** One session's forward search. A boundary is the instant after that many frames, counted from its start. */
export const ForwardSearch = new Layout({
  /** An `HmmPool`. */
  pool: 'address',
  /** A `WordEndRing`. */
  wordEnds: 'address',
  /** A `Weights` record. */
  weights: 'address',
  /** How far the search has come. */
  boundary: 'i32',
  /** The word end from which the best live hypothesis set out. */
  bestOrigin: 'i32',
  /** The pronunciation that it is in, or `NO_WORD` while that is still open. */
  bestPronunciation: 'i32',
  /** A path that scores less cannot survive this frame in any new phone. In a blank frame hardly any path can. */
  entryThreshold: 'f32',

  beam: 'f32',
  treeBeam: 'f32',
  wordEndBeam: 'f32',
  maxActive: 'i32',
  maxContinuedWordEnds: 'i32',

  /** Counters, over the whole session. */
  treesEntered: 'f64',
  treesRefused: 'f64',
});

/**
 * The likely word ends at each recent boundary: all that the backward pass learns from the forward one.
 * A word end's id is its boundary times `slotCount`, plus its rank there.
 */
export const WordEndRing = new Layout({
  /** A `Boundary` for each of the last `boundaryCount` boundaries. */
  boundaries: 'address',
  /** `slotCount` `WordEnd` records for each of them, best first. */
  slots: 'address',
  boundaryCount: 'i32',
  slotCount: 'i32',
});

export const Boundary = new Layout({
  wordEndCount: 'i32',
  /** What the best score gained in the frame before this boundary. */
  gain: 'f32',
});

export const WordEnd = new Layout({
  pronunciation: 'i32',
  /** The last word so far: its own, or the one before it if it is a filler. */
  history: 'i32',
  /** Relative to the best hypothesis at this boundary, so at most 0. */
  score: 'f32',
  /** The id of the word end before it on its best path. */
  previous: 'i32',
});

import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import type { Settings } from '../settings.js';

/**
 * Gives the address of a frame's scores: a log-likelihood (f32) for each tied state, scaled so that the best
 * is near 0. They last until the next call, and a scorer until the worker makes another.
 */
export type FrameScorer = (frame: number) => Address;

/** One family's way from samples to scores, on one worker. Phones and their topologies are in the bundle. */
export interface AcousticModel {
  /** The frame period. */
  readonly samplesPerFrame: number;
  /** All of the stream's state must live in `arena`. It has to remember the last `frameCount` frames. */
  openStream(arena: Arena, frameCount: number, quality: Settings['quality']): AcousticStream;
}

/** One session's audio. Frames are counted from its start. */
export interface AcousticStream {
  /** Takes the next `samplesPerFrame` samples (f32). */
  push(samples: Address): void;
  /** An utterance starts at this recent frame. Between utterances nothing is scored. */
  begin(frame: number): void;
  /** How far the forward pass may go. It rises a chunk at a time, once a chunk has all the audio that it needs. */
  readonly readyFrames: number;
  /** How far it may go if the utterance ends here. */
  readonly availableFrames: number;
  /** For the frames from `start` up to `end`, rising. The utterance's recent frames may be asked for again. */
  forwardScorer(start: number, end: number): FrameScorer;
  /** For the frames from `end` down to `start`. Unless the utterance ends there, later audio may count as context. */
  backwardScorer(start: number, end: number, endsUtterance: boolean): FrameScorer;
}

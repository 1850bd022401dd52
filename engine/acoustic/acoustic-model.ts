import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import type { SampleRing } from './sample-ring.js';

/**
 * Gives the address of a frame's scores: a log-likelihood (f32) for each tied state, scaled so that the best
 * is near 0. They last until the next call, and a scorer until the worker makes another for the same pass.
 */
export type FrameScorer = (frame: number) => Address;

export const MAX_BATCH_STREAMS = 8;

/** One family's way from samples to scores, on one worker. Phones and their topologies are in the bundle. */
export interface AcousticModel {
  /** The frame period. */
  readonly samplesPerFrame: number;
  /** All of the stream's state must live in `arena`. It has to remember the last `frameCount` frames. */
  openStream(arena: Arena, frameCount: number, audio: SampleRing): AcousticStream;
  /** Does ahead of `forwardScorer` what costs less for several streams at once. It changes no score. */
  scoreTogether?(streams: readonly AcousticStream[]): void;
}

/** One session's audio. Frames are counted from its start. */
export interface AcousticStream {
  /** Takes the `samplesPerFrame` samples (f32) that its `audio` has just taken. */
  push?(samples: Address): void;
  /** An utterance starts at this recent frame. Between utterances nothing is scored. */
  begin(frame: number): void;
  /** How far the forward pass may go. It rises a chunk at a time, once a chunk has all the audio that it needs. */
  readonly readyFrames: number;
  /** How many more frames of audio will make it rise. */
  readonly framesToNextChunk: number;
  /** How far it may go if the utterance ends here. */
  readonly availableFrames: number;
  /** For the frames from `start` up to `end`, rising. The utterance's recent frames may be asked for again. */
  forwardScorer(start: number, end: number): FrameScorer;
  /** For the frames from `end` down to `start`. It copies what it needs at once, so that the stream can move on meanwhile. */
  backwardScorer(start: number, end: number): FrameScorer;
  /** Changes the stream as `backwardScorer` would, where that affects later scores, and copies nothing. */
  passWindow?(start: number, end: number): void;
}

import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';

/**
 * Gives the address of a frame's scores: a log-likelihood (f32) for each tied state, scaled so that the best
 * is near 0. They last until the next call, and a scorer until the worker makes another for the same pass.
 */
export type FrameScorer = (frame: number) => Address;

/** Each spends less CPU time than the one before, and makes more errors. */
export const QUALITIES = ['best', 'balanced', 'fast'] as const;
export type Quality = (typeof QUALITIES)[number];

export const MAX_BATCH_STREAMS = 8;

/** One family's way from samples to scores, on one worker. Phones and their topologies are in the bundle. */
export interface AcousticModel {
  /** The frame period. */
  readonly samplesPerFrame: number;
  /** All of the stream's state must live in `arena`. It has to remember the last `frameCount` frames. */
  openStream(arena: Arena, frameCount: number): AcousticStream;
  /** Does ahead of `forwardScorer` what costs less for several streams at once. It changes no score. */
  scoreTogether?(streams: readonly AcousticStream[]): void;
}

/** One session's audio. Frames are counted from its start. */
export interface AcousticStream {
  /** Takes the next `samplesPerFrame` samples (f32). */
  push(samples: Address): void;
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
  /**
   * For the frames from `end` down to `start`. Unless the utterance ends there, later audio may count as context.
   * It copies what it needs at once and leaves the work for later, so that the stream can move on meanwhile.
   * `quality` may be lower than the stream was opened with. A model that hears whole windows hears `context` first.
   * Where there is none, it may hear silence before a window that `isOpening`.
   */
  backwardScorer(
    start: number,
    end: number,
    endsUtterance: boolean,
    quality: Quality,
    context?: Float32Array,
    isOpening?: boolean,
  ): FrameScorer;
  /** Changes the stream as `backwardScorer` would, where that affects later scores, and copies nothing. */
  passWindow?(start: number, end: number): void;
}

import type { Network } from '../../network/network.js';
import type { Rows } from '../../network/rows.js';

/** A stretch of one session's audio, heard as a whole. */
export interface EncodedWindow {
  /** The one that heard it. */
  readonly network: Network;
  /** Context from before a pause counts as the frames just before the window's own. */
  readonly startFrame: number;
  readonly frameCount: number;
  /** With the silence that was added after them. */
  readonly paddedFrameCount: number;
  /** The last layer's output for each of the padded frames. */
  readonly encoding: Rows;
  /** The CTC scores of each frame. */
  readonly scores: Rows;
}

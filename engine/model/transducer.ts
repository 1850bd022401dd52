/** A Conformer encoder with a token-and-duration transducer, such as Parakeet. Its bundle serves beside a neural model's. */

/** A frame of the encoder has this many rows of features, each of a hop of samples. */
export const HOPS_PER_FRAME = 8;
export const HOP_SAMPLES = 160;
export const ENCODER_FRAME_SAMPLES = HOPS_PER_FRAME * HOP_SAMPLES;

/** The most frames that one pass of the encoder takes of a session, and the most that it sees before them. */
export const MAX_PASS_FRAMES = 256;
export const LEFT_CONTEXT_FRAMES = 128;

/** A bundle has a key for each distance from a query back to a frame, the greatest first, and some to spare for whole tiles. */
export const FARTHEST_DISTANCE = LEFT_CONTEXT_FRAMES + MAX_PASS_FRAMES - 1;
export const DISTANCE_COUNT = FARTHEST_DISTANCE + 1 + MAX_PASS_FRAMES + 16;

/** The joint's outputs are the tokens, the blank, and then the durations. Both runs are padded to whole tiles. */
export interface TransducerConfig {
  readonly melBands: number;
  readonly subsamplingChannels: number;
  readonly width: number;
  readonly attentionHeads: number;
  readonly feedForwardWidth: number;
  readonly layers: number;
  /** Of the depthwise convolution, which is centred. */
  readonly kernelFrames: number;
  /** The joint has the same. */
  readonly predictorWidth: number;
  readonly predictorLayers: number;
  /** The number of the blank, which is also that of the other tokens. */
  readonly blank: number;
  /** In frames. */
  readonly durations: readonly number[];
  readonly maxTokensPerFrame: number;
}

export interface TransducerManifest {
  readonly family: 'transducer';
  readonly name: string;
  readonly transducer: TransducerConfig;
  /** See `Precision`. */
  readonly byteMatrices: readonly string[];
  readonly coarseMatrices: readonly string[];
}

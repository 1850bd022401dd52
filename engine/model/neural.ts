export const SAMPLE_RATE = 16_000;
export const FRAME_SAMPLES = 384;
/** The streaming encoder takes this many frames at once. They fill one tile of its cache. */
export const CHUNK_FRAMES = 8;
/** The blank, which doubles as silence, and the 39 phones of CMUdict. */
export const CLASS_COUNT = 40;
export const BLANK = 0;

/** Comes before the names of the larger network's tensors and sections. */
export const BASE_PREFIX = 'base.';

/** What the larger network has of its own. */
export type NetworkSize = Pick<
  NeuralConfig,
  'width' | 'headSize' | 'feedForwardWidth' | 'encoderLayers' | 'decoderLayers' | 'backwardTaps'
>;

/** What a model's `config.json` may choose. The constants above are the same for all. */
export interface NeuralConfig {
  /** The channels of a frame or a token: `attentionHeads` times `headSize`. */
  readonly width: number;
  readonly attentionHeads: number;
  readonly headSize: number;
  /** The channels of a head that RoPE turns. */
  readonly rotarySize: number;
  readonly rotaryBase: number;
  readonly feedForwardWidth: number;
  readonly encoderLayers: number;
  readonly streamingLayers: number;
  readonly decoderLayers: number;
  /** How far the streaming encoder looks back beyond its chunk. */
  readonly pastFrames: number;
  /** The layers that each pass's phone head listens to, counted from 1. */
  readonly forwardTaps: readonly number[];
  readonly backwardTaps: readonly number[];
  readonly phoneHeadWidth: number;
  readonly phoneHeadHiddenWidth: number;
  readonly phoneHeadKernel: number;
  /** In frames, for each block of a phone head. */
  readonly phoneHeadLookAhead: readonly number[];
  /** These four shape the forward pass's gain control. */
  readonly levelSmoothing: number;
  readonly levelDecay: number;
  readonly levelToVariance: number;
  readonly levelEpsilon: number;
  /** A window with less power than this is not raised to the usual level. Format version 1 has the norms' epsilon. */
  readonly windowLevelEpsilon?: number;
  readonly vocabularySize: number;
  readonly startToken: number;
  readonly endToken: number;
  readonly classes: readonly string[];
  /** A second, larger network for whole windows, which serves `best`. */
  readonly base?: NetworkSize;
}

/** The larger network as if it were the only one, if there is one. */
export function baseConfigOf({ base, ...shared }: NeuralConfig): NeuralConfig | undefined {
  return base && { ...shared, ...base };
}

import { FRAME_REACH } from '../../acoustic/neural/recent-audio.js';
import type { SampleRing } from '../../acoustic/sample-ring.js';
import { NORM_EPSILON } from '../../kernels/network.js';
import type { Address } from '../../memory/heap.js';
import { FRAME_SAMPLES } from '../../model/neural.js';
import { Encoder } from '../../network/encoder.js';
import { AttentionMask, kvCacheBytes } from '../../network/kv-cache.js';
import type { Network } from '../../network/network.js';
import { type HeadHistory, PhoneHead } from '../../network/phone-head.js';
import { Rows } from '../../network/rows.js';
import {
  BANDS_PER_PRODUCT,
  inputsFor,
  PRODUCTS_PER_FRAME,
  SAMPLES_PER_PRODUCT,
  STEM_BATCH,
  Stem,
} from '../../network/stem.js';
import type { EncodedWindow } from './encoded-window.js';
import { MAX_WINDOW_FRAMES } from './frames.js';

/** Silence after the end of the audio: without it, the decoder mishears the end of a tightly cut word. */
export const CLOSING_FRAMES = 4;

/** Silence before sound that starts at once: without it, the decoder skips or mishears the first word. */
const OPENING_SILENCE = new Float32Array(3 * FRAME_SAMPLES);
/** Sound starts at once if its first frames reach this share of the window's level. */
const ABRUPT_START = { frames: 2, level: 0.1 };

/** The window has one gain, so louder context than this, against the window's own sound, would drown a faint voice. */
const MAX_CONTEXT_LEVEL = 2;

const PIECE_FRAMES = { least: 10, most: 84 };

const NO_SAMPLES = new Float32Array();

/** What a window hears around its own frames. */
export interface Surroundings {
  /** Whole frames of other sound, to hear first. */
  readonly context?: Float32Array;
  /** Whether, with no context, to hear silence first if the sound starts at once. */
  readonly isOpening?: boolean;
  /** Frames to hear after them: the audio that follows, or silence where there is none. */
  readonly closingFrames?: number;
}

/** Hears a whole window. Its results stay on the worker until it encodes the next window. */
export class WindowEncoder implements EncodedWindow {
  startFrame = 0;
  frameCount = 0;
  paddedFrameCount = 0;
  readonly encoding: Rows;
  readonly samples: Float32Array;
  private readonly pieceSamples: Float32Array;
  private readonly stem: Stem;
  private readonly products: Rows;
  private readonly encoder: Encoder;
  private readonly mask: AttentionMask;
  private readonly head: PhoneHead;
  private readonly history: HeadHistory;
  private readonly kvCaches: readonly Address[];
  private isEncoded = true;

  constructor(readonly network: Network) {
    const { encoderLayers, backwardTaps } = network.config;
    this.samples = allocateSamples(network, MAX_WINDOW_FRAMES);
    this.pieceSamples = allocateSamples(network, PIECE_FRAMES.most + CLOSING_FRAMES);
    this.stem = new Stem(network);
    this.products = Rows.allocate(
      network.stageMemory(),
      inputsFor(PRODUCTS_PER_FRAME, MAX_WINDOW_FRAMES),
      this.stem.products.width,
    );
    const memory = network.stageMemory();
    this.encoder = new Encoder(
      network,
      {
        name: 'encoder',
        layerCount: encoderLayers,
        tappedLayers: backwardTaps,
        maxFrames: MAX_WINDOW_FRAMES,
      },
      memory,
    );
    this.mask = new AttentionMask(network, MAX_WINDOW_FRAMES);
    this.head = new PhoneHead(network, 'backward_head', MAX_WINDOW_FRAMES);
    this.history = this.head.allocateHistory(network.arena);
    // No layer needs its keys and values again, so all use the same cache.
    this.kvCaches = new Array(encoderLayers).fill(memory.allocate(kvCacheBytes(network, MAX_WINDOW_FRAMES)));
    this.encoding = this.encoder.frames;
  }

  get scores(): Rows {
    return this.head.scores;
  }

  encode(audio: SampleRing, startFrame: number, endFrame: number, surroundings?: Surroundings): void {
    this.read(audio, startFrame, endFrame, surroundings);
    this.finish();
  }

  /** The first half of `encode`, and the only one that needs the session's memory. */
  read(audio: SampleRing, startFrame: number, endFrame: number, surroundings: Surroundings = {}): void {
    const { context: given = NO_SAMPLES, isOpening = false, closingFrames = 0 } = surroundings;
    const needsSilence = isOpening && given.length === 0 && this.startsAbruptly(audio, startFrame, endFrame);
    const context = needsSilence ? OPENING_SILENCE : given;
    const firstFrame = startFrame - context.length / FRAME_SAMPLES;
    const count = endFrame + closingFrames - firstFrame;
    if (count < 1 || count > MAX_WINDOW_FRAMES) {
      throw new RangeError(`A window must have from 1 to ${MAX_WINDOW_FRAMES} frames, not ${count}.`);
    }
    this.startFrame = firstFrame;
    this.frameCount = endFrame - firstFrame;
    this.paddedFrameCount = count;
    const own = this.samples.subarray(context.length, (count + FRAME_REACH) * FRAME_SAMPLES);
    audio.read(startFrame * FRAME_SAMPLES, own.length, own);
    const gain = context.length > 0 ? Math.min(1, (MAX_CONTEXT_LEVEL * levelOf(own)) / levelOf(context)) : 1;
    for (let index = 0; index < context.length; index++) this.samples[index] = gain * context[index];
    this.isEncoded = false;
  }

  finish(): void {
    if (this.isEncoded) return;
    this.isEncoded = true;
    this.hear(this.samples, this.paddedFrameCount);
  }

  /** The phones' scores, for the backward pass. */
  scoresOf(frame: number): Address {
    this.finish();
    return this.scores.at(frame - this.startFrame);
  }

  /**
   * Hears a part of the window by itself, unless it is too short to hold a word, or too long.
   * The result takes the place of the window's `encoding` and `scores`.
   */
  encodePiece(from: number, to: number): EncodedWindow | undefined {
    const { network, encoding, pieceSamples: samples } = this;
    const startFrame = Math.max(from, this.startFrame);
    const frameCount = Math.min(to, this.startFrame + this.frameCount) - startFrame;
    if (frameCount < PIECE_FRAMES.least || frameCount > PIECE_FRAMES.most) return undefined;
    const paddedFrameCount = frameCount + CLOSING_FRAMES;
    const first = (startFrame - this.startFrame) * FRAME_SAMPLES;
    samples.fill(0).set(this.samples.subarray(first, first + frameCount * FRAME_SAMPLES));
    this.hear(samples, paddedFrameCount);
    const { scores } = this.head;
    return { network, startFrame, frameCount, paddedFrameCount, encoding, scores };
  }

  private startsAbruptly(audio: SampleRing, startFrame: number, endFrame: number): boolean {
    const own = this.samples.subarray(0, (endFrame - startFrame) * FRAME_SAMPLES);
    audio.read(startFrame * FRAME_SAMPLES, own.length, own);
    return levelOf(own.subarray(0, ABRUPT_START.frames * FRAME_SAMPLES)) > ABRUPT_START.level * levelOf(own);
  }

  private hear(samples: Float32Array, count: number): void {
    const { mask, kvCaches } = this;
    const { windowLevelEpsilon = NORM_EPSILON } = this.network.config;
    this.writeInput(count, 1 / Math.sqrt(this.makeProducts(samples, count) + windowLevelEpsilon));
    mask.showAll(count);
    this.encoder.encode([{ count, mask, kvCaches, firstSlot: 0, firstPosition: 0 }]);
    this.head.score(this.encoder.taps.address, count, this.history, { isFirst: true, isLast: true });
  }

  /** Returns the mean power of the bands under them. */
  private makeProducts(samples: Float32Array, frameCount: number): number {
    const { stem } = this;
    const productCount = inputsFor(PRODUCTS_PER_FRAME, frameCount);
    let total = 0;
    for (let first = 0; first < productCount; first += STEM_BATCH) {
      const count = Math.min(STEM_BATCH, productCount - first);
      const firstSample = first * SAMPLES_PER_PRODUCT.stride;
      stem.samples.set(samples.subarray(firstSample, firstSample + inputsFor(SAMPLES_PER_PRODUCT, count) + 1));
      stem.filter(count);
      this.products.copyFrom(stem.products.address, first, count);
      // The bands that this batch shares with the next count there.
      const isLast = first + count === productCount;
      const bandCount = isLast ? inputsFor(BANDS_PER_PRODUCT, count) : count * BANDS_PER_PRODUCT.stride;
      for (let band = 0; band < bandCount; band++) total += stem.bandPowers[band];
    }
    return total / inputsFor(BANDS_PER_PRODUCT, productCount);
  }

  private writeInput(frameCount: number, gain: number): void {
    const { stem } = this;
    for (let first = 0; first < frameCount; first += STEM_BATCH) {
      const count = Math.min(STEM_BATCH, frameCount - first);
      for (let row = 0; row < inputsFor(PRODUCTS_PER_FRAME, count); row++) {
        stem.setProduct(row, this.products.at(first * PRODUCTS_PER_FRAME.stride + row), gain);
      }
      stem.writeFrames(count, this.encoder.frames.at(first));
    }
  }
}

function allocateSamples(network: Network, frameCount: number): Float32Array {
  const rows = frameCount + FRAME_REACH;
  return network.arena.heap.floats(network.rows(rows, FRAME_SAMPLES).address, rows * FRAME_SAMPLES);
}

/** The RMS of the loudest frame, without any DC offset. Unlike a mean, it does not depend on the share of silence. */
function levelOf(samples: Float32Array): number {
  let peak = Number.MIN_VALUE;
  for (let first = 0; first < samples.length; first += FRAME_SAMPLES) {
    let [sum, squares] = [0, 0];
    for (let index = first; index < first + FRAME_SAMPLES; index++) {
      sum += samples[index];
      squares += samples[index] ** 2;
    }
    peak = Math.max(peak, squares - sum ** 2 / FRAME_SAMPLES);
  }
  return Math.sqrt(peak);
}

import type { Arena } from '../../memory/arena.js';
import type { Address } from '../../memory/heap.js';
import { Layout, type View } from '../../memory/layout.js';
import { cacheBytes } from './attention.js';
import { CHUNK_FRAMES } from './config.js';
import { Encoder } from './encoder.js';
import type { Network } from './network.js';
import { type HeadHistory, PhoneHead } from './phone-head.js';
import type { RecentAudio } from './recent-audio.js';
import { inputsFor, PRODUCTS_PER_FRAME, type Stem } from './stem.js';

/** A gain control that rises with the sound at once, and falls slowly. */
const Level = new Layout({ smoothed: 'f64', peak: 'f64' });

/** What a stream carries from one chunk to the next. An utterance's first chunk reads none of it. */
export interface ChunkMemory {
  readonly level: View<typeof Level>;
  /** For each layer, a ring with the keys and values of the chunk and its past. */
  readonly caches: readonly Address[];
  readonly history: HeadHistory;
}

export interface Chunk {
  readonly startFrame: number;
  /** The frames since the utterance began. */
  readonly position: number;
  /** Only the last chunk may be short. */
  readonly frameCount: number;
  readonly isLast: boolean;
}

/** The forward pass's network, which hears a chunk at a time. */
export class ChunkEncoder {
  readonly head: PhoneHead;
  private readonly encoder: Encoder;
  private readonly slotCount: number;

  constructor(
    private readonly network: Network,
    private readonly stem: Stem,
  ) {
    const { streamingLayers, forwardTaps, pastFrames } = network.config;
    this.slotCount = pastFrames + CHUNK_FRAMES;
    this.encoder = new Encoder(network, {
      name: 'streaming_encoder',
      layerCount: streamingLayers,
      tappedLayers: forwardTaps,
      maxFrames: CHUNK_FRAMES,
      maxSlots: this.slotCount,
    });
    this.head = new PhoneHead(network, 'forward_head', CHUNK_FRAMES);
  }

  allocateMemory(arena: Arena): ChunkMemory {
    const { streamingLayers } = this.network.config;
    return {
      level: arena.record(Level),
      caches: Array.from({ length: streamingLayers }, () => arena.allocate(cacheBytes(this.slotCount))),
      history: this.head.allocateHistory(arena),
    };
  }

  /** Returns how many rows of `head.scores` the chunk completes. */
  encode(audio: RecentAudio, chunk: Chunk, { level, caches, history }: ChunkMemory): number {
    const { encoder, slotCount } = this;
    const { position, frameCount, isLast } = chunk;
    const slot = position % slotCount;
    this.writeInput(audio, chunk, level);
    encoder.sight.showFirst(Math.min(position + CHUNK_FRAMES, slotCount));
    encoder.sight.mask.fill(0, slot + frameCount, slot + CHUNK_FRAMES);
    encoder.encode(frameCount, position, caches, slot);
    return this.head.score(encoder.taps.address, frameCount, history, { isFirst: position === 0, isLast });
  }

  private writeInput(
    audio: RecentAudio,
    { startFrame, position, frameCount }: Chunk,
    level: ChunkMemory['level'],
  ): void {
    const { levelSmoothing, levelDecay, levelToVariance, levelEpsilon } = this.network.config;
    const firstProduct = startFrame * PRODUCTS_PER_FRAME.stride;
    audio.prepare(startFrame + frameCount);
    if (position === 0) level.smoothed = level.peak = 0;
    for (let row = 0; row < inputsFor(PRODUCTS_PER_FRAME, frameCount); row++) {
      // A chunk's first product was the last of the chunk before, and is in the level already.
      if (row > 0 || position === 0) {
        level.smoothed += levelSmoothing * (audio.meanSquare(firstProduct + row, 1) - level.smoothed);
        level.peak = Math.max(level.smoothed, levelDecay * level.peak);
      }
      const gain = 1 / Math.sqrt(levelToVariance * level.peak + levelEpsilon);
      this.stem.setProduct(row, audio.product(firstProduct + row), 0, gain);
    }
    this.stem.writeFrames(frameCount, this.encoder.frames.address);
  }
}

import { BLOCK_ROWS, TILE_OUTPUTS } from '../kernels/network.js';
import type { Address } from '../memory/heap.js';
import { alignUp } from '../memory/layout.js';
import { type AttentionBatch, allocateBatch, SelfAttention } from './attention.js';
import { allocateFeedForward, FeedForward } from './feed-forward.js';
import { AttentionMask, kvCacheBytes, VISIBLE } from './kv-cache.js';
import type { Network } from './network.js';
import type { Rows } from './rows.js';
import type { MatrixView } from './weights.js';

/** The most tokens in one step. */
export const MAX_BATCH = BLOCK_ROWS;
/** The decoder has learnt from recordings of up to 30 s, and loses its place in longer ones. This is 24 s and some padding. */
export const MAX_AUDIO_FRAMES = 1008;
/** The most tokens in one search: about ten times those of the longest text. */
export const MAX_SLOTS = 1536;
/** Comes before the first token. */
export const NO_SLOT = -1;

export interface DecoderInput {
  readonly token: number;
  /** The slot of the token before it, from an earlier step or from earlier in this one. */
  readonly parent: number;
}

interface Layer {
  readonly attention: SelfAttention;
  readonly crossNormWeights: Address;
  readonly crossQuery: MatrixView;
  readonly crossKeyValue: MatrixView;
  readonly crossOutput: MatrixView;
  readonly audioKvCache: Address;
  readonly feedForward: FeedForward;
}

/**
 * The attention decoder. The tokens of all hypotheses form a tree in one KV cache, where each sees only its ancestors,
 * so a hypothesis forks without a copy and a step takes a beam as readily as a run of forced tokens.
 */
export class Decoder {
  readonly embedding: MatrixView;
  /** A row for each input of the last step, ready for the output layer. */
  readonly outputs: Rows;
  private readonly layers: readonly Layer[];
  private readonly audioNormWeights: Address;
  private readonly normWeights: Address;
  private readonly tokenMask: AttentionMask;
  private readonly tokenKvCaches: readonly Address[];
  private readonly audioMask: AttentionMask;
  private readonly batch: AttentionBatch;
  private readonly x: Rows;
  private readonly parents = new Int32Array(MAX_SLOTS);
  private usedSlots = 0;

  constructor(private readonly network: Network) {
    const { config } = network;
    const { width } = config;
    const memory = network.stageMemory();
    const scratch = allocateFeedForward(network, width, 2 * config.feedForwardWidth);
    this.batch = allocateBatch(network, MAX_BATCH);
    this.tokenMask = new AttentionMask(network, MAX_SLOTS, MAX_BATCH);
    this.tokenKvCaches = Array.from({ length: config.decoderLayers }, () =>
      memory.allocate(kvCacheBytes(network, MAX_SLOTS)),
    );
    this.audioMask = new AttentionMask(network, MAX_AUDIO_FRAMES);
    this.layers = Array.from({ length: config.decoderLayers }, (_, index) => {
      const name = `decoder.layers.${index}`;
      return {
        attention: new SelfAttention(network, name, this.batch),
        crossNormWeights: network.vector(`${name}.cross_attention_norm.weight`),
        crossQuery: network.matrix(`${name}.cross_attention.query`),
        crossKeyValue: network.matrix(`${name}.cross_attention.key_value`),
        crossOutput: network.matrix(`${name}.cross_attention.output`),
        audioKvCache: memory.allocate(kvCacheBytes(network, MAX_AUDIO_FRAMES)),
        feedForward: new FeedForward(network, name, 'feed_forward_norm', scratch),
      };
    });
    this.embedding = network.matrix('decoder.embedding');
    this.audioNormWeights = network.vector('decoder.audio_norm.weight');
    this.normWeights = network.vector('decoder.norm.weight');
    this.x = network.rows(MAX_BATCH, width);
    this.outputs = network.rows(MAX_BATCH, width);
  }

  get freeSlots(): number {
    return this.tokenMask.attention.capacity - this.usedSlots;
  }

  /** The next step's inputs get the slots from this one on. */
  get nextSlot(): number {
    return this.usedSlots;
  }

  /** Forgets all tokens, makes room for `wantedSlots` if it can, and fills the cross-attention's KV cache. */
  start(encoding: Rows, frameCount: number, wantedSlots: number): void {
    const { network, audioMask } = this;
    const { inputs, projections } = this.batch;
    this.usedSlots = 0;
    this.tokenMask.attention.capacity = Math.min(MAX_SLOTS, alignUp(wantedSlots, TILE_OUTPUTS));
    audioMask.showAll(frameCount);
    for (let first = 0; first < frameCount; first += MAX_BATCH) {
      const count = Math.min(MAX_BATCH, frameCount - first);
      network.normalize(encoding.at(first), count, this.audioNormWeights, inputs);
      for (const { crossKeyValue, audioKvCache } of this.layers) {
        const attention = audioMask.of(audioKvCache);
        network.multiply(crossKeyValue, inputs.address, count, projections.address);
        network.kernels.writeKvCache(
          network.workspace,
          attention,
          first,
          projections.address,
          crossKeyValue.outputs,
          count,
        );
      }
    }
  }

  step(inputs: readonly DecoderInput[]): void {
    const { network, x } = this;
    const count = inputs.length;
    if (count > Math.min(MAX_BATCH, this.freeSlots))
      throw new RangeError(`The decoder has no room for ${count} tokens.`);
    const firstSlot = this.usedSlots;
    this.usedSlots += count;
    this.tokenMask.attention.slotCount = alignUp(this.usedSlots, TILE_OUTPUTS);
    for (const [row, { token, parent }] of inputs.entries()) {
      this.parents[firstSlot + row] = parent;
      this.locate(row, firstSlot + row);
      network.kernels.readWeights(this.embedding.address, token, x.at(row));
    }
    const runs = [{ count, mask: this.tokenMask, kvCaches: this.tokenKvCaches, firstSlot }];
    for (const [index, layer] of this.layers.entries()) {
      layer.attention.addTo(x.address, count, runs, index);
      this.addAudio(layer, count);
      layer.feedForward.addTo(x.address, count);
    }
    network.normalize(x.address, count, this.normWeights, this.outputs);
  }

  /** Shows a row its ancestors, whose number is its position. */
  private locate(row: number, slot: number): void {
    const mask = this.tokenMask;
    const first = row * mask.maxSlots;
    mask.cells.fill(0, first, first + mask.attention.slotCount);
    let position = -1;
    for (let seen = slot; seen !== NO_SLOT; seen = this.parents[seen], position++) mask.cells[first + seen] = VISIBLE;
    this.batch.rope.set(row, position);
  }

  private addAudio(layer: Layer, count: number): void {
    const { network, x } = this;
    const { inputs, projections } = this.batch;
    const { width } = x;
    const attention = this.audioMask.of(layer.audioKvCache);
    network.normalize(x.address, count, layer.crossNormWeights, inputs);
    network.multiply(layer.crossQuery, inputs.address, count, projections.address);
    network.kernels.attend(network.workspace, attention, projections.address, width, count, inputs.address);
    network.multiply(layer.crossOutput, inputs.address, count, projections.address);
    network.kernels.add(x.address, projections.address, count * width);
  }
}

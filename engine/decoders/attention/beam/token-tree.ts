import { type Decoder, type DecoderInput, MAX_BATCH, MAX_SLOTS, NO_SLOT } from '../../../network/decoder.js';
import type { Network } from '../../../network/network.js';
import { OutputLayer, type OutputTuning, type Prediction } from '../../../network/output-layer.js';
import type { Rows } from '../../../network/rows.js';

/** What the decoder has done so far, in all searches. */
export interface DecoderWork {
  steps: number;
  rows: number;
}

/**
 * The tokens that the decoder has read in one search, and its output after each. A step costs far more than a row
 * in it, so each step reads a draft too, and a hypothesis that follows the draft needs no further step.
 */
export class TokenTree {
  private readonly slots = new Map<number, number>();
  private readonly outputsBySlot: Rows;
  private readonly outputsOfBeam: Rows;
  private readonly outputLayer: OutputLayer;
  /** They have their slots, and wait for the next step. */
  private queue: DecoderInput[] = [];

  constructor(
    network: Network,
    private readonly decoder: Decoder,
    tuning: OutputTuning,
    private readonly work: DecoderWork,
  ) {
    const { embedding, outputs } = decoder;
    this.outputsBySlot = network.rows(MAX_SLOTS, outputs.width);
    this.outputsOfBeam = network.rows(tuning.maxHypotheses, outputs.width);
    this.outputLayer = new OutputLayer(network, { embedding, outputs: this.outputsOfBeam }, tuning);
  }

  get freeSlots(): number {
    return this.decoder.freeSlots - this.queue.length;
  }

  /** See `Decoder.start`. */
  start(encoding: Rows, frameCount: number, wantedSlots: number): void {
    this.slots.clear();
    this.queue = [];
    this.decoder.start(encoding, frameCount, wantedSlots);
  }

  has({ token, parent }: DecoderInput): boolean {
    return this.slots.has(keyOf(token, parent));
  }

  /** Adds those of a run of tokens that are new, and returns the slot of the last. */
  add(tokens: readonly number[], parent = NO_SLOT): number {
    return tokens.reduce((before, token) => {
      const key = keyOf(token, before);
      const slot = this.slots.get(key) ?? this.decoder.nextSlot + this.queue.push({ token, parent: before }) - 1;
      this.slots.set(key, slot);
      return slot;
    }, parent);
  }

  /** What the decoder expects after each of the slots. See `OutputLayer.predict`. */
  predict(slots: readonly number[], deficits: readonly number[]): Prediction[] {
    const { decoder, outputsBySlot } = this;
    while (this.queue.length > 0) {
      const inputs = this.queue.splice(0, MAX_BATCH);
      decoder.step(inputs);
      this.work.steps++;
      this.work.rows += inputs.length;
      outputsBySlot.copyFrom(decoder.outputs.address, decoder.nextSlot - inputs.length, inputs.length);
    }
    for (const [row, slot] of slots.entries()) this.outputsOfBeam.copyFrom(outputsBySlot.at(slot), row, 1);
    return this.outputLayer.predict(0, slots.length, deficits);
  }
}

function keyOf(token: number, parent: number): number {
  return token * (MAX_SLOTS + 1) + parent - NO_SLOT;
}

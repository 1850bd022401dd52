import { Attention, TILE_OUTPUTS } from '../kernels/network.js';
import type { Address } from '../memory/heap.js';
import { alignUp, type View } from '../memory/layout.js';
import type { Network } from './network.js';

/** The value of a slot in a mask; 0 hides it. */
export const VISIBLE = -1;

export function kvCacheBytes({ heads }: Pick<Network, 'heads'>, slots: number): number {
  return alignUp(slots, TILE_OUTPUTS) * heads.count * heads.bytesPerSlot;
}

/** Which slots of a KV cache each query of a batch sees. */
export class AttentionMask {
  readonly attention: View<typeof Attention>;
  /** A row for each query, or one for all. */
  readonly cells: Int32Array;

  constructor(
    network: Pick<Network, 'arena' | 'heads'>,
    readonly maxSlots: number,
    maskRows = 1,
  ) {
    this.cells = network.arena.integers(maskRows * maxSlots);
    this.attention = network.arena.record(Attention, {
      heads: network.heads.address,
      capacity: maxSlots,
      mask: this.cells.byteOffset,
      maskRowBytes: maskRows > 1 ? maxSlots * Int32Array.BYTES_PER_ELEMENT : 0,
    });
  }

  /** All queries see the first `slots`. */
  showFirst(slots: number): void {
    this.attention.slotCount = alignUp(slots, TILE_OUTPUTS);
    this.cells.fill(VISIBLE, 0, slots).fill(0, slots, this.attention.slotCount);
  }

  /** Like `showFirst`, for a cache that is filled once: no larger than it must be, it touches the least memory. */
  showAll(slots: number): void {
    this.showFirst(slots);
    this.attention.capacity = this.attention.slotCount;
  }

  /** The `Attention` record for `cache`, until the next call. */
  of(cache: Address): Address {
    this.attention.cache = cache;
    return this.attention.address;
  }
}

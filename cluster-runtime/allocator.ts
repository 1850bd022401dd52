import { ARENA_ALIGNMENT, type Region } from '../engine/memory/arena.js';
import { alignUp } from '../engine/memory/layout.js';

/** Shares out the shared memory. Only the gateway's thread uses it, so it needs no lock. */
export class Allocator {
  /** By address, and never touching. */
  private readonly free: Region[];

  constructor(region: Region) {
    this.free = [region];
  }

  get freeBytes(): number {
    return this.free.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  /** Takes the lowest region that fits, so that memory which is already resident is used again first. */
  allocate(wantedBytes: number): Region | undefined {
    const bytes = alignUp(wantedBytes, ARENA_ALIGNMENT);
    const index = this.free.findIndex((region) => region.bytes >= bytes);
    if (index < 0) return undefined;
    const { address, bytes: available } = this.free[index];
    if (available === bytes) this.free.splice(index, 1);
    else this.free[index] = { address: address + bytes, bytes: available - bytes };
    return { address, bytes };
  }

  release(region: Region): void {
    const before = this.free.findLast(({ address, bytes }) => address + bytes === region.address);
    const after = this.free.find(({ address }) => address === region.address + region.bytes);
    const merged = {
      address: (before ?? region).address,
      bytes: (before?.bytes ?? 0) + region.bytes + (after?.bytes ?? 0),
    };
    const others = this.free.filter((other) => other !== before && other !== after);
    this.free.splice(0, this.free.length, ...[...others, merged].sort((a, b) => a.address - b.address));
  }
}

import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Allocator } from '../../cluster-runtime/allocator.js';
import type { Region } from '../../engine/memory/arena.js';

const WHOLE = { address: 640, bytes: 64_000 };

it('never gives a byte out twice, and is whole again once all is released', () => {
  const step = fc.record({ bytes: fc.integer({ min: 1, max: 9000 }), releases: fc.option(fc.nat(), { freq: 2 }) });
  fc.assert(
    fc.property(fc.array(step, { minLength: 30, maxLength: 80 }), (steps) => {
      const allocator = new Allocator(WHOLE);
      const held: Region[] = [];
      for (const { bytes, releases } of steps) {
        if (releases !== null && held.length > 0) allocator.release(held.splice(releases % held.length, 1)[0]);
        const region = allocator.allocate(bytes);
        if (!region) continue;
        const end = region.address + bytes;
        expect(region.address % 64).toBe(0);
        expect(region.address >= WHOLE.address && end <= WHOLE.address + WHOLE.bytes).toBe(true);
        expect(held.filter((other) => other.address < end && region.address < other.address + other.bytes)).toEqual([]);
        held.push(region);
      }
      for (const region of held) allocator.release(region);
      expect(allocator.allocate(WHOLE.bytes)).toEqual(WHOLE);
      expect(allocator.allocate(1)).toBeUndefined();
    }),
    { seed: 1, numRuns: 100 },
  );
});

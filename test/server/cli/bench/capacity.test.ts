import fc from 'fast-check';
import { expect, it } from 'vitest';
import { bestOf, MAX_STREAMS, searchCapacity } from '../../../../server/cli/bench/capacity.js';

function search(capacity: number, first: number, streamsPerCore?: number) {
  const server = streamsPerCore ? { streamsPerCore } : null;
  return searchCapacity(first, 2, async (streams) => ({ streams, holdsBudget: streams <= capacity, server }));
}

it('finds any capacity to within 5%, however wrong the estimate, and tries no load twice', async () => {
  const estimate = fc.option(fc.integer({ min: 1, max: 300 }), { nil: undefined });
  const property = fc.asyncProperty(
    fc.nat(500),
    fc.integer({ min: 1, max: 200 }),
    estimate,
    async (capacity, ...rest) => {
      const probes = await search(capacity, ...rest);
      const found = bestOf(probes)?.streams ?? 0;
      expect(found).toBeLessThanOrEqual(capacity);
      expect(1.05 * found).toBeGreaterThanOrEqual(capacity);
      expect(new Set(probes.map(({ streams }) => streams)).size).toBe(probes.length);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

it.each([60, 66, 72, 78])('needs at most six probes for %i streams when the CPU time allows 80', async (capacity) => {
  expect((await search(capacity, 8, 40)).length).toBeLessThanOrEqual(6);
});

it('doubles where the CPU time is unknown', async () => {
  expect((await search(20, 8)).map(({ streams }) => streams)).toEqual([8, 16, 32, 24, 20, 22, 21]);
});

it('ends on a server that never fails', async () => {
  expect(bestOf(await search(Infinity, 8))?.streams).toBe(MAX_STREAMS);
});

import { expect, it } from 'vitest';
import { Costs } from '../../cluster-runtime/capacity/costs.js';
import { Demand } from '../../cluster-runtime/capacity/demand.js';
import { QUALITY_TABLE } from '../../engine/decoders/qualities.js';

function streams(count: number) {
  const costs = new Costs(QUALITY_TABLE.neural);
  costs.estimateFrom('best', 0.05);
  return Array.from({ length: count }, () => new Demand(costs, 'best', 0));
}

/** A quarter of the cost goes to the chunks, and the rest to a block every 3 s. */
function speak(demands: Demand[], from: number, to: number, cost: number): void {
  for (let now = from + 200; now <= to; now += 200) {
    for (const demand of demands) {
      demand.addChunks(50 * cost, 200, true, now);
      if (now % 3000 === 0) demand.addBlock(2250 * cost, now);
    }
  }
}

it('does not take speech for cheap before its first block', () => {
  const demands = streams(30);
  speak(demands, 0, 2800, 0.05);
  expect(demands[0].at(2800)).toBeCloseTo(0.05, 4);
});

it('follows a host that slows down, and forgets that once its streams have gone', () => {
  const demands = streams(20);
  speak(demands, 0, 15_000, 0.1);
  expect(demands[0].at(15_000)).toBeCloseTo(0.1, 2);
  expect(demands[0].at(60_000)).toBeCloseTo(0.05, 2);
});

it('counts a silent or muted stream for little, until it speaks', () => {
  const [silent, muted] = streams(2);
  for (let now = 500; now <= 60_000; now += 500) silent.addChunks(1, 500, false, now);
  muted.rest(60_000);
  expect(Math.max(silent.at(60_000), muted.at(60_000))).toBeLessThan(0.005);
  speak([silent], 60_000, 105_000, 0.05);
  expect(silent.at(105_000)).toBeGreaterThan(0.045);
});

import { expect, it } from 'vitest';
import { Costs } from '../../cluster-runtime/capacity/costs.js';
import { Demand } from '../../cluster-runtime/capacity/demand.js';

const ROW = { relativeCost: 1 };

/** What speech is taken to cost, from an estimate of 0.05, after many streams whose blocks cost these in turn. */
function costAfter(blockCosts: number[], blocksPerStream: number) {
  const costs = new Costs({ best: ROW, balanced: ROW, fast: ROW });
  costs.estimateFrom('best', 0.05);
  let now = 0;
  for (let stream = 0; stream < 200; stream++) {
    const demand = new Demand(costs, 'best', now);
    for (let block = 0; block < blocksPerStream; block++, now += 100) {
      demand.addChunks(0, 3000, true, now);
      demand.addBlock(3000 * blockCosts[(stream + block) % blockCosts.length], now);
    }
  }
  return costs.speech.best.costAt(now);
}

it('does not take young streams for cheap, but believes older ones', () => {
  expect(costAfter([0.02], 1)).toBeCloseTo(0.05, 3);
  expect(costAfter([0.02], 20)).toBeLessThan(0.03);
});

it('does not let the dearest of many short streams set the cost', () => {
  expect(costAfter([0.05, 0.15], 1)).toBeCloseTo(0.1, 1.8);
});

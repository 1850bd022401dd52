import { describe, expect, it } from 'vitest';
import { Load, STEPS } from '../../cluster-runtime/scheduling/load.js';
import { Backlog } from '../../cluster-runtime/session/backlog.js';
import { DEFAULT_SETTINGS } from '../../engine/controller/settings.js';

describe('the load', () => {
  /** The steps that it goes through while a job starts every 100 ms. */
  function run(load: Load, from: number, to: number, waitMsAt: (now: number) => number): string[] {
    const steps = new Set<string>();
    for (let now = from; now < to; now += 100) {
      load.liveJobStarted(waitMsAt(now), now);
      steps.add(STEPS[load.stepAt(now)]);
    }
    return [...steps];
  }

  it('gives things up in order while jobs are late, and takes them back', () => {
    const load = new Load(2);
    expect(run(load, 0, 10_000, (now) => 400 + now / 4)).toEqual(STEPS);
    expect(run(load, 10_000, 16_000, () => 0)).toEqual(['newest streams', 'provisional words', 'nothing']);
  });

  it('refuses nobody for a delay of under a second, and closes nobody for one of under two', () => {
    expect(run(new Load(2), 0, 30_000, () => 900)).toEqual(STEPS.slice(0, 2));
    expect(run(new Load(2), 0, 30_000, () => 1900)).toEqual(STEPS.slice(0, -1));
  });

  it('gives up nothing for a burst, or while it is catching up', () => {
    expect(run(new Load(2), 0, 10_000, (now) => (now % 2000 < 1000 ? 900 : 0))).toEqual(['nothing']);
    expect(run(new Load(2), 0, 5000, (now) => 3000 - now / 2)).toEqual(['nothing']);
  });
});

it('hands out a backlog in order, and never across an ending or a change of settings', () => {
  const [backlog, buffer, other] = [new Backlog(), new Float32Array(4), { ...DEFAULT_SETTINGS }];
  backlog.addSamples(Float32Array.of(1, 2, 3, 4, 5), DEFAULT_SETTINGS, 10);
  backlog.addSamples(Float32Array.of(6), other, 20);
  backlog.addEnding('flush', other, 30);
  const take = () => {
    const { sampleCount, ending } = backlog.peek(buffer);
    return [[...buffer.subarray(0, sampleCount)], ending, backlog.drop(sampleCount, ending !== undefined)];
  };
  expect([take(), take(), take()]).toEqual([
    [[1, 2, 3, 4], undefined, 10],
    [[5], undefined, 10],
    [[6], 'flush', 30],
  ]);
});

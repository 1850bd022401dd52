import { expect, it } from 'vitest';
import { benchmark } from './accuracy-benchmark.js';

it('scores the sets in a folder, and writes what each recording gave', async () => {
  const { stdout, results } = await benchmark('test/fixtures', '--sets', 'speech', '--every', '5', '--rounds', '2');
  const [{ recordings, errorPercent, cpuSeconds }] = results;
  expect(stdout).toMatch(new RegExp(`speech .*neural, best +. +26 . +${errorPercent.toFixed(2)}%`, 's'));
  expect(recordings.map(({ id }) => id)).toEqual(['austen-0870', 'go-forward']);
  expect(recordings[1].words?.[1]).toMatchObject({ word: 'forward', confidence: expect.any(Number) });
  expect(errorPercent).toBeLessThan(4);
  expect(cpuSeconds).toBeGreaterThan(0);
});

it('compares the passes on one joined stream of limited length', async () => {
  const { results } = await benchmark(
    'test/fixtures/speech',
    '--joined',
    '--minutes',
    '0.13',
    '--settings',
    '{"lastPass":"forward"}',
    '--settings',
    '{}',
  );
  const names = ['neural, best, lastPass forward', 'neural, best'];
  expect(results).toMatchObject(
    names.map((name) => ({ system: name, referenceWords: 30, recordings: [{ id: 'speech' }] })),
  );
});

it('compares two models, over a telephone line', async () => {
  const { results } = await benchmark(
    'test/fixtures/speech',
    '--every',
    '5',
    '--telephone',
    '--model',
    'sphinx,neural',
  );
  expect(results.map(({ system }) => system)).toEqual(['sphinx, best', 'neural, best']);
  expect(results[0].errorPercent).toBeLessThan(16);
  expect(results[1].errorPercent).toBeLessThan(4);
});

it.each([
  [['--sets', 'absent'], 'no set "absent"'],
  [['--every', '9', '--settings', '{"pauseMs":1}'], 'pauseMs must be'],
])('says what is wrong with %j', async (args, cause) => {
  await expect(benchmark('test/fixtures', ...args)).rejects.toMatchObject({
    code: 1,
    stderr: expect.stringContaining(cause),
  });
});

import { describe, expect, it } from 'vitest';
import { countWordErrors } from '../../../bench/word-errors.js';
import { extendByNBest } from '../../../engine/decoding/n-best-graph.js';
import { nBest } from '../../../engine/search/graph/n-best.js';
import { builtInBench, finalWords, ofType, spoken } from '../../support/engine.js';
import { join, noise, silence, tones } from '../../support/sounds.js';
import { recording, recordings } from '../../support/speech.js';

describe('a stream at quality best', () => {
  const bench = builtInBench('neural');
  const { samples, text: said } = recording('austen-0870');

  it.each([2600, 3000, 3700])('writes a sentence as one across the seams of %d ms blocks', (blockMs) => {
    const events = bench.recognize(samples, { blockMs });
    const [utterance] = ofType(events, 'utterance');
    expect(ofType(events, 'block').length).toBeGreaterThan(1);
    expect(utterance.text).toMatch(/^And Mr\. John Dashwood [a-z, ]+ to do for them\.$/);
    expect(spoken(utterance.words)).toBe(said);
    expect(utterance.words[1]).toMatchObject({ word: 'mister', written: 'Mr.' });
  });

  it('makes fewer errors with each pass', () => {
    const [forward, backward, all] = (['forward', 'backward', 'all'] as const).map((lastPass) => {
      const counts = { errors: 0, missed: 0 };
      for (const { samples, text } of recordings) {
        const heard = spoken(finalWords(bench.recognize(samples, { lastPass })));
        const { substitutions, deletions, insertions } = countWordErrors(text, heard);
        counts.errors += substitutions + deletions + insertions;
        counts.missed += text.split(' ').filter((word) => !heard.split(' ').includes(word)).length;
      }
      return counts;
    });
    expect(backward.errors).toBeLessThan(forward.errors);
    expect(all.errors).toBeLessThan(backward.errors);
    expect(backward.missed).toBeLessThan(forward.missed);
    expect(all.missed).toBeLessThanOrEqual(backward.missed);
  });

  it.each(['best', 'fast'] as const)('invents no word in beeps and knocks at quality %s', (quality) => {
    const beeps = [[440], [697, 1209], [1000], [350, 440], [2500]].map((hz) =>
      join(tones(0.25, 0.2, hz), silence(0.2)),
    );
    const knock = noise(0.4, 0.8, 0.9).map((sample, index) => sample * Math.exp(-index / 400));
    expect(finalWords(bench.recognize(join(...beeps, knock, knock, knock, ...beeps), { quality }))).toEqual([]);
  });

  it('has written forms at quality fast too', () => {
    const [{ text }] = ofType(bench.recognize(samples, { quality: 'fast' }), 'utterance');
    expect(text).toMatch(/^And Mr\. John [a-z ]+ to do for them\.$/);
  });
});

it('lays rival hypotheses beside the best, sharing the words on which they agree', () => {
  const node = (id: number, frame: number) => ({
    id,
    frame,
    pronunciation: 0,
    history: 0,
    nextWord: 0,
    rightContext: 0,
  });
  const hypothesis = (logProb: number, ...words: [string, number, number][]) => ({
    logProb,
    words: words.map(([word, startFrame, endFrame]) => ({ word, startFrame, endFrame, confidence: 0.9 })),
  });
  let nextId = 2;
  const rescored = extendByNBest(
    { nodes: [node(0, 0)], arcs: [] },
    node(0, 0),
    node(1, 40),
    [
      hypothesis(-5, ['a', 2, 5], ['hard', 5, 15], ['rock', 18, 30], ['cut', 38, 50]),
      hypothesis(-6, ['a', 2, 6], ['heart', 6, 19], ['rock', 19, 30]),
      hypothesis(-8, ['hard', 4, 15], ['rock', 18, 30]),
      hypothesis(-9, ['a', 2, 5], ['hard', 5, 15], ['rock', 18, 30], ['cat', 38, 50]),
    ],
    () => nextId++,
  );
  const hypotheses = nBest(rescored, 9).map(({ steps, logProb }) => [
    steps.flatMap(({ arc }) => arc.word ?? []).join(' '),
    logProb,
  ]);
  expect(hypotheses).toEqual([
    ['a hard rock', 0],
    ['a heart rock', -1],
    ['hard rock', -3],
    ['heart rock', -4],
  ]);
  expect(rescored.arcs.filter(({ word }) => word === 'rock')).toHaveLength(1);
});

import { fileURLToPath } from 'node:url';
import { describe, expect, it, onTestFinished } from 'vitest';
import { type Observation, refit } from '../../bench/confidence/refit.js';
import { fitWeights, predict, predictHeldOut } from '../../bench/confidence/regression.js';
import { bytesOf, findSets, loadRecordings } from '../../bench/speech-sets.js';
import { labelWords } from '../../bench/word-quality.js';
import { startRecognition } from '../../dist/bench/confidence/evidence.js';
import { Transcriber } from '../../dist/server/index.js';
import { BIAS, confidenceFrom, type Evidence, WEIGHTS } from '../../engine/decoding/confidence.js';
import { seededRandom } from '../support/sounds.js';

describe('the regression', () => {
  it('gives the log odds of each group, where a feature parts two groups', () => {
    const group = (feature: number, rightCount: number) =>
      Array.from({ length: 1000 }, (_, index) => ({ features: [1, feature], isRight: index < rightCount }));
    const [bias, weight] = fitWeights([...group(0, 200), ...group(1, 900)]);
    expect(bias).toBeCloseTo(Math.log(2 / 8), 2);
    expect(bias + weight).toBeCloseTo(Math.log(9), 2);
  });

  it('stays finite with a feature that never varies, and one that never errs', () => {
    const weights = fitWeights([-2, -1, 1, 2].map((value) => ({ features: [1, 1, value], isRight: value > 0 })));
    expect(predict(weights, [1, 1, 1])).toBeGreaterThan(0.9);
    expect(predict(weights, [1, 1, 1])).toBeLessThan(1);
  });

  it('predicts each speaker from the others alone', () => {
    const examples = ['a', 'b', 'a', 'b'].map((speaker) => ({ speaker, features: [1], isRight: speaker === 'a' }));
    expect(predictHeldOut(examples, 10).map(Math.round)).toEqual([0, 1, 0, 1]);
  });
});

describe('the refit', () => {
  /** Words that are right just as often as the shipped weights say. */
  function simulate(count: number): Observation[] {
    const random = seededRandom(1);
    return Array.from({ length: count }, (_, index) => {
      const evidence = Object.fromEntries(Object.keys(WEIGHTS).map((name) => [name, 2 * random() - 1])) as Evidence;
      return { speaker: `${index % 2}`, evidence, isRight: random() < confidenceFrom(evidence) };
    });
  }

  it('recovers known weights, each under its name', () => {
    const { fitted, 'held out': heldOut } = refit(simulate(3000));
    for (const [name, weight] of Object.entries({ bias: BIAS, ...WEIGHTS })) {
      expect(Math.abs(Number(fitted[name]) - weight), name).toBeLessThan(0.25);
    }
    expect(heldOut['log loss']).toBeGreaterThan(Number(fitted['log loss']));
  });

  it('refuses words that are all right', () => {
    expect(() => refit(simulate(5).map((word) => ({ ...word, isRight: true })))).toThrow('right and wrong');
  });
});

it('labels substituted and inserted words as wrong', () => {
  const words = ['oh', 'go', 'forward', 'tin', 'meters'].map((word) => ({ word, start: 0, end: 1, confidence: 1 }));
  const labels = labelWords('go forward ten meters', words).map(({ isRight }) => isRight);
  expect(labels).toEqual([false, true, true, false, true]);
});

it("collects evidence that gives the server's confidences, over several blocks", async () => {
  const [set] = await findSets(fileURLToPath(new URL('../fixtures/speech', import.meta.url)));
  const [recording] = await loadRecordings(set, { maxSeconds: 1 });
  const transcriber = await Transcriber.start({ workers: 1 });
  onTestFinished(() => transcriber.close());
  const { words } = await transcriber.transcribe(bytesOf(recording), { encoding: 's16le' });

  const recognize = await startRecognition();
  const reproduced = recognize(recording.samples).map(({ word, start, end, evidence }) => ({
    word,
    start,
    end,
    confidence: Math.round(1000 * confidenceFrom(evidence)) / 1000,
  }));
  expect(words.length).toBeGreaterThan(15);
  expect(words).toMatchObject(reproduced);
});

import { describe, expect, it } from 'vitest';
import { builtInBench, finalWords, spoken } from '../../support/engine.js';
import { excerpt, join, silence } from '../../support/sounds.js';
import { recording } from '../../support/speech.js';

const scaled = (samples: Float32Array, decibels: number) => samples.map((sample) => sample * 10 ** (decibels / 20));

describe.each(['best', 'balanced'] as const)('at quality %s, no speech is lost', (quality) => {
  const bench = builtInBench('neural');
  const hear = (...parts: Float32Array[]) => spoken(finalWords(bench.recognize(join(...parts), { quality })));
  const [command, sentence] = [recording('go-forward'), recording('austen-0930')];
  const meters = join(excerpt(command.samples, 1.53, 2.15), silence(0.05));
  const times = <Item>(count: number, item: Item): Item[] => new Array(count).fill(item);

  it.each([2, 3, 8, 14])('of %d repeats of a word', (count) => {
    expect(hear(...times(count, meters))).toBe(times(count, 'meters').join(' '));
  });

  it('of repeats before a sentence', () => {
    expect(hear(...times(7, meters), silence(0.2), sentence.samples)).toBe(
      [...times(7, 'meters'), sentence.text].join(' '),
    );
  });

  it('of a faint recording', () => {
    expect(hear(scaled(sentence.samples, -45))).toBe(sentence.text);
  });

  it('of a faint voice after a loud one', () => {
    expect(hear(sentence.samples, silence(1), scaled(command.samples, -20))).toBe(`${sentence.text} ${command.text}`);
  });
});

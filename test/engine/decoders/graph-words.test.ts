import { describe, expect, it } from 'vitest';
import { GraphWords } from '../../../engine/decoding/graph-words.js';
import { graphOf } from './support.js';

const SPAN_START = 100;
/** Each word takes 20 frames. */
const path = (text: string) =>
  text
    .split(' ')
    .map((word, index) => ({ word, startFrame: SPAN_START + 20 * index, endFrame: SPAN_START + 20 * (index + 1) }));
const graph = graphOf(path('the cat saw the dog'), path('the catalogue saw a dog'));

describe("the graph's words", () => {
  const words = new GraphWords(graph, SPAN_START, 0, 2);

  it('support a word by its posterior at that time, and not elsewhere', () => {
    expect([0, 20, 40, 60, 80].map((frame) => words.supportFor('the', frame, frame + 20))).toEqual([1, 0, 0, 0.5, 0]);
  });

  it('offer only those that come next', () => {
    expect(Object.fromEntries(words.after(19))).toEqual({ cat: 0.5, catalogue: 0.5 });
    expect(Object.fromEntries(words.after(62))).toEqual({ the: 0.5, a: 0.5 });
    expect(words.after(100).size).toBe(0);
  });

  it('support the start of a longer word, at its time', () => {
    expect(['ca', 'cat', 'do'].map((letters) => words.supportForStart(letters, 20))).toEqual([1, 0.5, 0]);
  });

  it('leave out what is settled', () => {
    expect(new GraphWords(graph, SPAN_START, 20, 2).supportFor('the', 0, 20)).toBe(0);
  });
});

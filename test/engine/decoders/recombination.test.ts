import { expect, it } from 'vitest';
import type { SpokenPaths, Written } from '../../../engine/decoders/attention/alignment/spoken-paths.js';
import { Recombination } from '../../../engine/decoders/attention/beam/recombination.js';

const after = (before: Written | undefined, text: string, bestFrame = 0) =>
  ({ before, text, logProb: 0, path: { word: text, isInDictionary: true, ends: { bestFrame } } }) as Written;
const textOf = ({ before, text }: Written): string => (before ? `${textOf(before)} ${text}`.trim() : text);

it('keeps a retired hypothesis as a rival of the final text, if its words had come as far', () => {
  const recombination = new Recombination({ write: after } as unknown as SpokenPaths, 3);
  const start = after(undefined, '');
  const winner = { written: after(start, 'hard', 20), score: -1 };
  recombination.retire({ written: after(start, 'heart', 21), score: -3 }, winner);
  recombination.retire({ written: after(start, 'ha', 12), score: -2 }, winner);
  const rivals = recombination.rivalsOf({ written: after(winner.written, 'rock', 40), score: -5 });
  expect(rivals.map(({ written, score }) => [textOf(written), score])).toEqual([['heart rock', -7]]);
});

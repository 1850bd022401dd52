import { expect, it } from 'vitest';
import { countWordErrors } from '../../../bench/word-errors.js';
import { builtInBench, finalWords, spoken } from '../../support/engine.js';
import { recordings } from '../../support/speech.js';

// Each may make one error more than it does. No model hears the "a" that one reader says too many.
it.each([
  ['neural', 'best', 2],
  ['neural', 'balanced', 3],
  ['neural', 'fast', 6],
  ['sphinx', 'best', 16],
  ['sphinx', 'fast', 16],
] as const)("%s at %s makes at most %i errors in the fixtures' 75 words", (model, quality, mostErrors) => {
  const heard = recordings.map(({ samples }) =>
    spoken(finalWords(builtInBench(model).recognize(samples, { quality }))),
  );
  const said = recordings.map(({ text }) => text);
  const { referenceWords, substitutions, deletions, insertions } = countWordErrors(said.join(' '), heard.join(' '));
  expect(referenceWords).toBe(75);
  expect(substitutions + deletions + insertions, heard.join('\n')).toBeLessThanOrEqual(mostErrors);
});

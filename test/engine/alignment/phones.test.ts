import { expect, it } from 'vitest';
import { chooseKernels } from '../../../dist/cluster-runtime/startup/native-addon.js';
import { alignText } from '../../../dist/engine/alignment/align.js';
import { readScript } from '../../../dist/engine/alignment/script.js';
import { Sketcher } from '../../../dist/engine/alignment/sketch.js';
import { DEFAULT_SETTINGS } from '../../../dist/engine/controller/settings.js';
import { ENGLISH } from '../../../dist/engine/text/language.js';
import { LoneEngine } from '../../../dist/server/alignment/startup/lone-engine.js';
import { recording } from '../../support/speech.js';

const host = await LoneEngine.load('neural', chooseKernels());
const sketcher = new Sketcher(host.engine, host.bundles.model, host.freshArena(), DEFAULT_SETTINGS);
sketcher.write(recording('austen-0890').samples);
const { words, seconds, phones } = sketcher.finish();

/** As if the recogniser had dropped five words. */
function alignWith(missing: readonly string[]) {
  const text = words.map(({ word }) => word).toSpliced(4, 5, ...missing);
  const { forms } = readScript([{ text: text.join(' '), number: 1 }]);
  return alignText(forms, { words: words.toSpliced(4, 5), seconds, phones }, ENGLISH);
}

it('times the words that the recogniser has dropped by their phones', () => {
  const aligned = alignWith(words.slice(4, 9).map(({ word }) => word));
  const near = (time: number): unknown => expect.closeTo(time, 1);
  expect(aligned?.mismatches).toEqual([]);
  expect(aligned?.utterances.flatMap((utterance) => utterance.words)).toMatchObject(
    words.map(({ start, end }) => ({ start: near(start), end: near(end) })),
  );
});

it('finds that other words were not spoken there', () => {
  expect(alignWith('between my seven green windows'.split(' '))?.mismatches).toMatchObject([{ kind: 'unspoken' }]);
});

import { expect, it } from 'vitest';
import type { Settings } from '../../../engine/controller/settings.js';
import { builtInBench, ofType } from '../../support/engine.js';
import { join, silence } from '../../support/sounds.js';
import { recording } from '../../support/speech.js';

const audio = join(recording('austen-0870').samples, silence(1), recording('austen-0930').samples);

function recognize(showsPreview: boolean, settings: Partial<Settings>) {
  const { events, recognizer } = builtInBench('neural').open(settings);
  const handOver = recognizer.handOver.bind(recognizer);
  recognizer.handOver = () => handOver(showsPreview);
  recognizer.write(audio);
  recognizer.flush();
  return events;
}

it('changes only provisional words to skip the previews', () => {
  const [shown, skipped] = [true, false].map((showsPreview) => recognize(showsPreview, { graph: false }));
  expect(ofType(shown, 'utterance')).toHaveLength(2);
  expect(ofType(skipped, 'utterance')).toEqual(ofType(shown, 'utterance'));
  expect(ofType(skipped, 'transcript')).not.toEqual(ofType(shown, 'transcript'));
});

it('never skips them for a session that gets graphs', () => {
  expect(recognize(false, { graph: true })).toEqual(recognize(true, { graph: true }));
});

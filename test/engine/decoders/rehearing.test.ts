import { describe, expect, it } from 'vitest';
import { withRunsReheard } from '../../../engine/decoders/attention/mending/rehearing.js';
import { RESCORING_TUNING } from '../../../engine/decoders/attention/tuning.js';
import { textOf } from '../../../engine/text/itn/forms.js';

/** Words of 15 frames, one in each 20. A `-` leaves its place empty. */
function laidOut(text: string, confidence: number) {
  return text.split(' ').flatMap((written, place) => {
    const word = written.toLowerCase().replace(/\W/g, '');
    return word ? { word, written, startFrame: 20 * place, endFrame: 20 * place + 15, confidence } : [];
  });
}

/** `said` is what each word gives when it is heard alone. */
function mend(text: string, confidence: number, said: string) {
  let hearings = 0;
  const hear = (startFrame: number, endFrame: number) => {
    hearings++;
    return laidOut(said, 0.9).filter((word) => word.startFrame >= startFrame && word.endFrame <= endFrame);
  };
  return { text: textOf(withRunsReheard(laidOut(text, confidence), hear, RESCORING_TUNING)), hearings };
}

describe('hearing a run again', () => {
  it('gives it the word that most of its words are heard as, and keeps their capitals and marks', () => {
    expect(mend('Oh, oh, oh, oh. Go on.', 0.5, 'no - go no go on').text).toBe('No, no, no, no. Go on.');
  });

  it.each([
    ['one vote', 'no - - -'],
    ['a tie', 'no no go go'],
    ['no vote', '- - - -'],
  ])('leaves it as it is on %s', (_, said) => {
    expect(mend('Oh, oh, oh, oh.', 0.5, said).text).toBe('Oh, oh, oh, oh.');
  });

  it('lets an odd word join it only if it is heard so', () => {
    expect(mend('No, no, oh, no.', 0.5, 'no no no no').text).toBe('No, no, no, no.');
    expect(mend('No, no, wait, no.', 0.5, 'no no weight no').text).toBe('No, no, wait, no.');
  });

  it('costs nothing for a sure run, or for a word that is said twice', () => {
    expect(mend('Oh, oh, oh.', 0.9, 'no no no')).toEqual({ text: 'Oh, oh, oh.', hearings: 0 });
    expect(mend('Oh, oh.', 0.5, 'no no')).toEqual({ text: 'Oh, oh.', hearings: 0 });
  });

  it('costs no more for a long run than for a short one', () => {
    const run = (word: string) => new Array(40).fill(word).join(' ');
    expect(mend(run('oh'), 0.5, run('no'))).toEqual({ text: run('no'), hearings: 5 });
  });
});

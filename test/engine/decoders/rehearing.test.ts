import { describe, expect, it } from 'vitest';
import { type FirstHeard, Rehearing, type Stretch } from '../../../engine/decoders/attention/mending/rehearing.js';
import { FRAME_SAMPLES } from '../../../engine/model/neural.js';
import { textOf } from '../../../engine/text/itn/forms.js';
import { ENGLISH } from '../../../engine/text/language.js';

/** Words of 15 frames, one in each 20. A `-` leaves its place empty. */
function laidOut(text: string, confidence = 0.9): FirstHeard[] {
  return text.split(' ').flatMap((written, place) => {
    const word = written.toLowerCase().replace(/\W/g, '');
    return word ? { word, written, startFrame: 20 * place, endFrame: 20 * place + 15, confidence } : [];
  });
}

/** `said` is what each word gives when it is heard alone. A piece with more than `limit` of them gives nothing. */
function mend(words: FirstHeard[], lattice: string, said: string, limit = 99) {
  const samples = Float32Array.from({ length: 2000 * FRAME_SAMPLES }, (_, at) =>
    Number((at / FRAME_SAMPLES) % 20 < 16),
  );
  const pieces: Stretch[] = [];
  const rehearing = new Rehearing({ startFrame: 0, samples }, laidOut(lattice), ENGLISH, (piece) => {
    pieces.push(piece);
    const inside = laidOut(said).filter(
      (word) => word.startFrame >= piece.startFrame && word.endFrame <= piece.endFrame,
    );
    return inside.length > limit ? [] : inside;
  });
  return { text: textOf(rehearing.mend(words, 0, { startFrame: 0, endFrame: 2000 })), pieces };
}

describe('hearing a gap again', () => {
  it('costs nothing where the text has a word for each of the lattice', () => {
    expect(mend(laidOut('Go on, then.'), 'go in than', '')).toEqual({ text: 'Go on, then.', pieces: [] });
  });

  it('fits what it finds into the sentence, or between two', () => {
    expect(mend(laidOut('I - said'), 'i just said', '- Just. -').text).toBe('I just said');
    expect(mend(laidOut('Pain? - Fever?'), 'pain know fever', '- No, -').text).toBe('Pain? No. Fever?');
  });

  it('halves a stretch until its words come through', () => {
    expect(mend([], 'the top stop up top', 'Stop. Stop. Stop. Stop. Stop.', 1).text).toBe(
      'Stop. Stop. Stop. Stop. Stop.',
    );
  });

  it('hears an unsure run of one word one by one, and leaves a sure one', () => {
    expect(mend(laidOut('Da da da.', 0.4), '', 'No. No. No.').text).toBe('No. No. No.');
    expect(mend(laidOut('Da da da.'), '', 'No. No. No.').pieces).toEqual([]);
  });

  it('loses no word of a run where only some are heard again', () => {
    expect(mend(laidOut('Why, why, why, why?', 0.4), '', 'Why? - Why? Why?').text).toBe('Why, why, why, why?');
    expect(mend(laidOut('Da, da, da, da.', 0.4), '', '- No. - No.').text).toBe('No, no, no, no.');
    expect(mend(laidOut('Da, da, da, da.', 0.4), '', '- No. - -').text).toBe('Da, da, da, da.');
  });

  it('keeps the words that were restored from the lattice if it finds none', () => {
    const words = laidOut('Go that way.').map((word, index) => ({ ...word, isRestored: index === 1 }));
    expect(mend(words, 'go that way', '')).toMatchObject({ text: 'Go that way.', pieces: [{ startFrame: 15 }] });
  });

  it('leaves hesitations out', () => {
    expect(mend(laidOut('So - - yes'), 'so um uh yes', '').pieces).toEqual([]);
    expect(mend(laidOut('So - yes'), 'so am yes', '- Um. -').text).toBe('So yes');
  });

  it('gives up on a long babble', () => {
    expect(mend([], 'a b '.repeat(45).trim(), '').pieces).toHaveLength(16);
  });
});

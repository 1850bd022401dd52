import { expect, it } from 'vitest';
import { divide, recognise } from '../../../engine/speakers/given-voices.js';
import { SPEAKER_TUNING } from '../../../engine/speakers/tuning.js';
import { voiceOf } from '../../../engine/speakers/voice.js';

/** Ten seconds of a voice. Two people are usually 1 apart. */
function at(...place: number[]) {
  const print = Float32Array.from(place, (value) => value * Math.sqrt(2 * SPEAKER_TUNING.speakerVariance));
  return { ...voiceOf({ print, weight: 10 }), seconds: 10, inCalls: [] };
}

const [ann, bob] = [at(0, 0), at(1, 0)];

it('gives each sample to the voice that is nearest, and none to a stranger', () => {
  expect(recognise([at(0, 1), at(0, 0.3), at(1, 0.2), at(0, 0.1)], [ann, bob], 18)).toEqual([
    undefined,
    undefined,
    1,
    0,
  ]);
});

it('finds a voice as a telephone carries it', () => {
  expect(recognise([at(0, 1)], [bob, { ...ann, inCalls: [at(0, 0.9)] }], 18)).toEqual([1]);
});

it("takes a voice for the likest's where there may be no stranger, or else for whoever is left", () => {
  expect(recognise([at(0, 0.1), at(0, 0.4)], [ann, bob], 0)).toEqual([0, 0]);
  expect(recognise([at(0, 0.1), at(0, 1.2)], [ann, bob], 0)).toEqual([0, 1]);
});

it('parts a cluster of a known voice and another, but not the moods of one', () => {
  const own = [at(0.1, 0), at(0, 0.1)];
  expect(divide([at(0, 0.9), ...own], [ann])).toEqual([own, [at(0, 0.9)]]);
  expect(divide([at(0.5, 0), ...own], [ann, at(0.55, 0)])).toMatchObject([{ length: 2 }, [at(0.5, 0)]]);
  expect(divide([at(0.5, 0), ...own], [ann])).toHaveLength(1);
});

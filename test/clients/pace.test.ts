import { expect, it } from 'vitest';
import { paceOf } from '../../clients/pace.js';

it.each([
  ['a stream that has just begun', 0, 0.1, false, undefined],
  ['a file that was given whole', 0, undefined, true, 'upload'],
  ['a file that is being given', 9, undefined, false, undefined],
  ['a speaker who reconnects', 60, 59.9, false, 'live'],
  ['one who has just stopped', 60, 58, true, 'live'],
  ['raw audio that is ahead of the clock', 5, 100, false, 'upload'],
])('says of %s what is sure', (_stream, elapsedSeconds, audioSeconds, hasEnded, pace) => {
  expect(paceOf(elapsedSeconds, audioSeconds, hasEnded)).toBe(pace);
});

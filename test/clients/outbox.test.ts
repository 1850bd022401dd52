import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Outbox } from '../../clients/outbox.js';

function takeAll(outbox: Outbox) {
  const frames = [];
  while (!outbox.isDrained) frames.push(outbox.take());
  return frames;
}

function resentAfterForgetting(outbox: Outbox, byte: number) {
  takeAll(outbox);
  outbox.forgetBefore(byte);
  outbox.rewind();
  return takeAll(outbox);
}

it('sends again exactly the bytes from any place on', () => {
  const audio = Buffer.from(Array.from({ length: 200_000 }, (_, index) => index % 251));
  const place = fc.nat(audio.length);
  fc.assert(
    fc.property(fc.array(place), place, (cuts, from) => {
      const outbox = new Outbox();
      const ends = [...cuts.toSorted((a, b) => a - b), audio.length];
      for (const [index, end] of ends.entries()) outbox.addAudio(audio.subarray(ends[index - 1] ?? 0, end));
      const resent = Buffer.concat(resentAfterForgetting(outbox, from) as Uint8Array[]);
      expect(resent.equals(audio.subarray(from))).toBe(true);
    }),
    { seed: 1, numRuns: 50 },
  );
});

it.each([
  [false, [{ blockMs: 4000, pauseMs: 300 }, { boost: ['b'] }]],
  [true, [{ blockMs: 4000, pauseMs: 300 }, { boost: ['a'] }, { boost: ['b'] }]],
])('keeps the settings that hold, and later commands in place (after a refusal: %s)', (keepsAll, settings) => {
  const outbox = new Outbox();
  outbox.keepsAllSettings = keepsAll;
  outbox.addCommand({ type: 'configure', blockMs: 4000, pauseMs: 300 });
  outbox.addCommand({ type: 'configure', boost: ['a'] });
  outbox.addAudio(Uint8Array.of(0, 1));
  outbox.addCommand({ type: 'flush' });
  outbox.addCommand({ type: 'configure', boost: ['b'], blockMs: undefined, pauseMs: undefined });
  outbox.addAudio(Uint8Array.of(2, 3));
  outbox.addCommand({ type: 'flush' });
  outbox.addCommand({ type: 'configure', pauseMs: 900 });
  expect(resentAfterForgetting(outbox, 3).map((data) => (typeof data === 'string' ? JSON.parse(data) : data))).toEqual([
    ...settings.map((fields) => ({ type: 'configure', ...fields })),
    Uint8Array.of(3),
    { type: 'flush' },
    { type: 'configure', pauseMs: 900 },
  ]);
});

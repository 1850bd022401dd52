import { afterAll, afterEach, expect, it, vi } from 'vitest';
import { Runtime } from '../../dist/cluster-runtime/runtime.js';
import { Load, STEPS } from '../../dist/cluster-runtime/scheduling/load.js';
import type { SessionEvent } from '../../dist/cluster-runtime/session/events.js';
import { join } from '../support/sounds.js';
import { recording } from '../support/speech.js';
import { open, recognize } from './support.js';

const runtime = await Runtime.start({ workers: 1 });
afterAll(() => runtime.close());
afterEach(() => void vi.restoreAllMocks());

const speech = join(recording('austen-0870').samples, recording('austen-0880').samples);
const wordsOf = (events: SessionEvent[]) => events.flatMap((event) => (event.type === 'utterance' ? event.words : []));
const giveUp = (step: (typeof STEPS)[number]) =>
  vi.spyOn(Load.prototype, 'stepAt').mockReturnValue(STEPS.indexOf(step));

/** Each piece is sent once the last has been searched, as a live stream's is. */
async function speak(stepAt: (seconds: number) => (typeof STEPS)[number]) {
  const { session, events, finished } = open(runtime, {}, 'live');
  for (let start = 0; start < speech.length; start += 4000) {
    giveUp(stepAt(start / 16_000));
    session.write(speech.subarray(start, start + 4000));
    await session.caughtUp();
  }
  session.end();
  await finished;
  return events;
}

it('skips provisional words first, and gives the same final words', async () => {
  const [usual, sparing] = [await speak(() => 'nothing'), await speak(() => 'provisional words')];
  const count = (events: SessionEvent[], type: string) => events.filter((event) => event.type === type).length;
  expect(wordsOf(sparing)).toEqual(wordsOf(usual));
  expect(count(sparing, 'transcript')).toBeLessThanOrEqual(count(sparing, 'block'));
  expect(count(usual, 'transcript')).toBeGreaterThan(3 * count(usual, 'block'));
});

it('counts no short clip that comes at full speed as late', async () => {
  const started = vi.spyOn(Load.prototype, 'liveJobStarted');
  await Promise.all([0.5, 0.9, 2].map((seconds) => recognize(runtime, speech.subarray(0, 16_000 * seconds))));
  expect(started).not.toHaveBeenCalled();
});

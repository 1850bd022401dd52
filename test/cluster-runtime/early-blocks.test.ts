import { afterAll, expect, it, onTestFinished, vi } from 'vitest';
import { Runtime } from '../../dist/cluster-runtime/runtime.js';
import { Pipeline } from '../../dist/cluster-runtime/session/pipeline.js';
import { excerpt, join, silence } from '../support/sounds.js';
import { recording } from '../support/speech.js';
import { open, usePolicy } from './support.js';

const runtime = await Runtime.start({ workers: 2 });
const { freeBytes } = runtime.memory;
afterAll(() => runtime.close());

const [command, sentence] = ['go-forward', 'austen-0890'].map((id) => recording(id).samples);
/** The second pause is one that speech goes on after. */
const turns = [
  join(excerpt(command, 0, 2.3), silence(0.2)),
  join(excerpt(command, 0, 2.3), silence(0.15), sentence, silence(1), excerpt(command, 0, 2.3), silence(0.3)),
];

async function converse(isEarly: boolean) {
  usePolicy({ anticipates: () => isEarly });
  const takeBlock = vi.spyOn(Pipeline.prototype, 'takeBlock');
  onTestFinished(() => takeBlock.mockRestore());
  takeBlock.mockClear();
  const { session, events, finished } = open(runtime, { graph: true }, 'live');
  for (const turn of turns) {
    for (let start = 0; start < turn.length; start += 320) {
      session.write(turn.subarray(start, start + 320));
      await session.caughtUp();
    }
    session.finalize();
  }
  session.end();
  await finished;
  const results = events
    .filter(({ type }) => type !== 'transcript')
    .map((event) => (event.type === 'block' ? [event.index, event.audioEnd] : event));
  const steps = takeBlock.mock.results.map(({ value }) => value.step);
  return { results, count: (step: string) => steps.filter((taken) => taken === step).length };
}

it('searches last blocks as their pauses begin, with the very results of searching them when they are due', async () => {
  const [late, early] = [await converse(false), await converse(true)];
  expect(late.count('anticipate')).toBe(0);
  expect(early.count('adopt')).toBeGreaterThanOrEqual(2);
  expect(early.count('anticipate')).toBeGreaterThan(early.count('adopt'));
  expect(JSON.stringify(late.results)).toMatch(/Go forward.*selfish.*forward/i);
  expect(early.results).toEqual(late.results);
  expect(runtime.memory.freeBytes).toBe(freeBytes);
});

it('leaves a word in progress to the audio that follows, however long the answer to a finalize takes', async () => {
  const textsWith = async (delayMs: number) => {
    const { session, events, finished } = open(runtime, {}, 'upload');
    session.write(excerpt(command, 0, 0.9));
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    session.finalize();
    vi.advanceTimersByTime(delayMs);
    vi.useRealTimers();
    await session.caughtUp();
    session.write(excerpt(command, 0.9, 2.3));
    session.end();
    await finished;
    return events.flatMap((event) => (event.type === 'utterance' ? [event.text] : []));
  };
  const prompt = await textsWith(0);
  expect(prompt.at(-1)).toMatch(/^forward/);
  expect(await textsWith(2000)).toEqual(prompt);
});

it('frees the copy of a session that is closed in a pause', async () => {
  usePolicy({ anticipates: () => true });
  const { session } = open(runtime, {}, 'live');
  session.write(turns[0]);
  await session.caughtUp();
  session.close();
  await expect.poll(() => runtime.memory.freeBytes).toBe(freeBytes);
});

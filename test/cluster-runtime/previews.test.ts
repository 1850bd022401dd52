import { afterAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { applyTranscript, type Word } from '../../clients/index.js';
import { countWordErrors } from '../../dist/bench/word-errors.js';
import { Runtime } from '../../dist/cluster-runtime/runtime.js';
import { Pipeline } from '../../dist/cluster-runtime/session/pipeline.js';
import { excerpt, join, silence } from '../support/sounds.js';
import { recording } from '../support/speech.js';
import { results } from './determinism.js';
import { open, usePolicy } from './support.js';

const runtime = await Runtime.start({ workers: 2 });
const { freeBytes } = runtime.memory;
afterAll(() => runtime.close());

const sentence = recording('austen-0890');
const audio = join(sentence.samples, silence(1), excerpt(recording('go-forward').samples, 0, 2.3));
const STEP_SAMPLES = 8000;

/** Lets every preview end before more audio comes, so that the machine's speed does not matter. */
async function speak(settings: object, pace: 'live' | 'upload' = 'live') {
  usePolicy({ previews: () => true, anticipates: () => false });
  const [taken, finished] = [
    vi.spyOn(Pipeline.prototype, 'takePreview'),
    vi.spyOn(Pipeline.prototype, 'finishPreview'),
  ];
  for (const spy of [taken, finished]) spy.mockClear();
  onTestFinished(() => void vi.restoreAllMocks());
  const previewCount = () => taken.mock.results.filter(({ value }) => value).length;
  const stream = open(runtime, { graph: true, ...settings }, pace);
  const shown: string[] = [];
  for (let start = 0; start < audio.length; start += STEP_SAMPLES) {
    stream.session.write(audio.subarray(start, start + STEP_SAMPLES));
    await stream.session.caughtUp();
    await vi.waitUntil(() => finished.mock.calls.length === previewCount(), { timeout: 60_000, interval: 5 });
    const diffs = stream.events.filter((event) => event.type === 'transcript');
    const words = diffs.reduce<Word[]>((before, diff) => applyTranscript(before, { ...diff, seq: 0 }), []);
    expect(words.every((word, index) => word.start >= (words[index - 1]?.end ?? 0) && word.end > word.start)).toBe(
      true,
    );
    shown.push(words.map(({ word }) => word).join(' '));
  }
  stream.session.end();
  await stream.finished;
  return { results: results(stream.events), shown, previewCount: previewCount() };
}

describe.each(['best', 'fast'])('at %s', (quality) => {
  it('previews change no final word, time or graph, and leave no memory behind', async () => {
    const [plain, previewed] = [await speak({ quality, previews: false }), await speak({ quality })];
    expect([plain.previewCount, previewed.previewCount > 5]).toEqual([0, true]);
    expect(previewed.results).toEqual(plain.results);
    await expect.poll(() => runtime.memory.freeBytes).toBe(freeBytes);
    if (quality !== 'best') return;

    const wrongWords = ({ shown }: typeof plain) =>
      shown.slice(0, sentence.samples.length / STEP_SAMPLES).reduce((sum, text) => {
        const { substitutions, insertions } = countWordErrors(sentence.text, text);
        return sum + substitutions + insertions;
      }, 0);
    expect(wrongWords(previewed)).toBeLessThan(wrongWords(plain));
  });
});

it('gives an upload none', async () => {
  expect((await speak({ quality: 'fast' }, 'upload')).previewCount).toBe(0);
});

it('frees the copy of a session that is closed in a preview', async () => {
  usePolicy({ previews: () => true });
  const copied = vi.spyOn(Pipeline.prototype, 'previewCopied');
  onTestFinished(() => copied.mockRestore());
  const { session } = open(runtime, {}, 'live');
  session.write(excerpt(sentence.samples, 0, 2.5));
  await vi.waitUntil(() => copied.mock.calls.length > 0, { timeout: 60_000, interval: 1 });
  session.close();
  await expect.poll(() => runtime.memory.freeBytes, { timeout: 60_000 }).toBe(freeBytes);
});

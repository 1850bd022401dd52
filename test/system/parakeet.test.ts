/** The real model's words. `languages.test.ts` has it in other languages, and `long/documented-accuracy.test.ts` on whole sets. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join as joinPath } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { countWordErrors } from '../../dist/bench/word-errors.js';
import { Runtime } from '../../dist/cluster-runtime/runtime.js';
import type { RecognitionEvent } from '../../engine/controller/events.js';
import { open, recognize } from '../cluster-runtime/support.js';
import { runCli } from '../server/support/cli.js';
import { describeVocabularies } from '../server/support/vocabulary.js';
import { finalWords, ofType } from '../support/engine.js';
import { excerpt, join, noise, silence, tones } from '../support/sounds.js';
import { recording, recordings } from '../support/speech.js';
import { pullParakeet } from './parakeet.js';

const { refusal } = await pullParakeet();

const sentences = recordings.filter(({ id }) => id.startsWith('austen'));
const [first, second] = sentences;
const command = recording('go-forward').samples;
/** With the pauses cut out, so that it is one long utterance. */
const unbroken = join(...sentences.map(({ samples }) => samples.subarray(3000, -3000)));
const wholeText = sentences.map(({ text }) => text).join(' ');
const melody = join(
  ...Array.from({ length: 24 }, (_, note) =>
    tones(
      0.25,
      0.1 + 0.2 * (note % 2),
      [1, 2, 3].map((harmonic) => harmonic * 220 * 2 ** (((note * 5) % 12) / 12)),
    ),
  ),
);

const wordsOf = (events: object[]) => finalWords(events as RecognitionEvent[]);
const spoken = (events: object[]) =>
  wordsOf(events)
    .map(({ word }) => word)
    .join(' ');
function errorsIn(events: object[], text: string) {
  const { substitutions, deletions, insertions } = countWordErrors(text, spoken(events));
  return substitutions + deletions + insertions;
}

describe.skipIf(refusal)('Parakeet', () => {
  let runtime: Runtime;
  beforeAll(async () => {
    runtime = await Runtime.start({ model: 'parakeet', workers: 2, maxSessions: 8 });
  });
  afterAll(() => runtime.close());

  it("writes a sentence with its capitals and marks, at the times of Moonshine's words", async () => {
    const [events, cheaper] = await Promise.all(
      [{}, { quality: 'balanced' }].map((settings) => recognize(runtime, second.samples, settings)),
    );
    expect(ofType(events as RecognitionEvent[], 'utterance')).toMatchObject([
      { text: expect.stringMatching(/^He was not an ill.disposed young man\.$/), language: 'en' },
    ]);
    const others = wordsOf(cheaper);
    for (const { word, start, end, confidence } of wordsOf(events).slice(-2)) {
      const other = others.find((candidate) => candidate.word === word);
      expect(Math.max(Math.abs(start - Number(other?.start)), Math.abs(end - Number(other?.end)))).toBeLessThan(0.1);
      expect(confidence).toBeGreaterThan(0.9);
    }
  });

  it.each([
    ['in live blocks, with cuts', { maxUtteranceMs: 8000, graph: true }],
    ['in blocks longer than a pass of the encoder', { blockMs: 30_000 }],
    ['with the least blocks and overlaps', { blockMs: 500, fullOverlapMs: 0, partialOverlapMs: 100 }],
    ['with no forward pass', { forwardPass: false }],
    ['with speakers, in any language', { speakers: true, language: 'auto' }],
  ])('loses no word of speech that never pauses, %s', async (_, settings) => {
    const events = await recognize(runtime, unbroken, settings);
    const words = wordsOf(events);
    expect(errorsIn(events, wholeText), spoken(events)).toBeLessThanOrEqual(7);
    expect(words.every(({ start, end }, index) => start >= (words[index - 1]?.end ?? 0) && end > start)).toBe(true);
  });

  it('loses and repeats no word at a flush in mid-speech', async () => {
    const { session, events, finished } = open(runtime, {}, 'upload');
    for (let start = 0; start < first.samples.length; start += 27_200) {
      session.write(first.samples.subarray(start, start + 27_200));
      session.finalize();
    }
    session.end();
    await finished;
    expect(ofType(events as RecognitionEvent[], 'utterance').length).toBeGreaterThan(2);
    expect(errorsIn(events, first.text), spoken(events)).toBeLessThanOrEqual(3);
  });

  it('gives a graph whose posteriors add up, and alternatives', async () => {
    const events = (await recognize(runtime, first.samples, { graph: true })) as RecognitionEvent[];
    expect(ofType(events, 'utterance')[0].alternatives.length).toBeGreaterThan(0);
    const [{ addedArcs, addedNodes }] = ofType(events, 'graph');
    const leaving = addedArcs.filter(({ from }) => from === addedNodes[0].id);
    expect(leaving.reduce((sum, { posterior }) => sum + posterior, 0)).toBeCloseTo(1, 2);
  });

  it('hears speech at -40 dB, and a lone word', async () => {
    const faint = second.samples.map((sample) => Math.round(327.68 * sample) / 32_768);
    expect(errorsIn(await recognize(runtime, faint), second.text)).toBeLessThanOrEqual(1);
    expect(spoken(await recognize(runtime, join(silence(0.3), excerpt(command, 1.53, 2.15), silence(0.3))))).toMatch(
      /^met(er|re)s$/,
    );
  });

  it.each(['en', 'auto', 'de'])('finds no word in silence, noise or a tune, in %s', async (language) => {
    const sound = join(silence(1), noise(3, 0.1), silence(1), noise(0.2, 0.3, 0.9), silence(1), melody);
    expect(spoken(await recognize(runtime, sound, { language }))).toBe('');
  });

  it('learns a word from the text that it is adapted to', async () => {
    const folder = mkdtempSync(joinPath(tmpdir(), 'backpass-test-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const [text, bundle] = ['text.txt', 'own.backpass'].map((name) => joinPath(folder, name));
    writeFileSync(text, ['forward ten', 'back two', 'forward five'].map((move) => `Go ${move} Meeturz.\n`).join(''));
    expect(await runCli(['model', 'build', '--model', 'parakeet', '--text', text, '--output', bundle])).toMatchObject({
      exitCode: 0,
    });
    const adapted = await Runtime.start({ model: bundle, workers: 1, maxSessions: 1 });
    onTestFinished(() => adapted.close());
    expect(spoken(await recognize(adapted, command))).toBe('go forward ten meeturz');
  });
});

describe.skipIf(refusal)('with a vocabulary', () =>
  describeVocabularies([{ model: 'parakeet', quality: 'best' } as never]),
);

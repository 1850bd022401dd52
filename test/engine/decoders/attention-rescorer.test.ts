import { describe, expect, it } from 'vitest';
import { countWordErrors } from '../../../bench/word-errors.js';
import { AttentionRescorer } from '../../../engine/decoders/attention/attention-rescorer.js';
import type { RescoringRequest } from '../../../engine/decoders/attention/request.js';
import { CLOSING_FRAMES } from '../../../engine/decoders/attention/window-encoder.js';
import type { DecodedWord } from '../../../engine/decoding/n-best-graph.js';
import { loadSearchKernels } from '../../../engine/kernels/search.js';
import { FRAME_SAMPLES } from '../../../engine/model/neural.js';
import { loadLanguageModel } from '../../../engine/model/sections/ngrams.js';
import { allocateWorkspace } from '../../../engine/search/records.js';
import { Trigram } from '../../../engine/search/trigram.js';
import { ENGLISH } from '../../../engine/text/language.js';
import { spoken } from '../../support/engine.js';
import { excerpt, inNoise, join, noise, silence, tones } from '../../support/sounds.js';
import { recording, recordings } from '../../support/speech.js';
import { arena, bundle, framesIn, ringOf, windows } from '../network/support.js';
import { graphOf } from './support.js';

const language = loadLanguageModel(arena, bundle);
const kernels = loadSearchKernels(arena.heap);
kernels.bindWorkspace(allocateWorkspace(arena, 0, language.address));
const rescorer = new AttentionRescorer(bundle, windows.base, new Trigram(arena.heap, kernels, language));
const amiable = recording('austen-0930');
const goForward = recording('go-forward');

function rescore(samples: Float32Array, request: Partial<RescoringRequest> = {}, startFrame = 0) {
  const closingFrames = request.isFinal === false ? 0 : CLOSING_FRAMES;
  windows.base.encode(ringOf(samples), startFrame, framesIn(samples), { closingFrames });
  return rescorer.rescore({ prefix: [], isFinal: true, language: ENGLISH, ...request });
}

function shifted(words: DecodedWord[], frames: number) {
  return words.map((word) => ({ ...word, startFrame: word.startFrame + frames, endFrame: word.endFrame + frames }));
}

function written(words: DecodedWord[]) {
  return words.flatMap(({ word, written = word }) => written || []).join(' ');
}

function errorShare(text: string, words: DecodedWord[]) {
  const { substitutions, deletions, insertions, referenceWords } = countWordErrors(text, spoken(words));
  return (substitutions + deletions + insertions) / referenceWords;
}

function expectInOrder(words: DecodedWord[], frameCount: number) {
  const frames = [0, ...words.flatMap(({ startFrame, endFrame }) => [startFrame, endFrame - 0.5]), frameCount];
  expect(frames).toEqual(frames.toSorted((a, b) => a - b));
}

describe('the rescoring', () => {
  it('writes down real speech, with times and confidences', () => {
    const heard = recordings.map(({ samples }) => rescore(samples)[0].words);
    expect(errorShare(recordings.map(({ text }) => text).join(' '), heard.flat())).toBeLessThan(0.03);
    for (const [index, words] of heard.entries()) expectInOrder(words, framesIn(recordings[index].samples));
    const confidences = heard.flat().map(({ confidence }) => confidence);
    expect(confidences.every((confidence) => confidence > 0 && confidence < 1)).toBe(true);
    expect(confidences.filter((confidence) => confidence > 0.7).length).toBeGreaterThan(confidences.length / 2);
  });

  it('gives the written form only where it differs', () => {
    const [{ words }] = rescore(amiable.samples);
    expect(spoken(words)).toBe(amiable.text);
    expect(written(words)).toMatch(/^He might even have been made amiable himself\.?$/);
    expect(words[1]).not.toHaveProperty('written');
  });

  it('gives distinct hypotheses, best first', () => {
    const hypotheses = rescore(inNoise(recording('austen-0880').samples));
    expect(hypotheses.length).toBeGreaterThan(1);
    expect(new Set(hypotheses.map(({ words }) => spoken(words))).size).toBe(hypotheses.length);
    expect(hypotheses).toEqual(hypotheses.toSorted((a, b) => b.logProb - a.logProb));
  });

  it('carries on after a prefix in mid-sentence, and leaves it as it was', () => {
    const [whole] = rescore(amiable.samples);
    const prefix = whole.words.slice(1, 4);
    const hypotheses = rescore(amiable.samples, { prefix }, prefix[0].startFrame);
    for (const { words } of hypotheses) expect(words.slice(0, 2)).toEqual(prefix.slice(0, 2));
    expect(written(hypotheses[0].words)).toMatch(/^might even have been made amiable himself[.?]?$/);
    expectInOrder(hypotheses[0].words, framesIn(amiable.samples));
    for (const [index, { startFrame }] of hypotheses[0].words.entries()) {
      expect(Math.abs(startFrame - whole.words[index + 1].startFrame)).toBeLessThanOrEqual(3);
    }
  });

  it('is not thrown by a settled word that was wrong', () => {
    const [whole] = rescore(amiable.samples);
    const prefix = whole.words.slice(0, 3).with(1, { ...whole.words[1], word: 'mite' });
    expect(spoken(rescore(amiable.samples, { prefix })[0].words)).toBe('he mite even have been made amiable himself');
  });

  it('adds no word to a prefix that is all there is', () => {
    const prefix = rescore(amiable.samples)[0].words.map(({ written: _, ...word }) => word);
    const [{ words }] = rescore(amiable.samples, { prefix });
    expect(words.slice(0, -1)).toEqual(prefix.slice(0, -1));
    expect(written(words.slice(-1))).toMatch(/^himself\.?$/);
  });

  it('does not run ahead of audio that stops in mid-word', () => {
    const cut = rescore(amiable.samples)[0].words[6];
    const [{ words }] = rescore(amiable.samples.subarray(0, (cut.startFrame + 3) * FRAME_SAMPLES), {
      isFinal: false,
    });
    expect(spoken(words.slice(0, 5))).toBe('he might even have been');
    expect(words.length).toBeLessThanOrEqual(7);
  });

  it.each([3, 6])('keeps all of %i real repeats, and adds none', (count) => {
    const { startFrame, endFrame } = rescore(goForward.samples)[0].words[2];
    const ten = join(
      goForward.samples.subarray((startFrame - 2) * FRAME_SAMPLES, endFrame * FRAME_SAMPLES),
      silence(0.25),
    );
    const [{ words }] = rescore(join(silence(0.2), ...new Array(count).fill(ten)));
    expect(spoken(words)).toBe(new Array(count).fill('ten').join(' '));
  });

  it.each([
    ['zeros', silence(3)],
    ['a hiss', noise(3, 0.1)],
    ['a rumble', noise(3, 0.2, 0.98)],
    ['a hum', tones(3, 0.1, [50, 100, 150])],
    ['a dial tone', tones(3, 0.2, [350, 440])],
    ['one frame', excerpt(amiable.samples, 0, 0.01)],
  ])('finds no words in %s, even if some are proposed', (_, samples) => {
    const graph = graphOf([
      { word: 'thank', startFrame: 0, endFrame: 20 },
      { word: 'you', startFrame: 20, endFrame: 30 },
    ]);
    expect(rescore(samples, { graph })[0].words).toEqual([]);
  });

  it('gets to the end of a window of 40 s, which is longer than the decoder has learnt', () => {
    const parts = [...recordings, ...recordings.slice(1, 4)];
    const text = parts.map((part) => part.text).join(' ');
    const samples = join(...parts.map((part) => part.samples));
    const timed = parts.flatMap((part, index) =>
      shifted(rescore(part.samples)[0].words, framesIn(join(...parts.slice(0, index).map((before) => before.samples)))),
    );
    const [{ words }] = rescore(samples, { graph: graphOf(timed) });
    expect(errorShare(text, words)).toBeLessThan(0.03);
    expectInOrder(words, framesIn(samples));
  });
});

describe('with the word graph', () => {
  const { samples } = recording('austen-0870');
  const measure = (request: Partial<RescoringRequest>) => {
    const before = { ...rescorer.work };
    const [{ words }] = rescore(samples, request);
    return { words, steps: rescorer.work.steps - before.steps };
  };
  const alone = measure({});

  it('checks a right draft in less than half of the steps', () => {
    const drafted = measure({ graph: graphOf(alone.words) });
    expect(spoken(drafted.words)).toBe(spoken(alone.words));
    expect(drafted.steps).toBeLessThan(alone.steps / 2);
  });

  it('drafts from the words that the last block left open, and writes what it would have anyway', () => {
    const drafted = measure({ graph: { ...graphOf([]), openWords: alone.words } });
    expect(written(drafted.words)).toBe(written(alone.words));
    expect(drafted.steps).toBeLessThan(alone.steps * 0.7);
  });

  it('is not misled by a wrong draft', () => {
    const wrong = alone.words.map(({ written: _, ...word }) => ({ ...word, word: 'marmalade' }));
    expect(spoken(measure({ graph: { ...graphOf(wrong), openWords: wrong } }).words)).toBe(spoken(alone.words));
  });

  it('finds support for a word only at the time where the graph has it', () => {
    const tos = (words: typeof alone.words) => words.filter(({ word }) => word === 'to');
    const [withFirst, withSecond] = tos(alone.words).map((to) => tos(measure({ graph: graphOf([to]) }).words));
    expect(withFirst[0].confidence).toBeGreaterThan(withSecond[0].confidence);
    expect(withSecond[1].confidence).toBeGreaterThan(withFirst[1].confidence);
  });
});

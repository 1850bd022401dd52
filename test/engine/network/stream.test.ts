import { describe, expect, it } from 'vitest';
import type { AcousticStream, FrameScorer } from '../../../engine/acoustic/acoustic-model.js';
import { NeuralModel } from '../../../engine/acoustic/neural/neural-model.js';
import { Arena } from '../../../engine/memory/arena.js';
import { BLANK, CHUNK_FRAMES, CLASS_COUNT, FRAME_SAMPLES } from '../../../engine/model/neural.js';
import { SCORE_FLOOR } from '../../../engine/network/phone-head.js';
import { finelyRounded } from '../../support/rounding.js';
import { join } from '../../support/sounds.js';
import { recording } from '../../support/speech.js';
import {
  arena,
  bundle,
  framesIn,
  heap,
  MAX_FRAMES,
  model,
  openStream,
  push,
  relativeError,
  windows,
} from './support.js';

const RING_FRAMES = 375;
const speech = recording('austen-0880').samples;

function read(scorer: FrameScorer, start: number, end: number) {
  return Array.from({ length: end - start }, (_, index) => [...heap.floats(scorer(start + index), CLASS_COUNT)]);
}

function open(ringFrames = RING_FRAMES) {
  const stream = openStream(model, ringFrames);
  stream.begin(0);
  return stream;
}

/** Scores each chunk as soon as it is ready, on the views of a stream in turn, and then ends the utterance. */
function scoreLive(views: AcousticStream[], samples: Float32Array, afterChunk = (_end: number) => {}) {
  const scores: number[][] = [];
  const start = views[0].availableFrames;
  const scoreUpTo = (stream: AcousticStream, end: number) => {
    scores.push(...read(stream.forwardScorer(start + scores.length, end), start + scores.length, end));
  };
  for (let frame = 0; frame < framesIn(samples); frame++) {
    const stream = views[Math.floor(frame / 5) % views.length];
    push(stream, samples, frame, frame + 1);
    if (stream.readyFrames === start + scores.length) continue;
    scoreUpTo(stream, stream.readyFrames);
    afterChunk(stream.readyFrames);
  }
  scoreUpTo(views[0], views[0].availableFrames);
  return scores;
}

describe('a neural stream', () => {
  const expected = scoreLive([open()], speech);

  it('scores every frame up to the end of the audio, and hears phones', () => {
    expect(expected).toHaveLength(framesIn(speech));
    expect(expected.every((scores) => Math.max(...scores) === 0 && Math.min(...scores) >= SCORE_FLOOR)).toBe(true);
    expect(expected.filter((scores) => scores[BLANK] < 0).length).toBeGreaterThan(10);
  });

  it('gives the same scores whenever they are asked for', () => {
    const stream = open();
    push(stream, speech);
    expect(read(stream.forwardScorer(0, expected.length), 0, expected.length)).toEqual(expected);
  });

  it('gives the same scores in a small ring, with backward passes in between', () => {
    const stream = open(40);
    expect(scoreLive([stream], speech, (end) => stream.backwardScorer(Math.max(0, end - 20), end))).toEqual(expected);
  });

  it('moves from worker to worker', () => {
    const region = { address: arena.allocate(2 ** 22), bytes: 2 ** 22 };
    const workers = [model, finelyRounded(() => new NeuralModel(arena, bundle, MAX_FRAMES))];
    const views = workers.map((worker) => openStream(worker, RING_FRAMES, new Arena(heap, region)));
    expect(scoreLive(views, speech)).toEqual(expected);
  });

  it('starts each utterance afresh', () => {
    const stream = open(150);
    scoreLive([stream], recording('go-forward').samples);
    stream.begin(stream.availableFrames);
    expect(scoreLive([stream], speech)).toEqual(expected);

    const windowOf = ({ ring }: typeof stream) => {
      const start = ring.frames - expected.length;
      windows.base.encode(ring, start, ring.frames);
      return read((frame) => windows.base.scoresOf(frame), start, ring.frames);
    };
    const fresh = open();
    push(fresh, speech);
    expect(windowOf(stream)).toEqual(windowOf(fresh));
  });

  it('does not drift over a long stream', () => {
    const periodFrames = 14 * CHUNK_FRAMES;
    const period = speech.subarray(0, periodFrames * FRAME_SAMPLES);
    const scores = scoreLive([open()], join(...new Array(30).fill(period)));
    const round = (index: number) => scores.slice(index * periodFrames, (index + 1) * periodFrames).flat();
    expect(relativeError(round(28), round(5))).toBeLessThan(0.002);
  });

  it('hands the forward scores to the backward pass', () => {
    const stream = open();
    scoreLive([stream], speech);
    expect(read(stream.backwardScorer(10, 90), 10, 90)).toEqual(expected.slice(10, 90));
  });

  it.each([1, 2, 3, 4, 5, 8, 9, 10, 11])('scores an utterance of %i frames', (frames) => {
    const stream = open();
    const forward = scoreLive([stream], speech.subarray(8000, 8000 + frames * FRAME_SAMPLES));
    windows.base.encode(stream.ring, 0, frames);
    const backward = read((frame) => windows.base.scoresOf(frame), 0, frames);
    expect([...forward, ...backward].map((scores) => Math.max(...scores))).toEqual(new Array(2 * frames).fill(0));
  });

  it('outlasts samples that are not numbers', () => {
    const damaged = speech.slice(0, 16_000);
    damaged.set([Number.NaN, Number.POSITIVE_INFINITY, -1e30], 5000);
    expect(scoreLive([open()], damaged).flat().every(Number.isFinite)).toBe(true);
  });

  it('takes little memory', () => {
    const before = arena.usedBytes;
    open();
    expect(arena.usedBytes - before).toBeLessThan(1.5e6);
  });
});

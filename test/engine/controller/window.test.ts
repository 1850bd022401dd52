import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { resolveSettings } from '../../../engine/controller/settings.js';
import { LEAD_IN_FRAMES } from '../../../engine/decoders/attention/frames.js';
import {
  historyMs,
  LONGEST_WORD_MS,
  lastJoinFrame,
  type OverlapSettings,
  openWindow,
  PAUSE_WAIT_MS,
  type PathWord,
  slideAfterSearch,
  slideAfterSettling,
  type Window,
  windowAfterCut,
} from '../../../engine/decoding/window.js';
import { FrameClock } from '../../../engine/model/frame-clock.js';
import { Bench, builtInBundle, VARIANTS } from '../../support/engine.js';
import { excerpt, join } from '../../support/sounds.js';
import { recording, SAMPLE_RATE } from '../../support/speech.js';

const MARKS = ['utteranceFrame', 'startFrame', 'stableFrame', 'settledFrame', 'endFrame'] as const;

function expectOrder(before: Window, after: Window) {
  const { utteranceFrame, startFrame, stableFrame, settledFrame, endFrame } = after;
  for (const marks of [
    [utteranceFrame, startFrame, endFrame],
    [utteranceFrame, stableFrame, settledFrame, endFrame],
  ]) {
    expect(marks.every(Number.isInteger)).toBe(true);
    expect(marks).toEqual(marks.toSorted((a, b) => a - b));
  }
  expect(MARKS.filter((mark) => after[mark] < before[mark])).toEqual([]);
}

/** Each form's first frame and last. A form is one word, or several that are written as one. */
function formsOf(words: readonly PathWord[]) {
  const forms: { startFrame: number; endFrame: number }[] = [];
  for (const { startFrame, endFrame, continuesForm } of words) {
    forms.push({ startFrame: continuesForm ? (forms.pop()?.startFrame ?? startFrame) : startFrame, endFrame });
  }
  return forms;
}

const share = fc.integer({ min: 0, max: 100 }).map((percent) => percent / 100);
const milliseconds = (min: number, max: number) => fc.integer({ min, max });

/** Speech with pauses and overlong words, in blocks whose open words are heard anew each time. */
const scripts = fc.record({
  framePeriodMs: fc.constantFrom(10, 24),
  firstFrame: fc.nat(1e6),
  fullOverlapMs: fc.oneof(fc.constant(0), milliseconds(0, 5000)),
  partialOverlapMs: fc.oneof(fc.constant(100), milliseconds(100, 5000)),
  spareMs: milliseconds(400, 4000),
  blocks: fc.array(
    fc.record({
      waitMs: milliseconds(0, PAUSE_WAIT_MS),
      unsearchedMs: milliseconds(0, LONGEST_WORD_MS),
      words: fc.array(
        fc.record({
          gapMs: fc.oneof({ weight: 4, arbitrary: fc.constant(0) }, { weight: 1, arbitrary: milliseconds(0, 6000) }),
          lengthMs: fc.oneof(
            { weight: 8, arbitrary: milliseconds(24, 600) },
            { weight: 1, arbitrary: milliseconds(600, 4000) },
          ),
          continuesForm: fc.constantFrom(false, false, false, true),
        }),
        { maxLength: 40, size: 'max' },
      ),
      agreement: share,
      isCut: fc.constantFrom(false, false, false, true),
    }),
    { minLength: 2, maxLength: 10 },
  ),
});

describe.each(['the backward pass', 'rescoring'])('the window after %s', (pass) => {
  const isRescored = pass === 'rescoring';

  it('keeps its invariants through any speech', () => {
    const seen = { settled: 0, moved: 0, cuts: 0 };
    const property = fc.property(scripts, ({ framePeriodMs, firstFrame, spareMs, blocks, ...overlaps }) => {
      const clock = new FrameClock(framePeriodMs);
      const blockMs = overlaps.fullOverlapMs + overlaps.partialOverlapMs + spareMs;
      let window = openWindow(firstFrame);
      let words: PathWord[] = [];
      for (const [index, block] of blocks.entries()) {
        const heardFrame = firstFrame + (index + 1) * clock.framesIn(blockMs) + clock.framesIn(block.waitMs);
        const endFrame = heardFrame - clock.framesIn(block.unsearchedMs);
        if (endFrame <= window.endFrame) continue;
        expect(heardFrame - window.startFrame).toBeLessThanOrEqual(clock.framesIn(historyMs({ ...overlaps, blockMs })));

        const before = window;
        words = words.filter((word) => word.endFrame <= before.settledFrame);
        let frame = Math.max(before.settledFrame, before.startFrame);
        for (const [place, { gapMs, lengthMs, continuesForm }] of block.words.entries()) {
          const startFrame = frame + clock.framesIn(gapMs);
          frame = startFrame + clock.framesIn(lengthMs);
          if (frame <= endFrame)
            words.push({ startFrame, endFrame: frame, continuesForm: isRescored && place > 0 && continuesForm });
        }
        const boundaries = [before.utteranceFrame, ...words.map((word) => word.endFrame)];
        const agreementFrame = () => boundaries[Math.floor(block.agreement * (boundaries.length - 1))];
        window = isRescored
          ? slideAfterSettling(before, { endFrame, heardFrame, words }, clock, overlaps, LEAD_IN_FRAMES)
          : slideAfterSearch(before, { endFrame, words, agreementFrame }, clock, overlaps);

        expectOrder(before, window);
        expect(window.endFrame).toBe(endFrame);
        const overlapFrames = clock.framesIn(overlaps.fullOverlapMs + overlaps.partialOverlapMs) - 1;
        if (window.startFrame > before.startFrame) {
          expect((isRescored ? heardFrame : endFrame) - window.startFrame).toBeGreaterThanOrEqual(overlapFrames);
        }
        const forms = formsOf(words);
        for (const mark of [window.stableFrame, window.settledFrame]) {
          expect(forms.filter((form) => form.startFrame < mark && mark < form.endFrame)).toEqual([]);
        }
        if (isRescored) {
          const open = forms.filter((form) => form.endFrame > window.settledFrame);
          const lost = open.filter((form) => form.startFrame < window.startFrame);
          expect(lost.filter((form) => form.endFrame - form.startFrame <= clock.framesIn(LONGEST_WORD_MS))).toEqual([]);
          const unstable = forms.filter(
            (form) => window.stableFrame < form.endFrame && form.endFrame <= window.settledFrame,
          );
          expect(unstable.length).toBeLessThanOrEqual(1);
        } else {
          expect(window.settledFrame).toBe(window.stableFrame);
        }
        seen.settled += Number(window.settledFrame > before.settledFrame);
        seen.moved += Number(window.startFrame > before.startFrame);

        const lastCutFrame = isRescored ? Math.min(window.startFrame, window.stableFrame) : endFrame;
        const cutFrame = forms.findLast((form) => form.endFrame <= lastCutFrame)?.endFrame;
        if (!block.isCut || cutFrame === undefined) continue;
        const uncut = window;
        window = windowAfterCut(uncut, cutFrame);
        words = words.filter((word) => word.startFrame >= cutFrame);
        expectOrder(uncut, window);
        expect(window.utteranceFrame).toBe(cutFrame);
        seen.cuts++;
      }
    });
    fc.assert(property, { seed: 5, numRuns: 300 });
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(50);
  });
});

describe('with the default overlaps, in frames of 10 ms', () => {
  const clock = new FrameClock(10);
  const overlaps: OverlapSettings = resolveSettings({});
  const word = (startFrame: number, endFrame: number, continuesForm = false) => ({
    startFrame,
    endFrame,
    continuesForm,
  });

  it('the partial overlap stretches to the start of a word, by a second at most', () => {
    const startWith = (words: PathWord[]) =>
      slideAfterSearch(openWindow(0), { endFrame: 600, words, agreementFrame: () => 0 }, clock, overlaps).startFrame;
    expect(lastJoinFrame(600, clock, overlaps)).toBe(500);
    expect([[], [word(400, 450)], [word(320, 520)], [word(100, 520)]].map(startWith)).toEqual([350, 350, 320, 250]);
  });

  it('rescoring settles nothing while the next window can reach the first word', () => {
    const block = { endFrame: 290, heardFrame: 300, words: [word(10, 50), word(50, 100)] };
    expect(slideAfterSettling(openWindow(0), block, clock, overlaps, LEAD_IN_FRAMES)).toEqual({
      ...openWindow(0),
      endFrame: 290,
    });
  });

  it('rescoring settles whole forms, and starts the next window just before one', () => {
    const words = [word(100, 180), word(220, 300), word(400, 440), word(440, 480), word(480, 520, true)];
    const window = slideAfterSettling(
      openWindow(0),
      { endFrame: 590, heardFrame: 600, words },
      clock,
      overlaps,
      LEAD_IN_FRAMES,
    );
    expect(window).toEqual({
      utteranceFrame: 0,
      startFrame: 220 - LEAD_IN_FRAMES,
      lastCutFrame: 220 - LEAD_IN_FRAMES,
      stableFrame: 400,
      settledFrame: 440,
      endFrame: 590,
    });
  });
});

it.each(VARIANTS)(
  "$model at $quality keeps the window on its graph's ends, also at a forced cut",
  ({ model, quality }) => {
    const settings = { quality, blockMs: 1000, fullOverlapMs: 200, partialOverlapMs: 300, maxUtteranceMs: 5000 };
    const { recognizer } = new Bench(builtInBundle(model)).open({ ...settings, pauseMs: 3000 });
    const samples = join(recording('austen-0870').samples, excerpt(recording('austen-0880').samples, 0, 1));
    const utteranceFrames = new Set<number>();
    let before = recognizer.backwardStage.window;
    for (let start = 0; start < samples.length; start += SAMPLE_RATE / 2) {
      recognizer.write(samples.subarray(start, start + SAMPLE_RATE / 2));
      const { window, graph } = recognizer.backwardStage;
      expectOrder(before, window);
      expect([window.utteranceFrame, window.endFrame]).toEqual([graph.nodes[0].frame, graph.nodes.at(-1)?.frame]);
      if (window.endFrame > 0) utteranceFrames.add(window.utteranceFrame);
      before = window;
    }
    expect(utteranceFrames.size).toBeGreaterThan(1);
  },
);

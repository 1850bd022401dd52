/** Keeps a recording's phone scores, a byte each, and gives words that the recogniser has missed their times by forced alignment. */
import { CtcAligner, type Ends } from '../decoding/ctc-aligner.js';
import type { PhoneKeeper } from '../decoding/options.js';
import { scoreSounds, soundsOfSpelling } from '../decoding/sounds.js';
import { widen } from '../decoding/word-times.js';
import type { FrameClock } from '../model/frame-clock.js';
import { BLANK, CLASS_COUNT } from '../model/neural.js';
import type { Dictionary } from '../text/pronunciation/dictionary.js';
import type { Timing } from './timing.js';

const PAGE_FRAMES = 1024;
const STEPS_PER_LOG_PROB = 8;
/** A frame that no window has heard is silence. */
const SILENCE = new Uint8Array(CLASS_COUNT).fill(255).with(BLANK, 0);
/** Anything longer is not tried. */
const MAX_WORDS = 80;
const MAX_SECONDS = 40;
/** The phones of a word may peak so far inside the times of its neighbours. */
const SLACK_FRAMES = 3;
/** For each phone. Words that fit worse than this were not said there. */
const LEAST_FIT = -4;

export class PhoneScores implements PhoneKeeper {
  private readonly pages: Uint8ClampedArray[] = [];

  constructor(
    private readonly clock: FrameClock,
    private readonly classes: readonly string[],
    private readonly dictionary: Dictionary,
  ) {}

  keep(startFrame: number, scores: Float32Array): void {
    for (let first = 0, frame = startFrame; first < scores.length; first += CLASS_COUNT, frame++) {
      const index = Math.floor(frame / PAGE_FRAMES);
      this.pages[index] ??= new Uint8ClampedArray(PAGE_FRAMES * CLASS_COUNT).map((_, at) => SILENCE[at % CLASS_COUNT]);
      const row = (frame % PAGE_FRAMES) * CLASS_COUNT;
      for (let at = 0; at < CLASS_COUNT; at++) this.pages[index][row + at] = -STEPS_PER_LOG_PROB * scores[first + at];
    }
  }

  /** The times of some words in a row, if they were said between these seconds. */
  find(words: readonly string[], start: number, end: number): Timing[] | undefined {
    const { clock } = this;
    const firstFrame = Math.max(0, clock.framesIn(1000 * start) - SLACK_FRAMES);
    const endFrame = Math.min(clock.framesIn(1000 * end) + SLACK_FRAMES, this.pages.length * PAGE_FRAMES);
    if (words.length > MAX_WORDS || endFrame <= firstFrame || clock.secondsAt(endFrame - firstFrame) > MAX_SECONDS) {
      return undefined;
    }
    const aligner = new CtcAligner(scoreSounds(this.read(firstFrame, endFrame), this.classes));
    const chain: Ends[] = [aligner.start(0, aligner.frameCount)];
    let phoneCount = 0;
    for (const word of words) {
      const pronunciations = this.dictionary.find(word)?.pronunciations ?? [soundsOfSpelling(word)];
      const ends = aligner.extend(chain[chain.length - 1], pronunciations);
      if (!ends) return undefined;
      chain.push(ends);
      phoneCount += pronunciations[0].length;
    }
    const { fit, bestFrame } = chain[words.length];
    if (fit < LEAST_FIT * phoneCount) return undefined;
    let frame = bestFrame;
    const peaks = words.map((word) => ({ word, startFrame: 0, endFrame: 0 }));
    for (let index = words.length - 1; index >= 0; index--) {
      const ends = chain[index + 1];
      const startFrame = ends.startFrames[frame - ends.firstFrame];
      Object.assign(peaks[index], { startFrame, endFrame: frame });
      frame = aligner.arrive(chain[index], startFrame, startFrame).endFrame;
    }
    return widen(peaks, 0, aligner.frameCount).map(({ startFrame, endFrame }) => ({
      start: clock.secondsAt(firstFrame + startFrame),
      end: clock.secondsAt(firstFrame + endFrame),
      confidence: Math.exp(fit / phoneCount),
    }));
  }

  private read(firstFrame: number, endFrame: number): Float32Array {
    return Float32Array.from({ length: (endFrame - firstFrame) * CLASS_COUNT }, (_, at) => {
      const cell = firstFrame * CLASS_COUNT + at;
      const page = this.pages[Math.floor(cell / (PAGE_FRAMES * CLASS_COUNT))] ?? SILENCE;
      return -page[cell % page.length] / STEPS_PER_LOG_PROB;
    });
  }
}

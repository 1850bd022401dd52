import { BLANK, CLASS_COUNT } from '../model/neural.js';
import { SKIP_LOG_PROBS, SOUND_COUNT } from './sounds.js';

/** Finite, so that differences of scores stay numbers. */
const IMPOSSIBLE = -1e9;
/** A word's ends are kept while they are within this of its best. */
const BEAM = 50;
const MAX_SOUNDS = 255;

/** Where a run of words may end, in frames from the window's start, and how well it then fits. */
export interface Ends {
  /** The arrays start at this end frame. */
  readonly firstFrame: number;
  /** The CTC score of the best alignment whose last phone ends exactly there. */
  readonly scores: readonly number[];
  /** Where the last word starts in that alignment. */
  readonly startFrames: readonly number[];
  /** The best of the scores. Since each frame's best class scores 0, no further word can raise it. */
  readonly fit: number;
  /** The last end frame with that score. */
  readonly bestFrame: number;
}

export interface Arrival {
  readonly endFrame: number;
  readonly score: number;
}

/** Viterbi alignment of words with one window's CTC scores, a word at a time. */
export class CtcAligner {
  readonly frameCount: number;
  /** Sums over the frames before each: of the blank's scores, and of the phones that begin on the best path. */
  private readonly blankTotals: Float64Array;
  private readonly phoneTotals: Int32Array;
  /** For each sound of the word at hand, and for the blank before it: the best score, and where that word started. */
  private readonly soundScores = new Float64Array(MAX_SOUNDS);
  private readonly soundStarts = new Int32Array(MAX_SOUNDS);
  private readonly blankScores = new Float64Array(MAX_SOUNDS);
  private readonly blankStarts = new Int32Array(MAX_SOUNDS);
  /** The word's result so far, by end frame. */
  private readonly endScores: Float64Array;
  private readonly endStarts: Int32Array;

  constructor(private readonly scores: Float32Array) {
    this.frameCount = scores.length / SOUND_COUNT;
    this.blankTotals = new Float64Array(this.frameCount + 1);
    this.phoneTotals = new Int32Array(this.frameCount + 1);
    this.endScores = new Float64Array(this.frameCount + 1).fill(IMPOSSIBLE);
    this.endStarts = new Int32Array(this.frameCount + 1);
    for (let frame = 0, previous = BLANK; frame < this.frameCount; frame++) {
      const best = scores.subarray(frame * SOUND_COUNT, frame * SOUND_COUNT + CLASS_COUNT).indexOf(0);
      this.blankTotals[frame + 1] = this.blankTotals[frame] + scores[frame * SOUND_COUNT + BLANK];
      this.phoneTotals[frame + 1] = this.phoneTotals[frame] + Number(best !== BLANK && best !== previous);
      previous = best;
    }
  }

  /** No words yet: the first may start from any of these frames on. */
  start(firstFrame: number, lastFrame: number): Ends {
    const clamp = (frame: number): number => Math.min(Math.max(frame, 0), this.frameCount);
    const scores = new Array(clamp(lastFrame) - clamp(firstFrame) + 1).fill(0);
    return { firstFrame: clamp(firstFrame), scores, startFrames: scores, fit: 0, bestFrame: clamp(lastFrame) };
  }

  /** Adds a word with any of these pronunciations. There is no result if the window has no room for it. */
  extend(before: Ends, pronunciations: readonly Uint8Array[]): Ends | undefined {
    const { endScores, endStarts } = this;
    let lastFrame = before.firstFrame;
    for (const sounds of pronunciations) {
      if (sounds.length <= MAX_SOUNDS) lastFrame = Math.max(lastFrame, this.align(before, sounds));
    }
    let fit = IMPOSSIBLE;
    for (let frame = before.firstFrame; frame <= lastFrame; frame++) fit = Math.max(fit, endScores[frame]);
    let firstFrame = before.firstFrame;
    while (endScores[firstFrame] < fit - BEAM) firstFrame++;
    const scores: number[] = [];
    const startFrames: number[] = [];
    for (let frame = firstFrame; frame <= lastFrame; frame++) {
      scores.push(endScores[frame]);
      startFrames.push(endStarts[frame]);
    }
    endScores.fill(IMPOSSIBLE, before.firstFrame, lastFrame + 1);
    if (fit < IMPOSSIBLE / 2) return undefined;
    return { firstFrame, scores, startFrames, fit, bestFrame: firstFrame + scores.lastIndexOf(fit) };
  }

  /** The best way for words to end by `lastFrame`, with only blanks from their end up to `blankUntil`. */
  arrive({ firstFrame, scores }: Ends, blankUntil: number, lastFrame: number): Arrival {
    const { blankTotals } = this;
    let best = { endFrame: firstFrame, score: IMPOSSIBLE };
    for (let endFrame = firstFrame; endFrame <= Math.min(lastFrame, firstFrame + scores.length - 1); endFrame++) {
      const score = scores[endFrame - firstFrame] + blankTotals[Math.max(blankUntil, endFrame)] - blankTotals[endFrame];
      if (score >= best.score) best = { endFrame, score };
    }
    return best;
  }

  /** How many frames pass before the next phone begins on the best path. */
  blanksFrom(frame: number): number {
    let end = frame;
    while (end < this.frameCount && this.phoneTotals[end + 1] === this.phoneTotals[frame]) end++;
    return end - frame;
  }

  /** Like `fit`, with a reward for each phone that is left behind, so that words of different length compare fairly. */
  progress({ firstFrame, scores }: Ends, phoneReward: number): number {
    return scores.reduce(
      (best, score, index) => Math.max(best, score + phoneReward * this.phoneTotals[firstFrame + index]),
      IMPOSSIBLE,
    );
  }

  /** Raises `endScores` by one pronunciation, and returns the last frame that it reached. */
  private align(before: Ends, sounds: Uint8Array): number {
    const { endScores, endStarts, blankScores } = this;
    this.soundScores.fill(IMPOSSIBLE, 0, sounds.length);
    blankScores.fill(IMPOSSIBLE, 0, sounds.length);
    let bestEnd = IMPOSSIBLE;
    let frame = before.firstFrame;
    while (frame < this.frameCount) {
      const index = frame - before.firstFrame;
      if (index < before.scores.length) blankScores[0] = Math.max(blankScores[0], before.scores[index]);
      const bestState = this.advance(sounds, frame++);
      for (let last = sounds.length - 1, skipped = 0; last >= 0 && skipped > -BEAM; last--) {
        const score = this.soundScores[last] + skipped;
        if (score > endScores[frame]) {
          endScores[frame] = score;
          endStarts[frame] = this.soundStarts[last];
        }
        skipped += SKIP_LOG_PROBS[sounds[last]];
      }
      bestEnd = Math.max(bestEnd, endScores[frame]);
      if (bestState < bestEnd - BEAM) break;
    }
    return frame;
  }

  /** Moves every state on by one frame, and returns the best score. */
  private advance(sounds: Uint8Array, frame: number): number {
    const { scores, soundScores, soundStarts, blankScores, blankStarts } = this;
    const row = frame * SOUND_COUNT;
    let best = IMPOSSIBLE;
    // How the sound before stood after the last frame, and the best way past it without a frame.
    let previous = IMPOSSIBLE;
    let previousStart = 0;
    let skipping = IMPOSSIBLE;
    let skippingStart = 0;
    blankStarts[0] = frame;
    for (let index = 0; index < sounds.length; index++) {
      const sound = sounds[index];
      let entry = blankScores[index];
      let entryStart = blankStarts[index];
      if (previous > entry) {
        blankScores[index] = previous;
        blankStarts[index] = previousStart;
        // Only a blank between them tells two like phones from one long one.
        if (sound !== sounds[index - 1]) {
          entry = previous;
          entryStart = previousStart;
        }
      }
      if (skipping > entry) {
        entry = skipping;
        entryStart = skippingStart;
      }
      skipping = entry + SKIP_LOG_PROBS[sound];
      skippingStart = entryStart;
      previous = soundScores[index];
      previousStart = soundStarts[index];
      if (entry > previous) {
        soundScores[index] = entry;
        soundStarts[index] = entryStart;
      }
      soundScores[index] += scores[row + sound];
      blankScores[index] += scores[row + BLANK];
      best = Math.max(best, soundScores[index], blankScores[index]);
    }
    return best;
  }
}

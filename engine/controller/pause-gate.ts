import { PauseDetector } from '../acoustic/pause-detector.js';
import type { Arena } from '../memory/arena.js';
import { Layout, type View } from '../memory/layout.js';
import type { FrameClock } from '../model/frame-clock.js';
import type { ForwardStage } from './forward-stage.js';
import { SETTING_RANGES, type Settings } from './settings.js';

/** A pause begins after this much quiet. Less gives its block a longer head start, and takes more stop consonants for one. */
const ONSET_MS = 90;
/** A longer pause is left to the search. */
const MAX_HELD_MS = 1000;

const Progress = new Layout({
  /** The frames between these two wait in the ring. */
  passedFrames: 'f64',
  takenFrames: 'f64',
  /** Where the last pause began, or 0 if speech has gone on after it. */
  pauseFrame: 'f64',
  isHolding: 'i32',
  /** When to ask whether the pause ends the utterance. */
  dueFrame: 'f64',
});

/**
 * Holds the audio of a pause back from the forward stage. If speech goes on, the stage catches up as if nothing had
 * happened. If the pause ends the utterance, that ends where the pause began, however long it has lasted.
 * So the last block is known from the pause's start, and may be searched early with no change to any word.
 */
export class PauseGate {
  private readonly progress: View<typeof Progress>;
  private readonly detector: PauseDetector;
  private readonly ring: readonly Float32Array[];
  private readonly onsetFrames: number;

  /** `lookAhead` answers for the stage as it would be if it had searched all of its audio, and then undoes that. */
  constructor(
    arena: Arena,
    private readonly clock: FrameClock,
    frameSamples: number,
    private readonly stage: ForwardStage,
    private readonly settings: Settings,
    private readonly lookAhead: <Answer>(ask: () => Answer) => Answer,
  ) {
    this.progress = arena.record(Progress);
    this.detector = new PauseDetector(arena, clock.secondsAt(1));
    this.ring = Array.from({ length: clock.framesIn(MAX_HELD_MS) + 1 }, () => arena.floats(frameSamples));
    this.onsetFrames = clock.framesIn(ONSET_MS);
  }

  get isHolding(): boolean {
    return this.progress.isHolding === 1;
  }

  /** Names the pause that is being held or has just ended the utterance; 0 if there is none. */
  get pauseFrame(): number {
    return this.progress.pauseFrame;
  }

  get takenFrames(): number {
    return this.progress.takenFrames;
  }

  /** Where the next frame's samples go. */
  get nextFrame(): Float32Array {
    return this.frameAt(this.progress.takenFrames);
  }

  /** Fewer frames than this would change nothing. */
  get wantedFrames(): number {
    const { dueFrame, takenFrames, passedFrames } = this.progress;
    if (this.isHolding) return Math.min(this.onsetFrames, dueFrame - takenFrames);
    return Math.max(0, this.stage.wantedFrames - (takenFrames - passedFrames));
  }

  /** A pause cannot begin sooner than this. */
  get framesToPause(): number {
    const { quietFrames } = this.detector;
    return this.onsetFrames - (quietFrames < this.onsetFrames ? quietFrames : 0);
  }

  /** For when `nextFrame` is full. */
  takeFrame(): void {
    this.detector.hear(this.nextFrame);
    this.progress.takenFrames++;
    if (this.detector.quietFrames === 0) this.open();
  }

  /** Moves a stage that is free for audio on by a step. False if that needs another frame. */
  step(): boolean {
    const { progress, stage } = this;
    if (this.isHolding) {
      if (progress.takenFrames < progress.dueFrame) return false;
      this.judgePause();
    } else if (progress.passedFrames < progress.takenFrames) {
      stage.push(this.frameAt(progress.passedFrames++).byteOffset);
    } else {
      if (this.detector.quietFrames !== this.onsetFrames || progress.dueFrame >= progress.takenFrames) return false;
      if (!stage.progress.isInUtterance) return false;
      progress.isHolding = 1;
      progress.pauseFrame = progress.takenFrames;
      this.waitUntil(stage.pauseEndFrame(this.quietStart, false));
    }
    return true;
  }

  /** Gives the pause up, and lets its audio through. */
  open(): void {
    this.progress.isHolding = 0;
    this.progress.pauseFrame = 0;
    this.progress.dueFrame = Math.min(this.progress.dueFrame, this.progress.takenFrames);
  }

  /** Ends the utterance with the words that are complete. The sentence may go on. */
  finalize(pauseMs = 1000 * this.clock.secondsAt(this.detector.quietFrames)): void {
    const { detector, progress } = this;
    const sound = detector.isLoud ? 'loud' : detector.quietFrames >= this.onsetFrames ? 'pause' : 'faint';
    this.stage.finalize(sound, pauseMs);
    progress.isHolding = 0;
    progress.dueFrame = progress.takenFrames;
  }

  private get quietStart(): number {
    return this.progress.pauseFrame - this.onsetFrames;
  }

  private get lastHeldFrame(): number {
    return this.progress.pauseFrame + this.ring.length - 1;
  }

  private frameAt(frame: number): Float32Array {
    return this.ring[frame % this.ring.length] as Float32Array;
  }

  private judgePause(): void {
    const endFrame = this.lookAhead(() => this.stage.pauseEndFrame(this.quietStart, true));
    const { takenFrames } = this.progress;
    if (takenFrames >= endFrame) this.finalize(this.settings.pauseMs);
    else if (takenFrames >= this.lastHeldFrame) this.open();
    else this.waitUntil(endFrame);
  }

  /** No closure inside a word lasts as long as the shortest pause. */
  private waitUntil(frame: number): void {
    const earliest = this.quietStart + this.clock.framesIn(SETTING_RANGES.pauseMs[0]);
    this.progress.dueFrame = Math.min(Math.max(frame, earliest), this.lastHeldFrame);
  }
}

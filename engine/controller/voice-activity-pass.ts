import type { SampleRing } from '../acoustic/sample-ring.js';
import { VAD_WINDOW_MS, type VoiceActivityDetector } from '../acoustic/vad.js';
import type { Arena } from '../memory/arena.js';
import { Layout, type View } from '../memory/layout.js';
import type { FrameClock } from '../model/frame-clock.js';
import type { TimedWord } from '../search/graph/word-graph.js';
import type { FirstPass } from './first-pass.js';

const CHUNK_MS = 190;
/** With no words to go by, so much of sound that is cut off may be a word in progress. */
const LAST_WORD_MS = 400;

const Progress = new Layout({ startFrame: 'f64', frame: 'f64', speechEndFrame: 'f64' });

/** Stands in for the forward pass in a session that has none. A word end is a count of frames from the start. */
export class VoiceActivityPass implements FirstPass {
  readonly stream = this;
  private readonly progress: View<typeof Progress>;

  constructor(
    arena: Arena,
    private readonly clock: FrameClock,
    private readonly audio: SampleRing,
    private readonly vad: VoiceActivityDetector,
  ) {
    this.progress = arena.record(Progress);
  }

  get startFrame(): number {
    return this.progress.startFrame;
  }

  get frame(): number {
    return this.progress.frame;
  }

  get availableFrames(): number {
    return this.audio.frames;
  }

  get readyFrames(): number {
    return this.framesToNextChunk > 0 ? this.frame : this.audio.frames;
  }

  get framesToNextChunk(): number {
    return this.frame + this.clock.framesIn(CHUNK_MS) - this.audio.frames;
  }

  get isInFiller(): boolean {
    return this.vad.inactiveFrames > 0;
  }

  get isWornOut(): boolean {
    return this.closeWords() > 2 ** 30;
  }

  get bestBackpointer(): number {
    return Math.max(0, this.closeWords() - this.clock.framesIn(LAST_WORD_MS));
  }

  start(frame: number): void {
    Object.assign(this.progress, { startFrame: frame, frame, speechEndFrame: frame });
  }

  advanceTo(endFrame: number): void {
    const { progress, vad } = this;
    // The VAD notices that sound has stopped only a whole window later.
    const quietFrames = this.isInFiller ? vad.inactiveFrames + this.clock.framesIn(VAD_WINDOW_MS) : 0;
    progress.speechEndFrame = Math.max(progress.startFrame, endFrame - quietFrames);
    progress.frame = endFrame;
  }

  closeWords(): number {
    return this.frame - this.startFrame;
  }

  fillerEndAt(frame: number): number | undefined {
    return frame > this.progress.speechEndFrame ? frame - this.startFrame : undefined;
  }

  frameOf(wordEnd: number): number {
    return this.startFrame + wordEnd;
  }

  wordsAfter(startFrame: number, wordEnd = this.closeWords()): TimedWord[] {
    const endFrame = Math.min(this.frameOf(wordEnd), this.progress.speechEndFrame);
    return endFrame > startFrame ? [{ word: '', startFrame, endFrame }] : [];
  }
}

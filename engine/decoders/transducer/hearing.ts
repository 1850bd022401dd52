import type { SampleRing } from '../../acoustic/sample-ring.js';
import type { Block } from '../../decoding/block.js';
import type { Arena } from '../../memory/arena.js';
import { Layout, type View } from '../../memory/layout.js';
import { FRAME_SAMPLES } from '../../model/neural.js';
import { ENCODER_FRAME_SAMPLES, type TransducerConfig } from '../../model/transducer.js';
import { Rows } from '../../network/rows.js';
import { LeftContext } from '../../network/transducer/left-context.js';
import { BandStatistics } from './features.js';

/** The next window starts no further before the frames that were look-ahead, whatever the overlaps. */
const MAX_HELD_FRAMES = 80;
/** The first token that has not settled may lie so many frames before the window, or before the frames that are new. */
const REACH_BACK_FRAMES = 12;
/** Speech that was cut off goes on within so many of the session's frames, whose audio its ring then still has. */
const CARRY_FRAMES = 8;
/** Of the session's frames in one of the encoder's. */
export const FRAME_RATIO = ENCODER_FRAME_SAMPLES / FRAME_SAMPLES;

const Progress = new Layout({
  speechFrame: 'f64',
  keptFrames: 'f64',
  /** The session's frame where the last block's utterance began. */
  utteranceFrame: 'f64',
  /** If that was cut off in mid-speech, one that begins before this frame goes on with the same speech. */
  resumesBefore: 'f64',
});

/** A block's window in the encoder's frames. Those count from the start of its speech, which a pause ends but a cut does not. */
export interface Span {
  /** The session's frame where the speech starts. */
  readonly speechFrame: number;
  /** See `Progress`. */
  readonly utteranceFrame: number;
  readonly resumesBefore: number;
  readonly startFrame: number;
  /** The frames before this were encoded with an earlier block. */
  readonly newFrame: number;
  /** Those from this one on are look-ahead, and the next block encodes them again. */
  readonly keptFrame: number;
  readonly endFrame: number;
  /** Where the audio stops, in samples from the start of the speech. */
  readonly endSample: number;
}

/** All that the encoder keeps of a session. */
export class Hearing {
  readonly context: LeftContext;
  readonly statistics: BandStatistics;
  /** The last frames that were kept, for the words in them that have not settled. */
  private readonly held: Rows;
  private readonly progress: View<typeof Progress>;

  constructor(arena: Arena, config: TransducerConfig) {
    this.progress = arena.record(Progress);
    this.statistics = new BandStatistics(arena, config.melBands);
    this.held = Rows.allocate(arena, MAX_HELD_FRAMES, config.predictorWidth);
    this.context = new LeftContext(arena, config);
  }

  /** The window starts at the session's `windowFrame`, and all before `keptFrame` is to be heard for the last time. */
  spanOf(block: Block, windowFrame: number, keptFrame: number): Span {
    const { progress } = this;
    const { heardFrame } = block;
    const goesOn = block.speechFrame === progress.utteranceFrame || block.speechFrame < progress.resumesBefore;
    const [speechFrame, newFrame] = goesOn ? [progress.speechFrame, progress.keptFrames] : [block.speechFrame, 0];
    const frameAt = (frame: number): number => (frame - speechFrame) / FRAME_RATIO;
    const firstFrame = Math.max(
      0,
      newFrame - MAX_HELD_FRAMES,
      Math.min(newFrame, Math.floor(frameAt(windowFrame))) - REACH_BACK_FRAMES,
    );
    return {
      speechFrame,
      utteranceFrame: block.speechFrame,
      resumesBefore: block.isCarriedOver ? heardFrame + CARRY_FRAMES : 0,
      startFrame: firstFrame,
      newFrame,
      keptFrame: Math.max(newFrame, Math.round(frameAt(keptFrame))),
      endFrame: Math.max(newFrame + 1, Math.ceil(frameAt(heardFrame))),
      endSample: (heardFrame - speechFrame) * FRAME_SAMPLES,
    };
  }

  forget(): void {
    this.context.clear();
    this.statistics.fade(0);
  }

  /** Fills in the span's `frames` that are not new, and holds those that the next block may want. */
  join({ speechFrame, utteranceFrame, resumesBefore, startFrame, newFrame, keptFrame }: Span, frames: Rows): void {
    const { held } = this;
    for (let frame = startFrame; frame < newFrame; frame++) {
      frames.copyFrom(held.at(frame % MAX_HELD_FRAMES), frame - startFrame, 1);
    }
    for (let frame = Math.max(newFrame, keptFrame - MAX_HELD_FRAMES); frame < keptFrame; frame++) {
      held.copyFrom(frames.at(frame - startFrame), frame % MAX_HELD_FRAMES, 1);
    }
    Object.assign(this.progress, { speechFrame, utteranceFrame, resumesBefore, keptFrames: keptFrame });
  }
}

/** The samples from `first` on, which counts from the start of the speech. Zeros stand for those that there are not. */
export function readSpeech(audio: SampleRing, span: Span, first: number, output: Float32Array): void {
  const start = span.speechFrame * FRAME_SAMPLES + first;
  const missing = Math.max(0, -start);
  output.fill(0, 0, missing);
  audio.read(start + missing, output.length - missing, output.subarray(missing));
}

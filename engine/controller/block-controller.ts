import type { Engine } from '../engine.js';
import type { RecognitionEvent } from '../events.js';
import { ACTIVITY_WINDOW_MS, ActivityDetector, STEADY_AFTER_MS } from '../features/activity.js';
import { ForwardPass } from '../forward/forward-pass.js';
import type { WordGraph } from '../graph/word-graph.js';
import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import { Layout, type View } from '../memory/layout.js';
import type { Settings } from '../settings.js';
import type { Tuning } from '../tuning.js';
import { LONGEST_WORD_MS, type Session } from './session.js';
import { Utterances } from './utterances.js';

/** The last of a pause goes to the next utterance, whose first word may already have begun in it. */
const REWIND_MS = 150;
/** For the frames by which the audio is ahead of the search, and the search of a block's nominal end. */
const SLACK_MS = 1000;

/** An utterance that finds no place for a cut in this much more time ends anyway. */
const CUT_GRACE_MS = 15_000;

const Progress = new Layout({
  /** How many frames of audio have come. */
  frames: 'f64',
  isInUtterance: 'i32',
  /** The next utterance starts here at the earliest. */
  freeFrame: 'f64',
  blockIndex: 'f64',
  blockEndFrame: 'f64',
  /** Spent on this block's forward pass so far. */
  forwardMs: 'f64',
});

/** Interleaves the passes: forward over each chunk, backward over each block, until a pause ends the utterance. */
export class BlockController {
  private readonly session: Session;
  private readonly progress: View<typeof Progress>;
  private readonly utterances: Utterances;

  constructor(
    private readonly engine: Engine,
    arena: Arena,
    settings: Settings,
    tuning: Tuning,
    private readonly emit: (event: RecognitionEvent) => void,
  ) {
    const { blockMs, fullOverlapMs, partialOverlapMs, quality } = settings;
    // All that is older than this is overwritten, so memory does not grow with the stream.
    const ringFrames = engine.framesIn(blockMs + fullOverlapMs + partialOverlapMs + 2 * LONGEST_WORD_MS + SLACK_MS);
    const stream = engine.acoustic.openStream(arena, ringFrames, quality);
    const forward = new ForwardPass(engine, arena, tuning.forward, ringFrames);
    const activity = new ActivityDetector(
      arena,
      engine.manifest.sampleRate,
      engine.acoustic.samplesPerFrame,
      ringFrames,
    );
    this.session = { engine, settings, tuning, stream, forward, activity };
    this.progress = arena.record(Progress);
    this.utterances = new Utterances(this.session, arena, emit);
  }

  get graph(): WordGraph {
    return this.utterances.graph;
  }

  /** Takes one frame period of samples. Every decision falls here, so how the audio was cut cannot matter. */
  push(samples: Address): void {
    const { progress } = this;
    const { stream, forward, activity } = this.session;
    stream.push(samples);
    activity.push(progress.frames++, samples);
    if (!progress.isInUtterance && activity.calmFrames === 0) this.beginUtterance();
    if (!progress.isInUtterance || stream.readyFrames <= forward.frame) return;

    this.searchForward(stream.readyFrames);
    if (this.isUtteranceOver()) this.endUtterance(this.engine.framesIn(REWIND_MS));
    else if (forward.frame >= progress.blockEndFrame) this.endBlock();
    else this.utterances.showProvisional();
  }

  /** Ends the utterance with the audio so far. */
  flush(): void {
    const { stream, forward } = this.session;
    if (!this.progress.isInUtterance) return;
    if (stream.availableFrames > forward.frame) this.searchForward(stream.availableFrames);
    this.endUtterance(0);
  }

  private beginUtterance(): void {
    const { progress, engine } = this;
    const frame = Math.max(progress.freeFrame, progress.frames - engine.framesIn(ACTIVITY_WINDOW_MS));
    progress.isInUtterance = 1;
    progress.blockEndFrame = frame + engine.framesIn(this.session.settings.blockMs);
    this.session.stream.begin(frame);
    this.session.forward.start(frame);
    this.utterances.begin(frame);
  }

  private searchForward(endFrame: number): void {
    const startTime = performance.now();
    this.session.forward.advanceTo(endFrame, this.session.stream);
    this.progress.forwardMs += performance.now() - startTime;
  }

  private isUtteranceOver(): boolean {
    const { progress } = this;
    const { forward, settings, activity } = this.session;
    const pauseFrames = this.engine.framesIn(settings.pauseMs);
    const { startFrame, endFrame } = this.utterances.span;
    const isSteady = activity.calmFrames >= Math.max(pauseFrames, this.engine.framesIn(STEADY_AFTER_MS));
    const isOverlong = endFrame - startFrame > this.engine.framesIn(settings.maxUtteranceMs + CUT_GRACE_MS);
    if (isOverlong || forward.isWornOut || isSteady) return true;
    if (!forward.isInFiller) return false;
    const speechEndFrame = this.utterances.speechEndFrame();
    // Sound without words is given up at the end of its block.
    if (speechEndFrame === undefined) return forward.frame >= progress.blockEndFrame;
    return forward.frame - speechEndFrame >= pauseFrames;
  }

  /** The word in progress is left to the next block, unless it is no word or is hopelessly long. */
  private endBlock(): void {
    const { forward, settings } = this.session;
    const isInWord =
      !forward.isInFiller &&
      forward.frame - forward.frameOf(forward.bestOrigin) <= this.engine.framesIn(LONGEST_WORD_MS);
    const wordEnd = isInWord ? forward.bestOrigin : forward.closeWords();
    this.progress.blockEndFrame += this.engine.framesIn(settings.blockMs);
    this.runBlock(wordEnd, false);
  }

  private endUtterance(rewindFrames: number): void {
    const { progress, utterances } = this;
    const { forward } = this.session;
    progress.isInUtterance = 0;
    const { startFrame, endFrame: graphEndFrame } = utterances.span;
    const rewoundFrame = Math.max(forward.frame - rewindFrames, graphEndFrame + 1);
    const wordEnd = (rewoundFrame < forward.frame && forward.fillerEndAt(rewoundFrame)) || forward.closeWords();
    progress.freeFrame = forward.frameOf(wordEnd);
    const hasWords = graphEndFrame > startFrame || !forward.isInFiller || utterances.speechEndFrame() !== undefined;
    if (hasWords) {
      this.runBlock(wordEnd, true);
    } else {
      progress.forwardMs = 0;
      utterances.showProvisional();
    }
  }

  private runBlock(wordEnd: number, endsUtterance: boolean): void {
    const { progress } = this;
    const index = progress.blockIndex++;
    const startTime = performance.now();
    this.utterances.addBlock({ index, wordEnd, endsUtterance });
    const backwardMs = performance.now() - startTime;
    const audioEnd = this.engine.secondsAt(progress.frames);
    this.emit({ type: 'block', index, audioEnd, forwardMs: progress.forwardMs, backwardMs });
    progress.forwardMs = 0;
  }
}

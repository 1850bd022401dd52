import type { AcousticStream } from '../acoustic/acoustic-model.js';
import type { Engine } from '../engine.js';
import type { Word } from '../events.js';
import { ACTIVITY_WINDOW_MS, ActivityDetector, STEADY_AFTER_MS } from '../features/activity.js';
import { ForwardPass } from '../forward/forward-pass.js';
import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import { Layout, type View } from '../memory/layout.js';
import type { Settings } from '../settings.js';
import type { ForwardTuning } from '../tuning.js';
import { type HeardWord, heardWords, provisionalWords } from './provisional.js';
import { LONGEST_WORD_MS } from './session.js';

/** The last of a pause goes to the next utterance, whose first word may already have begun in it. */
const REWIND_MS = 150;
/** A block that falls due in a pause waits up to this long. If the utterance then ends, one window serves for two. */
const PAUSE_WAIT_MS = 700;
/** For the frames by which the audio is ahead of the search, and the search of a block's nominal end. */
const SLACK_MS = 1000 + PAUSE_WAIT_MS;
/** Between utterances a sound can wait this long to be noticed: the search then starts from before it. */
const IDLE_CHUNK_MS = 190;
/** A listed phrase that has been begun survives a pause this long. */
const HESITATION_MS = 2000;

const Progress = new Layout({
  /** How many frames of audio have come. */
  frames: 'f64',
  isInUtterance: 'i32',
  /** The next utterance starts here at the earliest. */
  freeFrame: 'f64',
  /** The next block is due when the search gets here. */
  blockEndFrame: 'f64',
  /** The utterance's blocks reach up to here, and their last word up to there; 0 if they have none. */
  handedFrame: 'f64',
  speechEndFrame: 'f64',
  /** Whether a block waits to be handed over, and the id of the word end where it stops. */
  isBlockDue: 'i32',
  dueWordEnd: 'i32',
});

/**
 * Runs the forward pass over each chunk, and decides where blocks and utterances end. It takes the audio a frame
 * at a time and never looks at the backward stage, so neither how the audio was cut nor who is quicker can matter.
 */
export class ForwardStage {
  readonly stream: AcousticStream;
  readonly forward: ForwardPass;
  readonly activity: ActivityDetector;
  readonly progress: View<typeof Progress>;

  constructor(
    private readonly engine: Engine,
    arena: Arena,
    private readonly settings: Settings,
    tuning: ForwardTuning,
  ) {
    const { blockMs, fullOverlapMs, partialOverlapMs, quality } = settings;
    const { acoustic, manifest } = engine;
    // All that is older than this is overwritten, so memory does not grow with the stream.
    const ringFrames = engine.framesIn(blockMs + fullOverlapMs + partialOverlapMs + 2 * LONGEST_WORD_MS + SLACK_MS);
    this.stream = acoustic.openStream(arena, ringFrames, quality);
    this.forward = new ForwardPass(engine, arena, tuning, ringFrames);
    this.activity = new ActivityDetector(arena, manifest.sampleRate, acoustic.samplesPerFrame, ringFrames);
    this.progress = arena.record(Progress);
  }

  /** Nothing else can happen until the block has been handed over. */
  get isBlockDue(): boolean {
    return this.progress.isBlockDue === 1;
  }

  /** No more audio can be taken until `searchChunk`. */
  get isChunkReady(): boolean {
    return this.progress.isInUtterance === 1 && !this.isBlockDue && this.stream.readyFrames > this.forward.frame;
  }

  /** Fewer frames than this would change nothing. */
  get wantedFrames(): number {
    return this.progress.isInUtterance ? this.stream.framesToNextChunk : this.engine.framesIn(IDLE_CHUNK_MS);
  }

  /** The words after the last block. */
  get provisional(): Word[] {
    return provisionalWords(this.engine, this.progress.isInUtterance ? this.wordsOnBestPath() : []);
  }

  /** Takes one frame period of samples. */
  push(samples: Address): void {
    const { progress } = this;
    this.stream.push(samples);
    this.activity.push(progress.frames++, samples);
    if (progress.isInUtterance || this.activity.calmFrames > 0) return;
    this.beginUtterance(Math.max(progress.freeFrame, progress.frames - this.engine.framesIn(ACTIVITY_WINDOW_MS)));
  }

  searchChunk(): void {
    const { forward, stream } = this;
    forward.advanceTo(stream.readyFrames, stream);
    if (this.isUtteranceOver()) this.endUtterance(this.engine.framesIn(REWIND_MS));
    else if (this.isBlockOver()) this.endBlock();
  }

  /** Ends the utterance with the audio so far. */
  flush(): void {
    const { stream, forward } = this;
    if (!this.progress.isInUtterance) return;
    if (stream.availableFrames > forward.frame) forward.advanceTo(stream.availableFrames, stream);
    this.endUtterance(0);
  }

  /** Lets the stage move on past the due block, and returns that block's words. */
  passBlock(): Word[] {
    const { engine, forward, progress } = this;
    const { dueWordEnd, handedFrame } = progress;
    const words = heardWords(forward, this.activity, forward.pathTo(dueWordEnd, handedFrame), handedFrame);
    progress.isBlockDue = 0;
    progress.handedFrame = Math.max(handedFrame, forward.frameOf(dueWordEnd));
    progress.speechEndFrame = words.at(-1)?.endFrame ?? progress.speechEndFrame;
    return provisionalWords(engine, words);
  }

  beginUtterance(frame: number): void {
    const { progress } = this;
    progress.isInUtterance = 1;
    progress.blockEndFrame = frame + this.engine.framesIn(this.settings.blockMs);
    progress.handedFrame = frame;
    progress.speechEndFrame = 0;
    this.stream.begin(frame);
    this.forward.start(frame);
  }

  private wordsOnBestPath(): HeardWord[] {
    const { handedFrame } = this.progress;
    return heardWords(this.forward, this.activity, this.forward.bestPath(handedFrame), handedFrame);
  }

  /** Where the utterance's last word ends; 0 if it has none. */
  private speechEndFrame(): number {
    return this.wordsOnBestPath().at(-1)?.endFrame ?? this.progress.speechEndFrame;
  }

  private isUtteranceOver(): boolean {
    const { engine, forward } = this;
    const pauseFrames = engine.framesIn(Math.max(this.settings.pauseMs, forward.isMidPhrase ? HESITATION_MS : 0));
    const isSteady = this.activity.calmFrames >= Math.max(pauseFrames, engine.framesIn(STEADY_AFTER_MS));
    if (forward.isWornOut || isSteady) return true;
    if (!forward.isInFiller) return false;
    const speechEndFrame = this.speechEndFrame();
    // Sound without words is given up at the end of its block.
    if (speechEndFrame === 0) return forward.frame >= this.progress.blockEndFrame;
    return forward.frame - speechEndFrame >= pauseFrames;
  }

  private isBlockOver(): boolean {
    const { engine, forward, progress } = this;
    return forward.frame >= progress.blockEndFrame + (forward.isInFiller ? engine.framesIn(PAUSE_WAIT_MS) : 0);
  }

  /** The word in progress is left to the next block, unless it is no word or is hopelessly long. */
  private endBlock(): void {
    const { engine, forward, progress } = this;
    const isInWord =
      !forward.isInFiller && forward.frame - forward.frameOf(forward.bestOrigin) <= engine.framesIn(LONGEST_WORD_MS);
    progress.dueWordEnd = isInWord ? forward.bestOrigin : forward.closeWords();
    progress.blockEndFrame += engine.framesIn(this.settings.blockMs);
    progress.isBlockDue = 1;
  }

  private endUtterance(rewindFrames: number): void {
    const { forward, progress } = this;
    const rewoundFrame = Math.max(forward.frame - rewindFrames, progress.handedFrame + 1);
    const hasWords = progress.handedFrame > forward.startFrame || !forward.isInFiller || this.speechEndFrame() > 0;
    progress.dueWordEnd = (rewoundFrame < forward.frame && forward.fillerEndAt(rewoundFrame)) || forward.closeWords();
    progress.freeFrame = forward.frameOf(progress.dueWordEnd);
    progress.isInUtterance = 0;
    // A clipped one-word answer is easily missed without the later passes, and a restricted session is there for it.
    const mayBeAnswer = forward.vocabulary?.isRestricted === true && forward.frame > forward.startFrame;
    progress.isBlockDue = Number(hasWords || mayBeAnswer);
  }
}

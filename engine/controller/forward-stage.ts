import type { AcousticStream } from '../acoustic/acoustic-model.js';
import { NON_SPEECH_AFTER_MS, VAD_WINDOW_MS, type VoiceActivityDetector } from '../acoustic/vad.js';
import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import { Layout, type View } from '../memory/layout.js';
import type { FrameClock } from '../model/frame-clock.js';
import { CERTAIN } from '../rescoring/sentence-end.js';
import type { ForwardPass } from '../search/forward/forward-pass.js';
import type { VoiceRecorder } from '../speakers/voice-recorder.js';
import { isMidDictation } from '../text/itn/dictation.js';
import type { Word } from '../text/utterance.js';
import { type HeardWord, heardWords, provisionalWords } from './provisional.js';
import { SETTING_RANGES, type Settings } from './settings.js';
import { LONGEST_WORD_MS, PAUSE_WAIT_MS } from './window.js';

/** The last of a pause goes to the next utterance, whose first word may already have begun in it. */
const REWIND_MS = 150;
/** Between utterances a sound can wait this long to be noticed: the search then starts from before it. */
const IDLE_CHUNK_MS = 190;
/** A restricted session's phrase that has been begun survives a pause this long. */
const HESITATION_MS = 2000;
/** Digits or letters that are read out survive so many times `pauseMs`, up to that. */
const DICTATION_PAUSES = 3;
/** How far back to look for them. Every session's history reaches further. */
const DICTATION_REACH_MS = 3500;

/** The search alone may take a part of a word for a shorter pause than this. The `PauseGate` finds those. */
const LEAST_SEARCHED_PAUSE_MS = 500;

/** The shortest pause ends a sentence so much less often than a long one. */
const BRIEF_PAUSE_LOG_ODDS = -1.5;
const LONG_PAUSE_MS = 600;

/** What the audio ends in, when the client asks for its words. */
export type LastSound = 'pause' | 'faint' | 'loud';

const Progress = new Layout({
  /** How many frames of audio have come. */
  frames: 'f64',
  isInUtterance: 'i32',
  /** See `Block`. */
  endingLogOdds: 'f64',
  /** Whether it has ended before a word in progress, with which the next begins. */
  isCarriedOver: 'i32',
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
  readonly progress: View<typeof Progress>;

  constructor(
    arena: Arena,
    private readonly clock: FrameClock,
    readonly stream: AcousticStream,
    readonly forward: ForwardPass,
    readonly vad: VoiceActivityDetector,
    private readonly settings: Settings,
    readonly recorder?: VoiceRecorder,
  ) {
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
    return this.progress.isInUtterance ? this.stream.framesToNextChunk : this.clock.framesIn(IDLE_CHUNK_MS);
  }

  /** Where the utterance in progress starts, or else the earliest that the next one can. */
  get openSeconds(): number {
    const isOpen = this.progress.isInUtterance || this.isBlockDue;
    return this.clock.secondsAt(isOpen ? this.forward.startFrame : this.nextStartFrame);
  }

  private get nextStartFrame(): number {
    return Math.max(this.progress.freeFrame, this.progress.frames - this.clock.framesIn(VAD_WINDOW_MS));
  }

  /** The words after the last block. */
  get provisional(): Word[] {
    return provisionalWords(this.clock, this.progress.isInUtterance ? this.wordsOnBestPath() : []);
  }

  /** Takes one frame period of samples. */
  push(samples: Address): void {
    const { progress } = this;
    this.stream.push(samples);
    this.recorder?.push(samples);
    this.vad.push(progress.frames++, samples);
    if (progress.isInUtterance || this.vad.inactiveFrames > 0) return;
    this.beginUtterance(this.nextStartFrame);
  }

  searchChunk(): void {
    const { forward, stream } = this;
    forward.advanceTo(stream.readyFrames, stream);
    if (this.isUtteranceOver()) this.endUtterance(this.rewoundFillerEnd() ?? forward.closeWords());
    else if (this.isBlockOver()) this.endBlock();
  }

  /** Searches the audio that has not filled a chunk. The utterance cannot go on after that. */
  searchRest(): void {
    const { stream, forward } = this;
    if (stream.availableFrames > forward.frame) forward.advanceTo(stream.availableFrames, stream);
  }

  /** Ends the utterance and its sentence with the audio so far. */
  flush(): void {
    if (!this.progress.isInUtterance && this.mayBeClippedAnswer()) this.beginUtterance(0);
    if (!this.progress.isInUtterance) return;
    this.searchRest();
    this.progress.endingLogOdds = 2 * CERTAIN;
    this.endUtterance(this.forward.closeWords());
  }

  /** Ends the utterance, but not inside a word: one that is still being spoken goes to the next. */
  finalize(sound: LastSound, pauseMs: number): void {
    const { forward, progress } = this;
    if (!progress.isInUtterance) return;
    this.searchRest();
    const isInWord = sound === 'loud' || (sound === 'faint' && !forward.isInFiller);
    // A restricted session's phrase is judged as a whole.
    const wordStart = isInWord && !forward.vocabulary?.isRestricted ? this.startOfLastSound() : undefined;
    progress.isCarriedOver = Number(wordStart !== undefined);
    const brevity = Math.max(0, Math.min(1, (LONG_PAUSE_MS - pauseMs) / (LONG_PAUSE_MS - SETTING_RANGES.pauseMs[0])));
    progress.endingLogOdds = progress.isCarriedOver ? -CERTAIN : brevity * BRIEF_PAUSE_LOG_ODDS;
    this.endUtterance(wordStart ?? forward.closeWords());
    if (progress.isCarriedOver && !this.isBlockDue)
      this.beginUtterance(Math.max(forward.startFrame, progress.freeFrame - this.clock.framesIn(VAD_WINDOW_MS)));
  }

  /**
   * Where a pause that has been quiet since `quietFrame` ends the utterance. A breath before that counts as a part of it.
   * Until the rest of the audio `isSearched`, this is only the earliest.
   */
  pauseEndFrame(quietFrame: number, isSearched: boolean): number {
    const { clock, forward, settings } = this;
    const speechEndFrame = forward.isInFiller ? this.speechEndFrame() : quietFrame;
    if (isSearched && speechEndFrame === 0) return Number.POSITIVE_INFINITY;
    const pauseFrames = clock.framesIn(Math.max(settings.pauseMs, isSearched ? this.hesitationMs() : 0));
    return Math.min(quietFrame, speechEndFrame || quietFrame) + pauseFrames;
  }

  /** Lets the stage move on past the due block, and returns that block's words. */
  passBlock(): Word[] {
    const { clock, forward, progress } = this;
    const { dueWordEnd, handedFrame } = progress;
    const words = heardWords(forward, this.vad, forward.pathTo(dueWordEnd, handedFrame), handedFrame);
    progress.isBlockDue = 0;
    progress.handedFrame = Math.max(handedFrame, forward.frameOf(dueWordEnd));
    progress.speechEndFrame = words.at(-1)?.endFrame ?? progress.speechEndFrame;
    if (progress.isCarriedOver) this.beginUtterance(progress.handedFrame);
    return provisionalWords(clock, words);
  }

  beginUtterance(frame: number): void {
    const { progress } = this;
    progress.isInUtterance = 1;
    progress.endingLogOdds = progress.isCarriedOver = 0;
    progress.blockEndFrame = frame + this.clock.framesIn(this.settings.blockMs);
    progress.handedFrame = frame;
    progress.speechEndFrame = 0;
    this.stream.begin(frame);
    this.forward.start(frame);
  }

  /** A recording that is cut down to one word may be over before the VAD has seen it move. */
  private mayBeClippedAnswer(): boolean {
    const { frames, freeFrame } = this.progress;
    const isShort = frames > 0 && frames <= this.clock.framesIn(VAD_WINDOW_MS);
    return isShort && freeFrame === 0 && !this.isBlockDue && this.forward.vocabulary?.isRestricted === true;
  }

  private wordsOnBestPath(): HeardWord[] {
    const { handedFrame } = this.progress;
    return heardWords(this.forward, this.vad, this.forward.bestPath(handedFrame), handedFrame);
  }

  /** Where the utterance's last word ends; 0 if it has none. */
  private speechEndFrame(): number {
    return this.wordsOnBestPath().at(-1)?.endFrame ?? this.progress.speechEndFrame;
  }

  private isUtteranceOver(): boolean {
    const pauseMs = Math.max(this.settings.pauseMs, LEAST_SEARCHED_PAUSE_MS);
    if (this.forward.isWornOut) return true;
    return this.hasPaused(pauseMs) && this.hasPaused(Math.max(pauseMs, this.hesitationMs()));
  }

  /** How long a speaker who has plainly not finished may pause. */
  private hesitationMs(): number {
    const { clock, forward } = this;
    if (forward.isMidPhrase) return HESITATION_MS;
    const since = Math.max(forward.startFrame, forward.frame - clock.framesIn(DICTATION_REACH_MS));
    const words = heardWords(forward, this.vad, forward.bestPath(since), since).map(({ word }) => word);
    return isMidDictation(words) ? Math.min(HESITATION_MS, DICTATION_PAUSES * this.settings.pauseMs) : 0;
  }

  private hasPaused(pauseMs: number): boolean {
    const { clock, forward } = this;
    const pauseFrames = clock.framesIn(pauseMs);
    if (this.vad.inactiveFrames >= Math.max(pauseFrames, clock.framesIn(NON_SPEECH_AFTER_MS))) return true;
    if (!forward.isInFiller) return false;
    const speechEndFrame = this.speechEndFrame();
    // Sound without words is given up at the end of its block.
    if (speechEndFrame === 0) return forward.frame >= this.progress.blockEndFrame;
    return forward.frame - speechEndFrame >= pauseFrames;
  }

  private isBlockOver(): boolean {
    const { clock, forward, progress } = this;
    return forward.frame >= progress.blockEndFrame + (forward.isInFiller ? clock.framesIn(PAUSE_WAIT_MS) : 0);
  }

  /** The word in progress is left to the next block, unless it is no word or is hopelessly long. */
  private endBlock(): void {
    const { clock, forward, progress } = this;
    const isInWord =
      !forward.isInFiller &&
      forward.frame - forward.frameOf(forward.bestBackpointer) <= clock.framesIn(LONGEST_WORD_MS);
    progress.dueWordEnd = isInWord ? forward.bestBackpointer : forward.closeWords();
    progress.blockEndFrame += clock.framesIn(this.settings.blockMs);
    progress.isBlockDue = 1;
  }

  private rewoundFillerEnd(): number | undefined {
    const { clock, forward, progress } = this;
    const frame = Math.max(forward.frame - clock.framesIn(REWIND_MS), progress.handedFrame + 1);
    return frame < forward.frame ? forward.fillerEndAt(frame) : undefined;
  }

  /** The word end before the sound that the audio stops in, unless that is too long for a word. */
  private startOfLastSound(): number | undefined {
    const { clock, forward } = this;
    const wordEnd = (forward.isInFiller && this.rewoundFillerEnd()) || forward.bestBackpointer;
    return forward.frame - forward.frameOf(wordEnd) <= clock.framesIn(LONGEST_WORD_MS) ? wordEnd : undefined;
  }

  private endUtterance(wordEnd: number): void {
    const { forward, progress } = this;
    const endFrame = Math.max(progress.handedFrame, forward.frameOf(wordEnd));
    const hasNewWords = progress.isCarriedOver
      ? this.wordsOnBestPath().some((word) => word.endFrame <= endFrame)
      : !forward.isInFiller || this.speechEndFrame() > 0;
    const hasWords = progress.handedFrame > forward.startFrame || hasNewWords;
    progress.dueWordEnd = wordEnd;
    progress.freeFrame = endFrame;
    progress.isInUtterance = 0;
    // A clipped one-word answer is easily missed without the later passes, and a restricted session is there for it.
    const mayBeAnswer = forward.vocabulary?.isRestricted === true && forward.frame > forward.startFrame;
    progress.isBlockDue = Number(hasWords || mayBeAnswer);
  }
}

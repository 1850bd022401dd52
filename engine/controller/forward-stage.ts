import type { SampleRing } from '../acoustic/sample-ring.js';
import { NON_SPEECH_AFTER_MS, VAD_WINDOW_MS, type VoiceActivityDetector } from '../acoustic/vad.js';
import type { Block, BlockSource } from '../decoding/block.js';
import { CERTAIN } from '../decoding/block.js';
import { LONGEST_WORD_MS, PAUSE_WAIT_MS } from '../decoding/window.js';
import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import { Layout, type View } from '../memory/layout.js';
import type { FrameClock } from '../model/frame-clock.js';
import type { ForwardPass } from '../search/forward/forward-pass.js';
import type { TimedWord } from '../search/graph/word-graph.js';
import type { Language } from '../text/language.js';
import { ENGLISH_CODE, mayBeEnglish } from '../text/languages.js';
import type { Word } from '../text/utterance.js';
import { PROVISIONAL_CONFIDENCE } from '../text/utterance.js';
import type { Vocabulary } from '../vocabulary/vocabulary.js';
import type { FirstPass } from './first-pass.js';
import { SETTING_RANGES, type Settings } from './settings.js';
import { VoiceActivityPass } from './voice-activity-pass.js';

/** The last of a pause goes to the next utterance, whose first word may already have begun in it. */
const REWIND_MS = 150;
/** Between utterances a sound can wait this long to be noticed: the search then starts from before it. */
const IDLE_CHUNK_MS = 190;
/** A restricted session's phrase that has been begun survives a pause this long. */
const HESITATION_MS = 2000;
/** Digits or letters that are read out survive so many times `pauseMs`, up to that. */
const READ_OUT_PAUSES = 3;
/** How far back to look for them. Every session's history reaches further. */
const READ_OUT_REACH_MS = 3500;

/** The search alone may take a part of a word for a shorter pause than this. The `PauseGate` finds those. */
const LEAST_SEARCHED_PAUSE_MS = 500;

/** The shortest pause ends a sentence so much less often than a long one. */
const BRIEF_PAUSE_LOG_ODDS = -1.5;
const LONG_PAUSE_MS = 600;

/** What the audio ends in, when the client asks for its words. */
export type LastSound = 'pause' | 'faint' | 'loud';

const Progress = new Layout({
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

export interface ForwardParts {
  readonly clock: FrameClock;
  readonly audio: SampleRing;
  readonly vad: VoiceActivityDetector;
  readonly language: Language;
  readonly forward?: ForwardPass;
}

/**
 * Runs the first pass over each chunk, and decides where blocks and utterances end. It takes the audio a frame
 * at a time and never looks at the backward stage, so neither how the audio was cut nor who is quicker can matter.
 */
export class ForwardStage {
  readonly progress: View<typeof Progress>;
  private readonly clock: FrameClock;
  private readonly audio: SampleRing;
  private readonly vad: VoiceActivityDetector;
  private readonly language: Language;
  private readonly forwardPass?: ForwardPass;
  private readonly activityPass: VoiceActivityPass;
  private vocabulary?: Vocabulary;

  constructor(
    arena: Arena,
    parts: ForwardParts,
    private readonly settings: Settings,
  ) {
    ({
      clock: this.clock,
      audio: this.audio,
      vad: this.vad,
      language: this.language,
      forward: this.forwardPass,
    } = parts);
    this.activityPass = new VoiceActivityPass(arena, parts.clock, parts.audio, parts.vad);
    this.progress = arena.record(Progress);
  }

  /** It knows only English. */
  get forward(): ForwardPass | undefined {
    return mayBeEnglish(this.settings.language) ? this.forwardPass : undefined;
  }

  get firstPass(): FirstPass {
    return this.forward ?? this.activityPass;
  }

  /** Nothing else can happen until the block has been handed over. */
  get isBlockDue(): boolean {
    return this.progress.isBlockDue === 1;
  }

  /** No more audio can be taken until `searchChunk`. */
  get isChunkReady(): boolean {
    return (
      this.progress.isInUtterance === 1 && !this.isBlockDue && this.firstPass.stream.readyFrames > this.firstPass.frame
    );
  }

  /** Fewer frames than this would change nothing. */
  get wantedFrames(): number {
    return this.progress.isInUtterance ? this.firstPass.stream.framesToNextChunk : this.clock.framesIn(IDLE_CHUNK_MS);
  }

  /** Where the utterance in progress starts, or else the earliest that the next one can. */
  get openSeconds(): number {
    const isOpen = this.progress.isInUtterance || this.isBlockDue;
    return this.clock.secondsAt(isOpen ? this.firstPass.startFrame : this.nextStartFrame);
  }

  get heardSeconds(): number {
    return this.clock.secondsAt(this.audio.frames);
  }

  private get nextStartFrame(): number {
    return Math.max(this.progress.freeFrame, this.audio.frames - this.clock.framesIn(VAD_WINDOW_MS));
  }

  /** The words after the last block. */
  get provisional(): Word[] {
    return this.progress.isInUtterance ? this.toProvisional(this.wordsOnBestPath()) : [];
  }

  /** It may change only after a `flush` whose block has been searched. */
  useVocabulary(vocabulary: Vocabulary | undefined): void {
    this.vocabulary = vocabulary;
    if (this.forwardPass) this.forwardPass.vocabulary = vocabulary;
  }

  /** Takes one frame period of samples. */
  push(samples: Address): void {
    this.vad.push(this.audio.frames, samples);
    this.audio.push(samples);
    this.firstPass.stream.push?.(samples);
    if (this.progress.isInUtterance || this.vad.inactiveFrames > 0) return;
    this.beginUtterance(this.nextStartFrame);
  }

  searchChunk(): void {
    const { firstPass } = this;
    firstPass.advanceTo(firstPass.stream.readyFrames);
    if (this.isUtteranceOver()) this.endUtterance(this.rewoundFillerEnd() ?? firstPass.closeWords());
    else if (this.isBlockOver()) this.endBlock();
  }

  /** Searches the audio that has not filled a chunk. The utterance cannot go on after that. */
  searchRest(): void {
    const { availableFrames } = this.firstPass.stream;
    if (availableFrames > this.firstPass.frame) this.firstPass.advanceTo(availableFrames);
  }

  /** Makes a block due with all of the audio so far. */
  endBlockNow(): void {
    this.searchRest();
    this.progress.dueWordEnd = this.firstPass.closeWords();
    this.progress.isBlockDue = 1;
  }

  /** Ends the utterance and its sentence with the audio so far. */
  flush(): void {
    if (!this.progress.isInUtterance && this.mayBeClippedAnswer()) this.beginUtterance(0);
    if (!this.progress.isInUtterance) return;
    this.searchRest();
    this.progress.endingLogOdds = 2 * CERTAIN;
    this.endUtterance(this.firstPass.closeWords());
  }

  /** Ends the utterance, but not inside a word: one that is still being spoken goes to the next. */
  finalize(sound: LastSound, pauseMs: number): void {
    const { firstPass, progress } = this;
    if (!progress.isInUtterance) return;
    this.searchRest();
    const isInWord = sound === 'loud' || (sound === 'faint' && !firstPass.isInFiller);
    // A restricted session's phrase is judged as a whole.
    const wordStart = isInWord && !this.vocabulary?.isRestricted ? this.startOfLastSound() : undefined;
    progress.isCarriedOver = Number(wordStart !== undefined);
    const brevity = Math.max(0, Math.min(1, (LONG_PAUSE_MS - pauseMs) / (LONG_PAUSE_MS - SETTING_RANGES.pauseMs[0])));
    progress.endingLogOdds = progress.isCarriedOver ? -CERTAIN : brevity * BRIEF_PAUSE_LOG_ODDS;
    this.endUtterance(wordStart ?? firstPass.closeWords());
    if (progress.isCarriedOver && !this.isBlockDue)
      this.beginUtterance(Math.max(firstPass.startFrame, progress.freeFrame - this.clock.framesIn(VAD_WINDOW_MS)));
  }

  /**
   * Where a pause that has been quiet since `quietFrame` ends the utterance. A breath before that counts as a part of it.
   * Until the rest of the audio `isSearched`, this is only the earliest.
   */
  pauseEndFrame(quietFrame: number, isSearched: boolean): number {
    const { clock, firstPass, settings } = this;
    const speechEndFrame = firstPass.isInFiller ? this.speechEndFrame() : quietFrame;
    if (isSearched && speechEndFrame === 0) return Number.POSITIVE_INFINITY;
    const pauseFrames = clock.framesIn(Math.max(settings.pauseMs, isSearched ? this.hesitationMs() : 0));
    return Math.min(quietFrame, speechEndFrame || quietFrame) + pauseFrames;
  }

  /** The blocks before it reach up to `decodedFrame`. */
  dueBlock(decodedFrame: number): { block: Omit<Block, 'index'>; source: BlockSource } {
    const { audio, firstPass, forward, progress, vocabulary } = this;
    const block = {
      vocabulary,
      speechFrame: firstPass.startFrame,
      endFrame: firstPass.frameOf(progress.dueWordEnd),
      heardFrame: firstPass.stream.availableFrames,
      endsUtterance: !progress.isInUtterance,
      isCarriedOver: progress.isCarriedOver === 1,
      endingLogOdds: progress.endingLogOdds,
      isNonSpeech: this.vad.copyDecisions(),
    };
    const path = forward?.pathTo(progress.dueWordEnd, decodedFrame) ?? [];
    return { block, source: { audio, forward: forward && { pass: forward, path } } };
  }

  /** Lets the stage move on past the due block, and returns that block's words. */
  passBlock(): Word[] {
    const { firstPass, progress } = this;
    const { dueWordEnd, handedFrame } = progress;
    const words = this.wordsAfter(handedFrame, dueWordEnd);
    progress.isBlockDue = 0;
    progress.handedFrame = Math.max(handedFrame, firstPass.frameOf(dueWordEnd));
    progress.speechEndFrame = words.at(-1)?.endFrame ?? progress.speechEndFrame;
    if (progress.isCarriedOver) this.beginUtterance(progress.handedFrame);
    return this.toProvisional(words);
  }

  beginUtterance(frame: number): void {
    const { progress } = this;
    progress.isInUtterance = 1;
    progress.endingLogOdds = progress.isCarriedOver = 0;
    progress.blockEndFrame = frame + this.clock.framesIn(this.settings.blockMs);
    progress.handedFrame = frame;
    progress.speechEndFrame = 0;
    this.firstPass.start(frame);
  }

  /** A recording that is cut down to one word may be over before the VAD has seen it move. */
  private mayBeClippedAnswer(): boolean {
    const { frames } = this.audio;
    const isShort = frames > 0 && frames <= this.clock.framesIn(VAD_WINDOW_MS);
    return isShort && this.progress.freeFrame === 0 && !this.isBlockDue && this.vocabulary?.isRestricted === true;
  }

  private wordsAfter(firstFrame: number, wordEnd?: number): TimedWord[] {
    const words = this.firstPass.wordsAfter(firstFrame, wordEnd);
    return words.filter(({ startFrame, endFrame }) => !this.vad.isNonSpeech(startFrame, endFrame));
  }

  private wordsOnBestPath(): TimedWord[] {
    return this.wordsAfter(this.progress.handedFrame);
  }

  private toProvisional(words: readonly TimedWord[]): Word[] {
    return words.flatMap(({ word, startFrame, endFrame }) => {
      const [start, end] = [this.clock.secondsAt(startFrame), this.clock.secondsAt(endFrame)];
      return word === '' ? [] : { word, start, end, confidence: PROVISIONAL_CONFIDENCE };
    });
  }

  /** Where the utterance's last word ends; 0 if it has none. */
  private speechEndFrame(): number {
    return this.wordsOnBestPath().at(-1)?.endFrame ?? this.progress.speechEndFrame;
  }

  private isUtteranceOver(): boolean {
    const pauseMs = Math.max(this.settings.pauseMs, LEAST_SEARCHED_PAUSE_MS);
    if (this.firstPass.isWornOut) return true;
    return this.hasPaused(pauseMs) && this.hasPaused(Math.max(pauseMs, this.hesitationMs()));
  }

  /** How long a speaker who has plainly not finished may pause. */
  private hesitationMs(): number {
    const { clock, firstPass } = this;
    if (firstPass.isMidPhrase) return HESITATION_MS;
    const since = Math.max(firstPass.startFrame, firstPass.frame - clock.framesIn(READ_OUT_REACH_MS));
    const words = this.wordsAfter(since).map(({ word }) => word);
    return this.language.isMidReadOut(words) ? Math.min(HESITATION_MS, READ_OUT_PAUSES * this.settings.pauseMs) : 0;
  }

  private hasPaused(pauseMs: number): boolean {
    const { clock, firstPass } = this;
    const pauseFrames = clock.framesIn(pauseMs);
    if (this.vad.inactiveFrames >= Math.max(pauseFrames, clock.framesIn(NON_SPEECH_AFTER_MS))) return true;
    if (!firstPass.isInFiller) return false;
    const speechEndFrame = this.speechEndFrame();
    // Sound without words is given up at the end of its block.
    if (speechEndFrame === 0) return firstPass.frame >= this.progress.blockEndFrame;
    return firstPass.frame - speechEndFrame >= pauseFrames;
  }

  private isBlockOver(): boolean {
    const { clock, firstPass, progress } = this;
    return firstPass.frame >= progress.blockEndFrame + (firstPass.isInFiller ? clock.framesIn(PAUSE_WAIT_MS) : 0);
  }

  /** The word in progress is left to the next block, unless it is no word or is hopelessly long. */
  private endBlock(): void {
    const { clock, firstPass, progress } = this;
    const isInWord =
      !firstPass.isInFiller &&
      firstPass.frame - firstPass.frameOf(firstPass.bestBackpointer) <= clock.framesIn(LONGEST_WORD_MS);
    progress.dueWordEnd = isInWord ? firstPass.bestBackpointer : firstPass.closeWords();
    progress.blockEndFrame += clock.framesIn(this.settings.blockMs);
    progress.isBlockDue = 1;
  }

  private rewoundFillerEnd(): number | undefined {
    const { clock, firstPass, progress } = this;
    const frame = Math.max(firstPass.frame - clock.framesIn(REWIND_MS), progress.handedFrame + 1);
    return frame < firstPass.frame ? firstPass.fillerEndAt(frame) : undefined;
  }

  /** The word end before the sound that the audio stops in, unless that is too long for a word. */
  private startOfLastSound(): number | undefined {
    const { clock, firstPass } = this;
    const wordEnd = (firstPass.isInFiller && this.rewoundFillerEnd()) || firstPass.bestBackpointer;
    return firstPass.frame - firstPass.frameOf(wordEnd) <= clock.framesIn(LONGEST_WORD_MS) ? wordEnd : undefined;
  }

  private endUtterance(wordEnd: number): void {
    const { firstPass, progress } = this;
    const endFrame = Math.max(progress.handedFrame, firstPass.frameOf(wordEnd));
    // With no forward pass, all of the sound is one nameless word.
    const hasNewWords = progress.isCarriedOver
      ? this.wordsOnBestPath().some((word) => (word.word ? word.endFrame <= endFrame : word.startFrame < endFrame))
      : !firstPass.isInFiller || this.speechEndFrame() > 0;
    const hasWords = progress.handedFrame > firstPass.startFrame || hasNewWords;
    progress.dueWordEnd = wordEnd;
    progress.freeFrame = endFrame;
    progress.isInUtterance = 0;
    // A clipped one-word answer is easily missed without the later passes, and a restricted session is there for it.
    // Nor can an English pass tell that sound has no words of another language.
    const mayBeMissed = this.vocabulary?.isRestricted || (this.forward && this.settings.language !== ENGLISH_CODE);
    progress.isBlockDue = Number(hasWords || (mayBeMissed === true && firstPass.frame > firstPass.startFrame));
  }
}

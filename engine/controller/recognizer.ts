import { SampleRing } from '../acoustic/sample-ring.js';
import { VoiceActivityDetector } from '../acoustic/vad.js';
import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import { Layout, type View } from '../memory/layout.js';
import { SettingsError } from '../model/errors.js';
import { ForwardPass } from '../search/forward/forward-pass.js';
import type { WordGraph } from '../search/graph/word-graph.js';
import type { Tuning } from '../search/tuning.js';
import { copyVoices } from '../speakers/voice-prints.js';
import { languageOf } from '../text/language.js';
import type { Word } from '../text/utterance.js';
import type { Vocabulary } from '../vocabulary/vocabulary.js';
import { BackwardStage } from './backward-stage.js';
import { BlockController } from './block-controller.js';
import type { Engine } from './engine.js';
import type { StageEvent } from './events.js';
import { ForwardStage } from './forward-stage.js';
import { PauseGate } from './pause-gate.js';
import type { Settings } from './settings.js';

const NO_SAMPLES = new Float32Array();
/** Features read a little beyond their own frames. */
const SPARE_AUDIO_MS = 400;

/** How much of the frame at hand has come. */
const Filled = new Layout({ samples: 'i32' });

/**
 * Recognises one stream of audio. All of its state is in `arena`, which starts as zeros:
 * construct it again over the same memory, with any thread's engine, and it carries on.
 *
 * `write` and `flush` do all the work on this thread. A scheduler takes their steps one by one instead.
 */
export class Recognizer {
  readonly stage: ForwardStage;
  readonly backwardStage: BackwardStage;
  readonly gate: PauseGate;
  private readonly settings: Settings;
  private readonly controller: BlockController;
  private readonly frameSamples: number;
  private readonly lookAhead: <Answer>(ask: () => Answer) => Answer;
  private readonly filled: View<typeof Filled>;
  /** The backward stage's state comes first in the arena, and takes this much of it. */
  private readonly backwardBytes: number;

  constructor(
    engine: Engine,
    private readonly arena: Arena,
    settings: Settings,
    private readonly emit: (event: StageEvent) => void,
    beams: Tuning = engine.qualities[settings.quality].beams,
  ) {
    const { manifest, clock, acoustic, trees, words, speakerEncoder } = engine;
    const { decoder } = engine.qualities[settings.quality];
    if (!settings.forwardPass && (decoder.needsForwardPass || settings.lastPass !== 'all')) {
      throw new SettingsError('forwardPass can be false only where a network writes the words.');
    }
    const language = languageOf(manifest);
    this.settings = { ...settings };
    this.frameSamples = acoustic.samplesPerFrame;
    const session = decoder.open(arena, { settings: this.settings, beams, language });
    const report = (event: StageEvent): void => {
      emit(event);
      // In a long utterance, each of a block's events takes milliseconds to make.
      engine.sharing.giveWay();
    };
    const sentenceCase = settings.dictation ? engine.sentenceCase() : undefined;
    this.backwardStage = new BackwardStage(arena, clock, session, this.settings, language, report, sentenceCase);
    this.backwardBytes = arena.usedBytes;

    // All that is older than this is overwritten, so memory does not grow with the stream.
    const ringFrames = clock.framesIn(decoder.historyMs(settings));
    const audio = new SampleRing(arena, this.frameSamples, ringFrames + clock.framesIn(SPARE_AUDIO_MS));
    const vad = new VoiceActivityDetector(arena, manifest.sampleRate, this.frameSamples, ringFrames);
    const searchStart = arena.usedBytes;
    const forward = settings.forwardPass
      ? new ForwardPass(arena, trees, words, acoustic.openStream(arena, ringFrames, audio), beams.forward, ringFrames)
      : undefined;
    this.stage = new ForwardStage(arena, { clock, audio, vad, language, forward }, this.settings);
    const searchState = arena.heap.bytes(arena.region.address + searchStart, arena.usedBytes - searchStart);
    this.lookAhead = (ask) =>
      engine.undo.after(searchState, () => {
        this.stage.searchRest();
        return ask();
      });
    const voices =
      settings.speakers && speakerEncoder ? () => copyVoices(speakerEncoder, audio, ringFrames) : undefined;
    this.controller = new BlockController(arena, clock, this.stage, this.backwardStage, this.settings, emit, voices);
    this.gate = new PauseGate(arena, clock, this.frameSamples, this.stage, this.settings, this.lookAhead);
    this.filled = arena.record(Filled);
  }

  /** The word graph of the utterance in progress. */
  get graph(): WordGraph {
    return this.backwardStage.graph;
  }

  /** Fewer samples than this would change nothing. */
  get wantedSamples(): number {
    return this.stage.isChunkReady ? 0 : this.gate.wantedFrames * this.frameSamples - this.filled.samples;
  }

  /** A pause cannot begin within fewer samples than this. */
  get samplesToPause(): number {
    return this.gate.framesToPause * this.frameSamples - this.filled.samples;
  }

  /** Takes the settings that may change in mid-stream. */
  configure({ pauseMs, maxUtteranceMs, alternatives, language }: Settings): void {
    Object.assign(this.settings, { pauseMs, maxUtteranceMs, alternatives, language });
  }

  /** It may change only after a `flush` whose block has been searched. */
  useVocabulary(vocabulary: Vocabulary | undefined): void {
    this.stage.useVocabulary(vocabulary);
  }

  /** Takes any number of samples in [-1, 1], at the model's rate. */
  write(samples: Float32Array): void {
    this.run(samples, false);
  }

  /** Ends the utterance and its sentence now. More audio may follow. */
  flush(): void {
    this.run(NO_SAMPLES, true);
    this.stage.flush();
    this.report();
  }

  /** Ends the utterance with the words that are complete. The sentence may go on. */
  finalize(): void {
    this.gate.finalize();
    this.report();
    this.run(NO_SAMPLES, false);
  }

  /** Takes samples until a chunk is ready or a block is due, and returns how many. If they `areLast`, it holds none back. */
  listen(samples: Float32Array, areLast = false): number {
    const { gate, frameSamples, filled, stage } = this;
    let taken = 0;
    while (!stage.isChunkReady && !stage.isBlockDue) {
      if (gate.step()) continue;
      if (taken === samples.length) {
        if (!areLast || !gate.isHolding) break;
        gate.open();
        continue;
      }
      const part = samples.subarray(taken, taken + frameSamples - filled.samples);
      gate.nextFrame.set(part, filled.samples);
      taken += part.length;
      filled.samples = (filled.samples + part.length) % frameSamples;
      if (filled.samples === 0) gate.takeFrame();
    }
    return taken;
  }

  /** A pause holds the search up, so its last word has to be looked for. */
  showProvisional(): void {
    const read = (): Word[] => this.stage.provisional;
    const isDropped = !this.stage.progress.isInUtterance;
    this.emit({ type: 'provisional', words: this.gate.isHolding ? this.lookAhead(read) : read(), isDropped });
  }

  /** See `BlockController.handOver`. */
  handOver(): () => void {
    return this.controller.handOver(this.gate.takenFrames, false);
  }

  /** See `BlockController.joinBatch`. */
  joinBatch(): void {
    this.controller.joinBatch();
  }

  /** Only in a copy of the session, between two blocks: reports the decoder's words for the utterance so far. */
  preview(): void {
    if (this.stage.progress.isInUtterance) this.controller.preview(this.gate.isHolding);
  }

  /** Copies the session. A recogniser over the copy can search a block, and then `giveBack` what that has changed. */
  copyTo(copy: Address): void {
    this.copyBytes(this.arena.region.address, copy, this.arena.usedBytes);
  }

  /** Takes the due block's result from a copy of the session that has searched it. */
  adopt(copy: Address): void {
    const finishBlock = this.controller.handOver(this.gate.takenFrames, true);
    this.copyBytes(copy, this.arena.region.address, this.backwardBytes);
    finishBlock();
  }

  /** For a due block that no worker is free to search. */
  setBlockAside(copy: Address): void {
    this.copyTo(copy);
    this.controller.handOver(this.gate.takenFrames, true);
  }

  /** Gives what a block has changed to the session that this one is a copy of. Its forward stage may be running. */
  giveBack(original: Address): void {
    this.copyBytes(this.arena.region.address, original, this.backwardBytes);
  }

  private copyBytes(source: Address, target: Address, bytes: number): void {
    this.arena.heap.u8.copyWithin(target, source, source + bytes);
  }

  private run(samples: Float32Array, areLast: boolean): void {
    const { stage } = this;
    let taken = this.listen(samples, areLast);
    while (stage.isChunkReady || stage.isBlockDue) {
      if (stage.isChunkReady) stage.searchChunk();
      this.report();
      taken += this.listen(samples.subarray(taken), areLast);
    }
  }

  private report(): void {
    if (this.stage.isBlockDue) this.handOver()();
    else this.showProvisional();
  }
}

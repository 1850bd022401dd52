import { BlockController } from './controller/block-controller.js';
import type { ForwardStage } from './controller/forward-stage.js';
import type { Engine } from './engine.js';
import type { StageEvent } from './events.js';
import type { WordGraph } from './graph/word-graph.js';
import type { Arena } from './memory/arena.js';
import type { Settings } from './settings.js';
import { type Effort, TUNINGS, type Tuning } from './tuning.js';
import type { Vocabulary } from './vocabulary/vocabulary.js';

/**
 * Recognises one stream of audio. All of its state is in `arena`, which starts as zeros:
 * construct it again over the same memory, with any thread's engine, and it carries on.
 *
 * `write` and `flush` do all the work on this thread. A scheduler takes their steps one by one instead.
 */
export class Recognizer {
  readonly stage: ForwardStage;
  private readonly settings: Settings;
  private readonly controller: BlockController;
  private readonly frame: Float32Array;
  private readonly filled: Int32Array;

  constructor(
    engine: Engine,
    arena: Arena,
    settings: Settings,
    private readonly emit: (event: StageEvent) => void,
    tuning?: Tuning,
  ) {
    const tunings = tuning ? { best: tuning, fast: tuning } : TUNINGS[engine.manifest.family];
    this.settings = { ...settings };
    this.controller = new BlockController(engine, arena, this.settings, tunings, emit);
    this.stage = this.controller.forwardStage;
    this.frame = arena.floats(engine.acoustic.samplesPerFrame);
    this.filled = arena.integers(1);
  }

  /** The word graph of the utterance in progress. */
  get graph(): WordGraph {
    return this.controller.graph;
  }

  /** Fewer samples than this would change nothing. */
  get wantedSamples(): number {
    return this.stage.isChunkReady ? 0 : this.stage.wantedFrames * this.frame.length - this.filled[0];
  }

  /** Takes the settings that may change in mid-stream. */
  configure({ pauseMs, maxUtteranceMs, alternatives }: Settings, effort: Effort = 'full'): void {
    Object.assign(this.settings, { pauseMs, maxUtteranceMs, alternatives });
    this.controller.spend(effort);
  }

  /** It may change only after a `flush` whose block has been searched. */
  useVocabulary(vocabulary: Vocabulary | undefined): void {
    this.stage.forward.vocabulary = vocabulary;
  }

  /** Takes any number of samples in [-1, 1], at the model's rate. */
  write(samples: Float32Array): void {
    for (let taken = this.listen(samples); this.stage.isChunkReady; taken += this.listen(samples.subarray(taken))) {
      this.stage.searchChunk();
      this.report();
    }
  }

  /** Ends the utterance now. More audio may follow. */
  flush(): void {
    this.stage.flush();
    this.report();
  }

  /** Takes samples until a chunk is ready, and returns how many. */
  listen(samples: Float32Array): number {
    const { frame, filled, stage } = this;
    let taken = 0;
    while (taken < samples.length && !stage.isChunkReady && !stage.isBlockDue) {
      const part = samples.subarray(taken, taken + frame.length - filled[0]);
      frame.set(part, filled[0]);
      taken += part.length;
      filled[0] = (filled[0] + part.length) % frame.length;
      if (filled[0] === 0) stage.push(frame.byteOffset);
    }
    return taken;
  }

  showProvisional(): void {
    this.emit({ type: 'provisional', words: this.stage.provisional });
  }

  /** See `BlockController.handOver`. */
  handOver(): () => void {
    return this.controller.handOver();
  }

  private report(): void {
    if (this.stage.isBlockDue) this.handOver()();
    else this.showProvisional();
  }
}

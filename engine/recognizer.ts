import { BlockController } from './controller/block-controller.js';
import type { Engine } from './engine.js';
import type { RecognitionEvent } from './events.js';
import type { WordGraph } from './graph/word-graph.js';
import type { Arena } from './memory/arena.js';
import type { Settings } from './settings.js';
import { TUNINGS, type Tuning } from './tuning.js';

/**
 * Recognises one stream of audio. All of its state is in `arena`, which starts as zeros:
 * construct it again over the same memory, with any thread's engine, and it carries on.
 */
export class Recognizer {
  private readonly settings: Settings;
  private readonly controller: BlockController;
  private readonly frame: Float32Array;
  private readonly filled: Int32Array;

  constructor(
    engine: Engine,
    arena: Arena,
    settings: Settings,
    emit: (event: RecognitionEvent) => void,
    tuning: Tuning = TUNINGS[engine.manifest.family][settings.quality],
  ) {
    this.settings = { ...settings };
    this.controller = new BlockController(engine, arena, this.settings, tuning, emit);
    this.frame = arena.floats(engine.acoustic.samplesPerFrame);
    this.filled = arena.integers(1);
  }

  /** The word graph of the utterance in progress. */
  get graph(): WordGraph {
    return this.controller.graph;
  }

  /** Takes the settings that may change in mid-stream. */
  configure({ pauseMs, maxUtteranceMs, alternatives }: Settings): void {
    Object.assign(this.settings, { pauseMs, maxUtteranceMs, alternatives });
  }

  /** Takes any number of samples in [-1, 1], at the model's rate. */
  write(samples: Float32Array): void {
    const { frame, filled } = this;
    for (let taken = 0; taken < samples.length; ) {
      const part = samples.subarray(taken, taken + frame.length - filled[0]);
      frame.set(part, filled[0]);
      taken += part.length;
      filled[0] = (filled[0] + part.length) % frame.length;
      if (filled[0] === 0) this.controller.push(frame.byteOffset);
    }
  }

  /** Ends the utterance now. More audio may follow. */
  flush(): void {
    this.controller.flush();
  }
}

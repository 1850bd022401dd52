/** The recognition whose words anchor a text. They need not be right, but their times must be those of a plain one. */
import type { Engine } from '../controller/engine.js';
import { Recognizer } from '../controller/recognizer.js';
import type { Settings } from '../controller/settings.js';
import type { BlockDecoder } from '../decoding/block-decoder.js';
import type { Arena } from '../memory/arena.js';
import type { Bundle } from '../model/bundle.js';
import type { Manifest } from '../model/manifest.js';
import { Dictionary } from '../text/pronunciation/dictionary.js';
import { PhoneScores } from './phones.js';
import type { Timing } from './timing.js';

export interface SketchedWord extends Timing {
  readonly word: string;
  /** Its code, where the decoder knows several. */
  readonly language?: string;
}

/** All that is kept of a recording. */
export interface Sketch {
  readonly words: readonly SketchedWord[];
  readonly seconds: number;
  /** They are English. Frames that no decoder has scored count as silence. */
  readonly phones?: PhoneScores;
}

export class Sketcher implements Sketch {
  readonly words: SketchedWord[] = [];
  readonly phones?: PhoneScores;
  private readonly recognizer: Recognizer;
  private readonly sampleRate: number;
  private sampleCount = 0;

  /** `model` is the engine's first bundle, and `arena` holds zeros. */
  constructor(engine: Engine, model: Bundle<Manifest>, arena: Arena, plain: Settings) {
    const { manifest, clock, qualities } = engine;
    const row = qualities[plain.quality];
    // A transducer's times move by a frame or two at the least change to its input, so it runs as it always does.
    const settings = { ...plain, alternatives: 0, forwardPass: !row.decoder.scoresPhones };
    if (manifest.family === 'neural') {
      this.phones = new PhoneScores(clock, manifest.neural.classes, new Dictionary(model));
    }
    const served = { ...qualities, [settings.quality]: { ...row, decoder: keepingPhones(row.decoder, this.phones) } };
    let language: string | undefined;
    this.sampleRate = manifest.sampleRate;
    this.recognizer = new Recognizer({ ...engine, qualities: served }, arena, settings, (event) => {
      if (event.type === 'searched') language = event.language;
      if (event.type !== 'utterance') return;
      for (const { word, start, end, confidence } of event.words) {
        this.words.push({ word, start, end, confidence, language });
      }
    });
  }

  get seconds(): number {
    return this.sampleCount / this.sampleRate;
  }

  write(samples: Float32Array): void {
    this.sampleCount += samples.length;
    this.recognizer.write(samples);
  }

  finish(): Sketch {
    this.recognizer.flush();
    return this;
  }
}

function keepingPhones(decoder: BlockDecoder, phones?: PhoneScores): BlockDecoder {
  return {
    writesText: decoder.writesText,
    needsForwardPass: decoder.needsForwardPass,
    historyMs: (settings) => decoder.historyMs(settings),
    open: (arena, options) => decoder.open(arena, { ...options, phones }),
  };
}

import type { NativeKernels } from '../../kernels/native.js';
import { alone, type WorkSharing } from '../../kernels/work-sharing.js';
import type { Arena } from '../../memory/arena.js';
import type { Address } from '../../memory/heap.js';
import { Layout, type View } from '../../memory/layout.js';
import { Overlay } from '../../memory/overlay.js';
import type { Bundle } from '../../model/bundle.js';
import {
  BASE_PREFIX,
  baseConfigOf,
  CHUNK_FRAMES,
  CLASS_COUNT,
  FRAME_SAMPLES,
  MAX_WINDOW_FRAMES,
  type NeuralConfig,
} from '../../model/neural.js';
import { Network } from '../../network/network.js';
import { Rows } from '../../network/rows.js';
import type { AcousticModel, AcousticStream, FrameScorer, Quality } from '../acoustic-model.js';
import { type Chunk, ChunkEncoder, type ChunkMemory } from './chunk-encoder.js';
import { FRAME_REACH, RecentAudio } from './recent-audio.js';
import { CLOSING_FRAMES, WindowEncoder } from './window-encoder.js';

type NeuralBundle = Bundle<{ neural: NeuralConfig }>;
export type WindowQuality = Exclude<Quality, 'fast'>;

/** Transformer encoders with phone CTC heads: one that streams, and one or two that hear a whole window. */
export class NeuralModel implements AcousticModel {
  readonly samplesPerFrame = FRAME_SAMPLES;
  readonly chunks: ChunkEncoder;
  readonly windows: Readonly<Record<WindowQuality, WindowEncoder>>;
  /** The one that a backward scorer was last made from. */
  window: WindowEncoder;
  /** What stands in for a window at `fast`: a copy of the forward scores. */
  readonly copiedScores: Rows;

  constructor(arena: Arena, bundle: NeuralBundle, sharing: WorkSharing = alone(), native?: NativeKernels) {
    this.chunks = new ChunkEncoder(new Network(arena, bundle, sharing, native));
    this.copiedScores = Rows.allocate(arena, MAX_WINDOW_FRAMES, CLASS_COUNT);
    // A worker has one window at a time, whichever network hears it, and takes it through one stage at a time.
    const overlay = new Overlay(arena);
    const encoderOf = (part: NeuralBundle): WindowEncoder =>
      new WindowEncoder(new Network(arena, part, sharing, native, overlay));
    const base = baseOf(bundle);
    const best = encoderOf(base ?? bundle);
    this.windows = { best, balanced: base ? encoderOf(bundle) : best };
    this.window = best;
  }

  openStream(arena: Arena, frameCount: number): AcousticStream {
    return new NeuralStream(this, arena, frameCount + 2 * CHUNK_FRAMES);
  }

  scoreTogether(streams: readonly AcousticStream[]): void {
    let behind = streams as readonly NeuralStream[];
    while (true) {
      behind = behind.filter((stream) => stream.lacksScores(stream.readyFrames));
      if (behind.length === 0) return;
      this.scoreChunks(behind);
    }
  }

  scoreChunks(streams: readonly NeuralStream[]): void {
    const chunks = streams.map((stream) => stream.takeChunk());
    this.chunks.encode(chunks, (index, completed) => streams[index].keepScores(this.chunks.head.scores, completed));
  }
}

/** The larger network, as a bundle of its own. */
function baseOf(bundle: NeuralBundle): NeuralBundle | undefined {
  const neural = baseConfigOf(bundle.manifest.neural);
  return neural && { ...bundle, manifest: { neural }, section: (name) => bundle.section(BASE_PREFIX + name) };
}

const Progress = new Layout({
  utteranceStart: 'f64',
  /** The next chunk starts here. */
  encodedEnd: 'f64',
  /** The frames before this one have their forward scores. */
  scoredEnd: 'f64',
});

class NeuralStream implements AcousticStream {
  private readonly progress: View<typeof Progress>;
  private readonly audio: RecentAudio;
  private readonly memory: ChunkMemory;
  /** A ring of `capacity` frames. */
  private readonly forwardScores: Rows;

  constructor(
    private readonly model: NeuralModel,
    arena: Arena,
    private readonly capacity: number,
  ) {
    this.progress = arena.record(Progress);
    this.audio = new RecentAudio(model.chunks.stem, arena, capacity);
    this.memory = model.chunks.allocateMemory(arena);
    this.forwardScores = Rows.allocate(arena, capacity, CLASS_COUNT);
  }

  get readyFrames(): number {
    const { utteranceStart } = this.progress;
    const chunks = Math.floor((this.audio.frames - FRAME_REACH - utteranceStart) / CHUNK_FRAMES);
    return utteranceStart + Math.max(0, chunks * CHUNK_FRAMES - this.model.chunks.head.delayFrames);
  }

  get framesToNextChunk(): number {
    const heard = this.audio.frames - FRAME_REACH - this.progress.utteranceStart;
    return CHUNK_FRAMES - (heard < 0 ? heard : heard % CHUNK_FRAMES);
  }

  get availableFrames(): number {
    return this.audio.frames;
  }

  push(samples: Address): void {
    this.audio.push(samples);
  }

  begin(frame: number): void {
    const { progress } = this;
    progress.utteranceStart = progress.encodedEnd = progress.scoredEnd = frame;
    this.audio.begin(frame);
  }

  forwardScorer(_start: number, end: number): FrameScorer {
    while (this.lacksScores(end)) this.model.scoreChunks([this]);
    return (frame) => this.forwardScores.at(frame % this.capacity);
  }

  backwardScorer(
    start: number,
    end: number,
    endsUtterance: boolean,
    quality: Quality,
    context?: Float32Array,
    isOpening?: boolean,
  ): FrameScorer {
    const { windows, copiedScores } = this.model;
    if (quality === 'fast') {
      const scoresOf = this.forwardScorer(start, end);
      for (let frame = start; frame < end; frame++) copiedScores.copyFrom(scoresOf(frame), frame - start, 1);
      return (frame) => copiedScores.at(frame - start);
    }
    const window = windows[quality];
    this.model.window = window;
    if (endsUtterance) window.read(this.audio, start, end, { context, isOpening, closingFrames: CLOSING_FRAMES });
    else window.read(this.audio, start, this.availableFrames, { context, isOpening });
    return (frame) => {
      window.finish();
      return window.scores.at(frame - window.startFrame);
    };
  }

  lacksScores(endFrame: number): boolean {
    return this.progress.scoredEnd < endFrame && this.progress.encodedEnd < this.availableFrames;
  }

  /** Within `readyFrames` this never comes to the end of the audio, which ends the utterance. */
  takeChunk(): Chunk {
    const { progress, audio, memory } = this;
    const startFrame = progress.encodedEnd;
    const frameCount = Math.min(CHUNK_FRAMES, this.availableFrames - startFrame);
    const isLast = startFrame + frameCount === this.availableFrames;
    progress.encodedEnd += frameCount;
    return { audio, memory, startFrame, position: startFrame - progress.utteranceStart, frameCount, isLast };
  }

  keepScores(scores: Rows, count: number): void {
    for (let row = 0; row < count; row++) {
      this.forwardScores.copyFrom(scores.at(row), this.progress.scoredEnd++ % this.capacity, 1);
    }
  }
}

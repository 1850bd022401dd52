import type { Arena } from '../../memory/arena.js';
import type { Address } from '../../memory/heap.js';
import { Layout, type View } from '../../memory/layout.js';
import type { Bundle } from '../../model/bundle.js';
import type { Settings } from '../../settings.js';
import type { AcousticModel, AcousticStream, FrameScorer } from '../acoustic-model.js';
import { ChunkEncoder, type ChunkMemory } from './chunk-encoder.js';
import { CHUNK_FRAMES, CLASS_COUNT, FRAME_SAMPLES, type NeuralConfig } from './config.js';
import { Network, Rows } from './network.js';
import { FRAME_REACH, RecentAudio } from './recent-audio.js';
import { Stem } from './stem.js';
import { WindowEncoder } from './window-encoder.js';

/** Silence after the end of the audio: without it, the decoder mishears the end of a tightly cut word. */
const CLOSING_FRAMES = 4;

/** Transformer encoders with phone CTC heads: one that streams, and one that hears a whole window. */
export class NeuralModel implements AcousticModel {
  readonly samplesPerFrame = FRAME_SAMPLES;
  readonly network: Network;
  readonly stem: Stem;
  readonly chunks: ChunkEncoder;
  /** Holds the window that a backward scorer of quality `best` was last made for. */
  readonly window: WindowEncoder;

  constructor(arena: Arena, bundle: Bundle<{ neural: NeuralConfig }>) {
    this.network = new Network(arena, bundle);
    this.stem = new Stem(this.network);
    this.chunks = new ChunkEncoder(this.network, this.stem);
    this.window = new WindowEncoder(this.network, this.stem);
  }

  openStream(arena: Arena, frameCount: number, quality: Settings['quality']): AcousticStream {
    return new NeuralStream(this, arena, frameCount + 2 * CHUNK_FRAMES, quality);
  }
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
    private readonly quality: Settings['quality'],
  ) {
    this.progress = arena.record(Progress);
    this.audio = new RecentAudio(model.stem, arena, capacity, quality === 'best' ? capacity : CHUNK_FRAMES);
    this.memory = model.chunks.allocateMemory(arena);
    this.forwardScores = Rows.allocate(arena, capacity, CLASS_COUNT);
  }

  get readyFrames(): number {
    const { utteranceStart } = this.progress;
    const chunks = Math.floor((this.audio.frames - FRAME_REACH - utteranceStart) / CHUNK_FRAMES);
    return utteranceStart + Math.max(0, chunks * CHUNK_FRAMES - this.model.chunks.head.delayFrames);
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
    const { progress } = this;
    while (progress.scoredEnd < end && progress.encodedEnd < this.availableFrames) this.scoreChunk();
    return (frame) => this.forwardScores.at(frame % this.capacity);
  }

  backwardScorer(start: number, end: number, endsUtterance: boolean): FrameScorer {
    if (this.quality === 'fast') return this.forwardScorer(start, end);
    const { window } = this.model;
    if (endsUtterance) window.encode(this.audio, start, end, CLOSING_FRAMES);
    else window.encode(this.audio, start, this.availableFrames, 0);
    return (frame) => window.scores.at(frame - start);
  }

  /** Within `readyFrames` this never comes to the end of the audio, which ends the utterance. */
  private scoreChunk(): void {
    const { progress } = this;
    const { chunks } = this.model;
    const startFrame = progress.encodedEnd;
    const frameCount = Math.min(CHUNK_FRAMES, this.availableFrames - startFrame);
    const isLast = startFrame + frameCount === this.availableFrames;
    const chunk = { startFrame, position: startFrame - progress.utteranceStart, frameCount, isLast };
    const completed = chunks.encode(this.audio, chunk, this.memory);
    progress.encodedEnd += frameCount;
    for (let row = 0; row < completed; row++) {
      this.forwardScores.copyFrom(chunks.head.scores.at(row), progress.scoredEnd++ % this.capacity, 1);
    }
  }
}

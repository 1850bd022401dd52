import type { NativeKernels } from '../../kernels/native.js';
import { alone, type WorkSharing } from '../../kernels/work-sharing.js';
import type { Arena } from '../../memory/arena.js';
import { Layout, type View } from '../../memory/layout.js';
import type { Bundle } from '../../model/bundle.js';
import { CHUNK_FRAMES, CLASS_COUNT, FRAME_SAMPLES, type NeuralConfig } from '../../model/neural.js';
import { Network } from '../../network/network.js';
import { Rows } from '../../network/rows.js';
import type { AcousticModel, AcousticStream, FrameScorer } from '../acoustic-model.js';
import type { SampleRing } from '../sample-ring.js';
import { type Chunk, ChunkEncoder, type ChunkMemory } from './chunk-encoder.js';
import { FRAME_REACH, RecentAudio } from './recent-audio.js';

/** A transformer encoder that streams, with a phone CTC head. */
export class NeuralModel implements AcousticModel {
  readonly samplesPerFrame = FRAME_SAMPLES;
  readonly chunks: ChunkEncoder;
  /** The forward scores of a window, for its backward pass. */
  readonly copiedScores: Rows;

  constructor(
    arena: Arena,
    bundle: Bundle<{ neural: NeuralConfig }>,
    maxWindowFrames: number,
    sharing: WorkSharing = alone(),
    native?: NativeKernels,
  ) {
    this.chunks = new ChunkEncoder(new Network(arena, bundle, sharing, native));
    this.copiedScores = Rows.allocate(arena, maxWindowFrames, CLASS_COUNT);
  }

  openStream(arena: Arena, frameCount: number, audio: SampleRing): AcousticStream {
    return new NeuralStream(this, arena, frameCount + 2 * CHUNK_FRAMES, audio);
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
    samples: SampleRing,
  ) {
    this.progress = arena.record(Progress);
    this.audio = new RecentAudio(model.chunks.stem, arena, samples);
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

  begin(frame: number): void {
    const { progress } = this;
    progress.utteranceStart = progress.encodedEnd = progress.scoredEnd = frame;
    this.audio.begin(frame);
  }

  forwardScorer(_start: number, end: number): FrameScorer {
    while (this.lacksScores(end)) this.model.scoreChunks([this]);
    return (frame) => this.forwardScores.at(frame % this.capacity);
  }

  backwardScorer(start: number, end: number): FrameScorer {
    const { copiedScores } = this.model;
    const scoresOf = this.forwardScorer(start, end);
    for (let frame = start; frame < end; frame++) copiedScores.copyFrom(scoresOf(frame), frame - start, 1);
    return (frame) => copiedScores.at(frame - start);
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

import type { SampleRing } from '../../acoustic/sample-ring.js';
import { MAX_BATCH_BLOCKS } from '../../decoding/block-decoder.js';
import type { Address } from '../../memory/heap.js';
import type { Scratch } from '../../memory/overlay.js';
import { ENCODER_FRAME_SAMPLES, HOP_SAMPLES, HOPS_PER_FRAME, MAX_PASS_FRAMES } from '../../model/transducer.js';
import { Rows } from '../../network/rows.js';
import { Conformer, type Pass } from '../../network/transducer/conformer.js';
import type { TransducerNetwork } from '../../network/transducer/transducer-network.js';
import { BandStatistics, FEATURE_REACH, LogMelBands } from './features.js';
import { Hearing, readSpeech, type Span } from './hearing.js';
import { TUNING } from './tuning.js';

/** The longest window that the settings allow. */
const MAX_SPAN_FRAMES = 580;
/** A window's samples start a frame early, for the subsampling. */
export const LEAD_SAMPLES = ENCODER_FRAME_SAMPLES + FEATURE_REACH;
/** A block that is too long for one pass looks so far ahead in each. */
const INNER_LOOK_AHEAD_FRAMES = 32;

/** One session's window on this worker. */
export interface HeardWindow {
  readonly hearing: Hearing;
  readonly span: Span;
  /** From `LEAD_SAMPLES` before the span. */
  readonly samples: Float32Array;
  /** Those of the span, once the encoder has finished. */
  readonly frames: Rows;
}

/** Some frames of a window that go through the encoder together. */
interface Stretch {
  readonly window: HeardWindow;
  readonly firstFrame: number;
  readonly keptFrame: number;
  readonly endFrame: number;
}

/** Takes sessions' blocks through the features and the Conformer, as many at once as a pass has room for. */
export class BlockEncoder {
  private readonly conformer: Conformer;
  private readonly bands: LogMelBands;
  private readonly statistics: BandStatistics;
  private readonly passSamples: Float32Array;
  private readonly features: Rows;
  /** They are used in turn, so each window of a batch keeps its own until all are decoded. */
  private readonly rooms: { readonly samples: Rows; readonly frames: Rows }[];
  private readonly unheard: Hearing;
  private readonly aloneFrames: Rows;
  private readonly waiting: HeardWindow[] = [];

  constructor(
    private readonly network: TransducerNetwork,
    memory: Scratch,
  ) {
    const { arena, config } = network;
    this.conformer = new Conformer(network, memory);
    this.bands = new LogMelBands(arena, config.melBands);
    this.statistics = new BandStatistics(arena, config.melBands);
    this.passSamples = arena.floats((MAX_PASS_FRAMES + 2) * ENCODER_FRAME_SAMPLES);
    this.features = Rows.allocate(memory, MAX_PASS_FRAMES + MAX_BATCH_BLOCKS, HOPS_PER_FRAME * config.melBands);
    this.unheard = new Hearing(arena, config);
    this.aloneFrames = network.rows(MAX_SPAN_FRAMES, config.predictorWidth);
    this.rooms = Array.from({ length: MAX_BATCH_BLOCKS }, () => ({
      samples: network.rows(MAX_SPAN_FRAMES + 2, ENCODER_FRAME_SAMPLES),
      frames: network.rows(MAX_SPAN_FRAMES, config.predictorWidth),
    }));
  }

  /** Copies a block's audio. It is encoded with all others that wait at the next `finish`. */
  submit(hearing: Hearing, span: Span, audio: SampleRing): HeardWindow {
    const count = span.endFrame - span.startFrame;
    if (count > MAX_SPAN_FRAMES) throw new RangeError(`A window has at most ${MAX_SPAN_FRAMES} frames, not ${count}.`);
    const [room] = this.rooms.splice(0, 1);
    this.rooms.push(room);
    const sampleCount = LEAD_SAMPLES + count * ENCODER_FRAME_SAMPLES + FEATURE_REACH;
    const samples = this.network.arena.heap.floats(room.samples.address, sampleCount);
    readSpeech(audio, span, span.startFrame * ENCODER_FRAME_SAMPLES - LEAD_SAMPLES, samples);
    const window = { hearing, span, samples, frames: room.frames };
    this.waiting.push(window);
    return window;
  }

  finish(): void {
    const windows = this.waiting.splice(0);
    let batch: Stretch[] = [];
    for (const stretch of windows.flatMap(stretchesOf)) {
      // A window's stretches fill their passes, so no two of them meet in one.
      if ([...batch, stretch].reduce((sum, each) => sum + each.endFrame - each.firstFrame, 0) > MAX_PASS_FRAMES) {
        this.encode(batch);
        batch = [];
      }
      batch.push(stretch);
    }
    if (batch.length > 0) this.encode(batch);
    for (const { hearing, span, frames } of windows) hearing.join(span, frames);
  }

  /** Forgets all that the session has heard before a frame of its window, and encodes the rest again. */
  hearAfresh(heard: HeardWindow, frame: number): void {
    heard.hearing.forget();
    this.waiting.push({ ...heard, span: { ...heard.span, newFrame: Math.min(frame, heard.span.newFrame) } });
    this.finish();
  }

  /** See `HearAlone`. The result holds until the next call. */
  hearAlone(heard: HeardWindow, startFrame: number, endFrame: number): (frame: number) => Address {
    const window = { ...heard, hearing: this.unheard, frames: this.aloneFrames };
    for (let firstFrame = startFrame; firstFrame < endFrame; firstFrame += MAX_PASS_FRAMES) {
      this.encode([
        { window, firstFrame, keptFrame: firstFrame, endFrame: Math.min(endFrame, firstFrame + MAX_PASS_FRAMES) },
      ]);
    }
    return (frame) => window.frames.at(frame - heard.span.startFrame);
  }

  private encode(batch: readonly Stretch[]): void {
    let row = 0;
    const passes = batch.map((stretch): Pass => {
      const { window, firstFrame, keptFrame, endFrame } = stretch;
      const features = this.features.from(row);
      row += 1 + endFrame - firstFrame;
      this.makeFeatures(stretch, features);
      return {
        context: window.hearing.context,
        features: features.at(1),
        hasLeadIn: window.hearing.context.frameCount > 0,
        frameCount: endFrame - firstFrame,
        keptCount: keptFrame - firstFrame,
        output: window.frames.at(firstFrame - window.span.startFrame),
      };
    });
    this.conformer.encode(passes);
  }

  /** They are normalised by all that has been heard, but only the frames that are kept stay in those statistics. */
  private makeFeatures({ window, firstFrame, keptFrame, endFrame }: Stretch, output: Rows): void {
    const { statistics, network } = this;
    const { span, hearing } = window;
    const first = (firstFrame - span.startFrame) * ENCODER_FRAME_SAMPLES;
    const samples = this.passSamples.subarray(
      0,
      LEAD_SAMPLES + (endFrame - firstFrame) * ENCODER_FRAME_SAMPLES + FEATURE_REACH,
    );
    samples.set(window.samples.subarray(first, first + samples.length));
    const rows = network.arena.heap.floats(output.address, (1 + endFrame - firstFrame) * output.width);
    const heardHops = Math.floor(span.endSample / HOP_SAMPLES) - (firstFrame - 1) * HOPS_PER_FRAME;
    const heard = rows.subarray(0, Math.max(HOPS_PER_FRAME, heardHops) * network.config.melBands);
    const keptEnd = (1 + keptFrame - firstFrame) * output.width;

    network.sharing.giveWay();
    statistics.copyFrom(hearing.statistics);
    statistics.fade(TUNING.rememberedRows);
    this.bands.measure(samples, statistics, heard);
    statistics.add(heard.subarray(output.width, keptEnd));
    if (keptFrame > firstFrame) hearing.statistics.copyFrom(statistics);
    statistics.add(heard.subarray(keptEnd));
    statistics.normalize(heard);
    rows.fill(0, heard.length);
  }
}

function stretchesOf(window: HeardWindow): Stretch[] {
  const { newFrame, keptFrame, endFrame } = window.span;
  const stretches: Stretch[] = [];
  let firstFrame = newFrame;
  while (endFrame - firstFrame > MAX_PASS_FRAMES) {
    const passEnd = firstFrame + MAX_PASS_FRAMES;
    const nextFrame = Math.min(keptFrame, passEnd - INNER_LOOK_AHEAD_FRAMES);
    stretches.push({ window, firstFrame, keptFrame: nextFrame, endFrame: passEnd });
    firstFrame = nextFrame;
  }
  return [...stretches, { window, firstFrame, keptFrame, endFrame }];
}

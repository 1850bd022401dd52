import type { Arena } from '../memory/arena.js';
import type { Address, Heap } from '../memory/heap.js';
import { Layout, type View } from '../memory/layout.js';
import type { SpeakerEncoder } from './encoder/speaker-encoder.js';
import { MAX_UNIT_SECONDS, type Span, type Unit } from './units.js';

const FULL_SCALE = 32_767;
/** A shorter unit is heard with some of what surrounds it. */
const LEAST_HEARD_SECONDS = 0.2;

const Progress = new Layout({ samples: 'f64' });

/** Gives spans of a block their voice prints. */
export type PrintMaker = (spans: readonly Span[]) => Unit[];

/** Keeps a session's recent audio for the speaker encoder, in a ring. */
export class VoiceRecorder {
  private readonly heap: Heap;
  private readonly progress: View<typeof Progress>;
  private readonly ring: Int16Array;

  constructor(
    arena: Arena,
    private readonly encoder: SpeakerEncoder,
    private readonly frameSamples: number,
    frameCount: number,
  ) {
    const length = frameCount * frameSamples;
    this.heap = arena.heap;
    this.progress = arena.record(Progress);
    this.ring = new Int16Array(arena.heap.u8.buffer, arena.allocate(length * Int16Array.BYTES_PER_ELEMENT), length);
  }

  push(samples: Address): void {
    const { ring, frameSamples, progress } = this;
    const frame = this.heap.floats(samples, frameSamples);
    const start = progress.samples % ring.length;
    for (let index = 0; index < frameSamples; index++) {
      ring[start + index] = Math.round(Math.max(-1, Math.min(1, frame[index])) * FULL_SCALE);
    }
    progress.samples += frameSamples;
  }

  /** It copies the audio at once and leaves the work for later, so that the stream can move on meanwhile. */
  printMaker(): PrintMaker {
    const { ring, encoder } = this;
    const newest = this.progress.samples % ring.length;
    const firstSample = this.progress.samples - ring.length;
    const audio = new Int16Array(ring.length);
    audio.set(ring.subarray(newest));
    audio.set(ring.subarray(0, newest), ring.length - newest);
    const audioOf = ({ start, end }: Span): Int16Array => {
      const length = Math.round(
        Math.max(LEAST_HEARD_SECONDS, Math.min(MAX_UNIT_SECONDS, end - start)) * encoder.sampleRate,
      );
      const centred = Math.round(((start + end) * encoder.sampleRate - length) / 2) - firstSample;
      const first = Math.max(0, Math.min(centred, audio.length - length));
      return audio.subarray(first, first + length);
    };
    return (spans) => encoder.printsOf(spans.map(audioOf)).map((print, index) => ({ ...spans[index], print }));
  }
}

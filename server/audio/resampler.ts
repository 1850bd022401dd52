import type { Speex } from '@echogarden/speex-resampler-wasm/simd';
import { clipAll } from './sample-formats.js';

/** From 0 to 10. At 5 the filter passes 92% of the band and stops the rest by about 100 dB. */
const QUALITY = 5;
const SCRATCH_SAMPLES = 8192;
const WORD_BYTES = 4;
const SILENCE = new Float32Array(256);

/** One instance serves all streams. A call never waits, so they can share its scratch space too. */
interface Library {
  readonly speex: Speex;
  readonly counts: number;
  readonly input: number;
  readonly output: number;
}

let sharedLibrary: Promise<Library> | undefined;

async function loadLibrary(): Promise<Library> {
  const { default: loadSpeex } = await import('@echogarden/speex-resampler-wasm/simd');
  const speex = await loadSpeex();
  const allocate = (words: number): number => speex._malloc(words * WORD_BYTES);
  return { speex, counts: allocate(2), input: allocate(SCRATCH_SAMPLES), output: allocate(SCRATCH_SAMPLES) };
}

/** Changes the sample rate and keeps the timing: what goes in at second t comes out at second t. */
export class Resampler {
  /** The address of the filter's state; 0 before the first sample and after a flush. */
  private state = 0;
  private inputCount = 0;
  private outputCount = 0;

  static async create(fromRate: number, toRate: number): Promise<Resampler> {
    sharedLibrary ??= loadLibrary();
    return new Resampler(await sharedLibrary, fromRate, toRate);
  }

  private constructor(
    private readonly library: Library,
    private readonly fromRate: number,
    private readonly toRate: number,
  ) {}

  *resample(samples: Float32Array): Generator<Float32Array> {
    this.inputCount += samples.length;
    for (const output of this.filter(samples)) {
      this.outputCount += output.length;
      yield output;
    }
  }

  /** Gives the samples that are still inside the filter. More audio may follow. */
  *flush(): Generator<Float32Array> {
    const dueCount = Math.round((this.inputCount * this.toRate) / this.fromRate);
    while (this.outputCount < dueCount) {
      for (const output of this.filter(SILENCE)) {
        const tail = output.subarray(0, dueCount - this.outputCount);
        this.outputCount += tail.length;
        if (tail.length > 0) yield tail;
      }
    }
    this.close();
  }

  close(): void {
    if (this.state) this.library.speex._speex_resampler_destroy(this.state);
    this.state = 0;
  }

  private *filter(samples: Float32Array): Generator<Float32Array> {
    const { speex, counts, input, output } = this.library;
    const countsIndex = counts / WORD_BYTES;
    const outputIndex = output / WORD_BYTES;
    // Small enough that the output always fits, so that each call reads all of its input.
    const stepSamples = Math.min(SCRATCH_SAMPLES, Math.floor((SCRATCH_SAMPLES * this.fromRate) / this.toRate / 2));
    this.state ||= this.createState();
    for (let start = 0; start < samples.length; start += stepSamples) {
      const step = samples.subarray(start, start + stepSamples);
      speex.HEAPF32.set(step, input / WORD_BYTES);
      speex.HEAPU32.set([step.length, SCRATCH_SAMPLES], countsIndex);
      speex._speex_resampler_process_float(this.state, 0, input, counts, output, counts + WORD_BYTES);
      const written = speex.HEAPU32[countsIndex + 1];
      // The filter rings, so a loud sound can come out beyond full scale.
      if (written > 0) yield clipAll(speex.HEAPF32.slice(outputIndex, outputIndex + written));
    }
  }

  private createState(): number {
    const { speex } = this.library;
    const state = speex._speex_resampler_init(1, this.fromRate, this.toRate, QUALITY, 0);
    if (!state) throw new Error('The resampler is out of memory.');
    // Takes the filter's delay out.
    speex._speex_resampler_skip_zeros(state);
    return state;
  }
}

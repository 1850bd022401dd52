/** The part of SpeexDSP's C interface that the resampler uses. Every argument is a number or an address. */
declare module '@echogarden/speex-resampler-wasm/simd' {
  export interface Speex {
    /** Replaced whenever the memory grows. */
    readonly HEAPF32: Float32Array;
    readonly HEAPU32: Uint32Array;
    _malloc(bytes: number): number;
    _speex_resampler_init(channels: number, fromRate: number, toRate: number, quality: number, error: number): number;
    _speex_resampler_destroy(state: number): void;
    _speex_resampler_skip_zeros(state: number): number;
    /** Sets the two counts to how many samples it read and wrote. */
    _speex_resampler_process_float(
      state: number,
      channel: number,
      input: number,
      inputCount: number,
      output: number,
      outputCount: number,
    ): number;
  }
  export default function load(): Promise<Speex>;
}

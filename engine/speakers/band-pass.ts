/** Each side of the filter. It gives edges a few hundred hertz wide, as a telephone's are. */
const REACH_SECONDS = 0.003;

/** A windowed-sinc filter, which delays nothing. */
export class BandPass {
  private readonly taps: Float32Array;
  private readonly reach: number;

  constructor([lowHz, highHz]: readonly [number, number], sampleRate: number) {
    const reach = Math.round(REACH_SECONDS * sampleRate);
    const lowPass = (hz: number, lag: number): number =>
      lag === 0 ? (2 * hz) / sampleRate : Math.sin((2 * Math.PI * hz * lag) / sampleRate) / (Math.PI * lag);
    const blackman = (angle: number): number => 0.42 + 0.5 * Math.cos(angle) + 0.08 * Math.cos(2 * angle);
    this.reach = reach;
    this.taps = Float32Array.from({ length: 2 * reach + 1 }, (_, tap) => {
      const lag = tap - reach;
      return (lowPass(highHz, lag) - lowPass(lowHz, lag)) * blackman((Math.PI * lag) / reach);
    });
  }

  /** Fills `output` with what becomes of the audio from its sample `first` on. */
  filter(audio: Float32Array, first: number, output: Float32Array): void {
    const { taps, reach } = this;
    for (let index = 0; index < output.length; index++) {
      const start = first + index - reach;
      const end = Math.min(taps.length, audio.length - start);
      let sum = 0;
      for (let tap = Math.max(0, -start); tap < end; tap++) sum += taps[tap] * audio[start + tap];
      output[index] = sum;
    }
  }
}

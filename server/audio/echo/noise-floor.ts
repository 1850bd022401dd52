const SMOOTHING = 0.3;
/** The least of a noise's smoothed energies is about this far below their mean. */
const BIAS = 2;
/** Eight seconds in all: longer than anyone speaks without a breath. */
const STRETCH_FRAMES = 64;
const STRETCH_COUNT = 8;

function least(first: readonly number[], second: readonly number[]): number[] {
  return first.map((energy, band) => Math.min(energy, second[band]));
}

/** Follows each band's steady noise, by the least of its recent energies. */
export class NoiseFloor {
  private smoothed?: readonly number[];
  /** Each stretch's least energies, the newest first. */
  private readonly stretches: (readonly number[])[] = [];
  private frameCount = 0;

  take(bands: readonly number[]): number[] {
    const { stretches, smoothed: before = bands } = this;
    const smoothed = bands.map((energy, band) => before[band] + SMOOTHING * (energy - before[band]));
    this.smoothed = smoothed;
    if (this.frameCount++ % STRETCH_FRAMES === 0) stretches.unshift(smoothed);
    else stretches[0] = least(stretches[0], smoothed);
    stretches.splice(STRETCH_COUNT);
    return stretches.reduce(least).map((energy) => BIAS * energy);
  }
}

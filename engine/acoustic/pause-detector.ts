import type { Arena } from '../memory/arena.js';
import { Layout, type View } from '../memory/layout.js';

/** Levels are in dB. */
export const PAUSE_TUNING = {
  /** Sound this far below the recent peak is quiet... */
  belowPeak: 36,
  /** ...and so is sound this near to the background, if that is at least so far below the peak. */
  aboveFloor: 6,
  leastBelowPeak: 20,
  /** Sound within this of the peak is a word's nucleus, and not its end. */
  loudBelowPeak: 12,
  /** For each second. */
  peakFall: 4,
  floorRise: 4,
};

/** About the rounding noise of 16-bit audio. */
const SILENCE_DB = -97;

/** Counted from `SILENCE_DB`, so that a state of zeros has heard only silence. */
const Band = new Layout({ peak: 'f64', floor: 'f64', level: 'f64' });
const Run = new Layout({ quietFrames: 'f64', hasHeard: 'i32' });

/** Notices a pause within a few frames, by the level alone. The VAD and the search need half a second to be sure of one. */
export class PauseDetector {
  private readonly run: View<typeof Run>;
  /** The sound as it is, where vowels are strong, and its first difference, where fricatives are. */
  private readonly bands: readonly View<typeof Band>[];

  constructor(
    arena: Arena,
    private readonly frameSeconds: number,
  ) {
    this.run = arena.record(Run);
    this.bands = [arena.record(Band), arena.record(Band)];
  }

  /** How many of the last frames have been quiet. */
  get quietFrames(): number {
    return this.run.quietFrames;
  }

  /** Whether the last frame lies in the body of a word. */
  get isLoud(): boolean {
    return this.quietFrames === 0 && this.bands.some(({ level, peak }) => level > peak - PAUSE_TUNING.loudBelowPeak);
  }

  hear(frame: Float32Array): void {
    const { run, bands, frameSeconds } = this;
    const { belowPeak, aboveFloor, leastBelowPeak, peakFall, floorRise } = PAUSE_TUNING;
    let isQuiet = true;
    for (const [index, band] of bands.entries()) {
      const level = levelOf(frame, index);
      band.level = level;
      band.peak = Math.max(level, band.peak - peakFall * frameSeconds);
      band.floor = run.hasHeard ? Math.min(level, band.floor + floorRise * frameSeconds) : level;
      const nearFloor = Math.min(band.floor + aboveFloor, band.peak - leastBelowPeak);
      isQuiet &&= level <= Math.max(0, band.peak - belowPeak, nearFloor);
    }
    run.hasHeard = 1;
    run.quietFrames = isQuiet ? run.quietFrames + 1 : 0;
  }
}

function levelOf(frame: Float32Array, preEmphasis: number): number {
  let energy = 0;
  for (let index = 1; index < frame.length; index++) {
    const sample = frame[index] - preEmphasis * frame[index - 1];
    energy += sample * sample;
  }
  // One NaN or infinity must not stay in the peak for good.
  return Math.max(0, 10 * Math.log10(Math.min(1, energy / frame.length) || 0) - SILENCE_DB);
}

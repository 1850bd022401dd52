const FRAME_SECONDS = 0.01;
/** Speech is this near to the recent peak, which a breath is not, and this far above the background. */
const BELOW_PEAK_DB = 22;
const ABOVE_FLOOR_DB = 10;
/** For each frame: how far the peak falls, and the background rises. */
const DRIFT_DB = 0.03;
const SILENCE_DB = -90;
/** A click is shorter. */
const LEAST_FRAMES = 4;
/** A word may ring on for so long after the end that the search gives it. */
const RING_SECONDS = 0.45;
/** The faint end of a word may follow its sound for so long. */
const FADE_SECONDS = 0.1;

interface Sound {
  /** When it had lasted long enough to count, in seconds. */
  readonly noticed: number;
  end: number;
  /** Whether the client ended an utterance in it, so that what seems to ring on may be one more word. */
  isCut?: boolean;
}

/** Where a channel is loud enough to be speech. The level shows that at once, and the search only some words later. */
export class Sounds {
  private readonly frameSamples: number;
  private list: Sound[] = [];
  private frameCount = 0;
  private filledSamples = 0;
  private energy = 0;
  private loudFrames = 0;
  private peakDb = SILENCE_DB;
  private floorDb = 0;

  constructor(private readonly sampleRate: number) {
    this.frameSamples = Math.round(FRAME_SECONDS * sampleRate);
  }

  get heardSeconds(): number {
    return (this.frameCount * this.frameSamples) / this.sampleRate;
  }

  hear(samples: Float32Array): void {
    for (const sample of samples) {
      this.energy += sample * sample;
      if (++this.filledSamples === this.frameSamples) this.endFrame();
    }
  }

  /** Whether `after` may yet gain a sound that has begun. */
  isRinging(wordEnd: number): boolean {
    return this.loudFrames >= LEAST_FRAMES && this.heardSeconds <= wordEnd + RING_SECONDS;
  }

  noteCut(): void {
    const last = this.list.at(-1);
    if (last && this.heardSeconds - last.end <= FADE_SECONDS) last.isCut = true;
  }

  /** Those that are no part of a word that ends at this time, in order. The last may still grow. */
  after(wordEnd: number): readonly Readonly<Sound>[] {
    return this.list.filter(
      ({ noticed, end, isCut }) => end > wordEnd + (isCut || noticed > wordEnd + FADE_SECONDS ? 0 : RING_SECONDS),
    );
  }

  forgetUpTo(seconds: number): void {
    const last = this.list.at(-1);
    this.list = this.list.filter((sound) => sound.end > seconds || sound === last);
  }

  private endFrame(): void {
    // One NaN or infinity must not stay in the peak for good.
    const levelDb = Math.max(SILENCE_DB, 10 * Math.log10(Math.min(1, this.energy / this.frameSamples) || 0));
    this.energy = this.filledSamples = 0;
    this.frameCount++;
    this.peakDb = Math.max(levelDb, this.peakDb - DRIFT_DB);
    this.floorDb = Math.min(levelDb, this.floorDb + DRIFT_DB);
    const isLoud = levelDb > Math.max(this.peakDb - BELOW_PEAK_DB, this.floorDb + ABOVE_FLOOR_DB);
    this.loudFrames = isLoud ? this.loudFrames + 1 : 0;
    const { heardSeconds, list } = this;
    if (this.loudFrames === LEAST_FRAMES) list.push({ noticed: heardSeconds, end: heardSeconds });
    else if (this.loudFrames > LEAST_FRAMES) list[list.length - 1].end = heardSeconds;
  }
}

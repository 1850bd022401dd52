import { DelaySearch } from './delay-search.js';
import { EchoPath, type Residual } from './echo-path.js';
import { type Frame, type History, MAX_ECHO_SHARE, phasesOf } from './history.js';
import { type Spectra, type Spectrum, sum } from './spectra.js';

/** These bound the work for each channel, however many others there are. */
const MAX_PATHS = 3;
const MAX_SEARCHES = 2;
/** How many of the past frames a new path learns from. */
const REPLAYED_FRAMES = 48;
/** Two delays that differ by less than this share of a hop are one path. */
const SAME_DELAY = 1 / 8;
const GOOD_MISFIT = 0.05;
const NOISE_MARGIN = 3;
/** A frame has a sound of its own if this share of what is left of it is neither echo nor noise. */
const OWN_SHARE = 0.3;

export interface Verdict {
  readonly frame: Frame;
  /** The frame without the echoes that are known. Undefined if those are lost in its noise. */
  readonly cleaned?: Spectrum;
  readonly hasOwnSound: boolean;
  /** Whether that sound may yet turn out to be an echo. */
  readonly isInDoubt: boolean;
}

/** Finds and follows the echoes of other channels in one. */
export class EchoFinder {
  private paths: EchoPath[] = [];
  private readonly searches = new Map<History, DelaySearch>();

  constructor(
    private readonly own: History,
    private readonly others: readonly History[],
    private readonly spectra: Spectra,
  ) {}

  /** The verdict on the newest frame. If that shows a new echo, new verdicts on earlier frames come before it. */
  judge(index: number): Verdict[] {
    const frame = this.own.frameAt(index);
    const verdict = this.cancel(frame);
    this.paths = this.paths.filter(({ hasFaded }) => !hasFaded);
    const path = verdict.isInDoubt && this.search(verdict);
    if (!path) return [verdict];

    this.searches.clear();
    const isOther = ({ source, delaySamples }: EchoPath): boolean =>
      source !== path.source || Math.abs(delaySamples - path.delaySamples) > SAME_DELAY * this.spectra.hop;
    const length = Math.min(index + 1, REPLAYED_FRAMES);
    const frames = Array.from({ length }, (_, at) => this.own.frameAt(index + 1 - length + at));
    for (const past of frames) this.cancel(past, [path]);
    // While both talk, a known echo may be found again, and it is then learned badly.
    if (this.paths.some((known) => !isOther(known) && path.misfit > Math.max(GOOD_MISFIT, known.misfit)))
      return [verdict];

    const kept = this.paths.filter(isOther).sort((a, b) => b.gain - a.gain);
    this.paths = [...kept.slice(0, MAX_PATHS - 1), path];
    path.rewind();
    return frames.map((past) => this.cancel(past));
  }

  private cancel(frame: Frame, paths = this.paths): Verdict {
    const { spectrum, bands, floor, isAudible } = frame;
    const isInDoubt = isAudible && this.louderThan(frame).length > 0;
    if (paths.length === 0) return { frame, hasOwnSound: isAudible, isInDoubt };

    const residual: Residual = { spectrum: spectrum.slice(), bands, allowance: bands.map(() => 0), echoEnergy: 0 };
    for (const path of paths) path.cancel(frame, residual);
    const excess = residual.bands.map((energy, band) =>
      Math.max(0, energy - residual.allowance[band] - NOISE_MARGIN * floor[band]),
    );
    const hasOwnSound = isAudible && sum(excess) > OWN_SHARE * sum(residual.bands);
    const cleaned = residual.echoEnergy * NOISE_MARGIN > sum(floor) ? residual.spectrum : undefined;
    return { frame, cleaned, hasOwnSound, isInDoubt: isInDoubt && hasOwnSound };
  }

  private search({ frame, cleaned = frame.spectrum }: Verdict): EchoPath | undefined {
    const { searches, spectra } = this;
    const phases = phasesOf(cleaned, spectra);
    const loudest = this.louderThan(frame).sort((a, b) => b.recentPeak - a.recentPeak);
    for (const source of loudest.slice(0, MAX_SEARCHES)) {
      const search = searches.get(source) ?? new DelaySearch(source, spectra);
      searches.set(source, search);
      const delaySamples = search.take(frame, phases);
      if (delaySamples !== undefined) return new EchoPath(source, delaySamples, spectra);
    }
    return undefined;
  }

  private louderThan({ energy }: Frame): History[] {
    return this.others.filter(({ recentPeak }) => energy < MAX_ECHO_SHARE * recentPeak);
  }
}

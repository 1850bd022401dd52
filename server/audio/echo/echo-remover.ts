import type { Planes } from '../decoder.js';
import { clip, joinSamples } from '../sample-formats.js';
import { EchoFinder, type Verdict } from './echo-finder.js';
import { type Frame, History } from './history.js';
import { BAND_COUNT, Spectra, type Spectrum } from './spectra.js';

/** In frames of 16 ms. A sound that may be an echo waits so long for the proof. */
const DOUBT_FRAMES = 38;
/** A channel stays open for so long before and after a sound of its own, since words have weak edges. */
const LEAD_FRAMES = 5;
const HANGOVER_FRAMES = 12;
/** An echo may overshoot its allowance, but seldom for so many frames in a row. */
const OWN_RUN_FRAMES = 3;

/** One channel's way out. Only the changes are synthesised, so audio with no echo keeps its very samples. */
class Outlet {
  private readonly waiting: Verdict[] = [];
  /** What is to be added to the next two hops. */
  private readonly change: Float32Array;
  private pieces: Float32Array[] = [];
  private givenCount = 0;
  private lastOwnIndex = -Infinity;
  private isMuted = false;
  private noiseState = 1;

  constructor(
    private readonly history: History,
    private readonly finder: EchoFinder,
    private readonly spectra: Spectra,
  ) {
    this.change = new Float32Array(spectra.size);
  }

  endFrame(index: number): void {
    const { waiting } = this;
    const verdicts = this.finder.judge(index).slice(-(waiting.length + 1));
    waiting.splice(waiting.length + 1 - verdicts.length, Infinity, ...verdicts);
    while (waiting.length > 0) {
      const [{ isInDoubt, cleaned }] = waiting;
      const waitFrames = isInDoubt ? DOUBT_FRAMES : cleaned ? LEAD_FRAMES + OWN_RUN_FRAMES : 0;
      if (waiting.length <= waitFrames) break;
      this.passFrame();
    }
  }

  flush(): void {
    while (this.waiting.length > 0) this.passFrame();
    // These have not had both of their frames.
    const rest = this.giveUpTo(this.history.sampleCount, () => 0);
    if (this.isMuted) rest.fill(0);
  }

  take(): Float32Array {
    const { pieces } = this;
    this.pieces = [];
    return joinSamples(pieces);
  }

  private passFrame(): void {
    const { waiting, change, spectra } = this;
    const [{ frame, cleaned }] = waiting;
    for (let at = 0, run = 0; at < Math.min(waiting.length, LEAD_FRAMES + OWN_RUN_FRAMES); at++) {
      run = waiting[at].hasOwnSound ? run + 1 : 0;
      if (run >= OWN_RUN_FRAMES) this.lastOwnIndex = frame.index + at;
    }
    waiting.shift();
    this.isMuted = cleaned !== undefined && frame.index > this.lastOwnIndex + HANGOVER_FRAMES;
    if (cleaned) {
      const wanted = this.isMuted ? this.noiseLike(frame) : cleaned;
      spectra.synthesise(
        wanted.map((value, at) => value - frame.spectrum[at]),
        change,
      );
    }
    const start = (frame.index - 1) * spectra.hop;
    this.giveUpTo(start + spectra.hop, (position) => change[position - start]);
    change.copyWithin(0, spectra.hop).fill(0, spectra.hop);
  }

  private giveUpTo(end: number, changeAt: (position: number) => number): Float32Array {
    const { givenCount, history } = this;
    const samples = new Float32Array(Math.max(0, end - givenCount));
    for (let at = 0; at < samples.length; at++) {
      samples[at] = clip(history.sampleAt(givenCount + at) + changeAt(givenCount + at));
    }
    this.givenCount += samples.length;
    this.pieces.push(samples);
    return samples;
  }

  /** The channel's own steady noise. After sheer silence, the return of that would pass for speech. */
  private noiseLike({ floor }: Frame): Spectrum {
    const { size, bandEdges } = this.spectra;
    const noise = new Float32Array(size);
    for (let band = 0; band < BAND_COUNT; band++) {
      const [start, end] = [2 * bandEdges[band], 2 * bandEdges[band + 1]];
      // Even numbers in [-1, 1] have a mean square of 1/3, and unrelated frames lose half of theirs to the window.
      const scale = Math.sqrt((6 * floor[band]) / (end - start));
      for (let at = start; at < end; at++) {
        this.noiseState = (Math.imul(this.noiseState, 1_664_525) + 1_013_904_223) | 0;
        noise[at] = (scale * this.noiseState) / 2 ** 31;
      }
    }
    return noise;
  }
}

/**
 * Takes out of each channel its echoes of the others. An echo is a weaker copy of another channel's waveform, so two
 * people who say the same thing are both kept. The samples do not depend on how the audio was cut.
 */
export class EchoRemover {
  private readonly hop: number;
  private readonly histories: History[];
  private readonly outlets: Outlet[];

  constructor(channels: number, sampleRate: number) {
    const spectra = new Spectra(sampleRate);
    this.hop = spectra.hop;
    this.histories = Array.from({ length: channels }, () => new History(spectra));
    this.outlets = this.histories.map((own) => {
      const others = this.histories.filter((other) => other !== own);
      return new Outlet(own, new EchoFinder(own, others, spectra), spectra);
    });
  }

  /** Gives what is ready of each channel. One may be further on than another. */
  write(planes: Planes): Float32Array[] {
    const { hop, histories, outlets } = this;
    for (let start = 0; start < planes[0].length; ) {
      const end = start + hop - (histories[0].sampleCount % hop);
      for (const [channel, history] of histories.entries()) history.append(planes[channel].subarray(start, end));
      start = end;
      if (end > planes[0].length) break;
      const index = histories[0].sampleCount / hop - 1;
      for (const history of histories) history.endFrame(index);
      for (const outlet of outlets) outlet.endFrame(index);
    }
    return outlets.map((outlet) => outlet.take());
  }

  /** Gives all that is held back. More audio may follow. */
  flush(): Float32Array[] {
    for (const outlet of this.outlets) outlet.flush();
    return this.outlets.map((outlet) => outlet.take());
  }
}

import { tabulate } from '../../acoustic/features/cepstra-tables.js';
import { slaneyFilters } from '../../acoustic/features/slaney-filters.js';
import { storeSpectrum } from '../../acoustic/features/spectrum.js';
import { type CepstraKernels, FrontEnd, LANES, loadCepstraKernels } from '../../kernels/cepstra.js';
import type { Arena } from '../../memory/arena.js';
import type { Address } from '../../memory/heap.js';
import { BANDS } from '../../model/speakers.js';
import { MAX_UNIT_SECONDS } from '../units.js';

export const FRAMES_PER_SECOND = 100;
const WINDOW_SECONDS = 0.025;
/** The encoder was trained on an FFT of so many samples, and on audio of this root mean square. */
const TRAINED = { windowSamples: 400, level: 10 ** (-30 / 20) };

/** The energies of a unit's mel bands, at any sample rate. Bands that the rate cannot hold are silent. */
export class MelBands {
  private readonly kernels: CepstraKernels;
  private readonly frontEnd: Address;
  private readonly energies: Float32Array;
  private readonly samples: Float32Array;
  private readonly windowSamples: number;

  constructor(
    arena: Arena,
    private readonly sampleRate: number,
  ) {
    const windowSamples = Math.round(sampleRate * WINDOW_SECONDS);
    const fftSize = 2 ** Math.ceil(Math.log2(windowSamples));
    const hann = tabulate(fftSize, (index) =>
      index < windowSamples ? Math.sin((Math.PI * index) / windowSamples) ** 2 : 0,
    );
    const filters = slaneyFilters(BANDS, fftSize, sampleRate, TRAINED.windowSamples ** 2 / (fftSize * windowSamples));
    const frontEnd = arena.record(FrontEnd, { ...storeSpectrum(arena, hann, filters), windowSamples });
    this.kernels = loadCepstraKernels(arena.heap);
    this.frontEnd = frontEnd.address;
    this.energies = arena.heap.floats(frontEnd.bandEnergies, BANDS);
    this.samples = arena.floats(Math.ceil(MAX_UNIT_SECONDS * sampleRate) + LANES);
    this.windowSamples = windowSamples;
  }

  /** Gives each frame's energies in turn, in an array that the next overwrites. */
  *framesOf(audio: Int16Array): Generator<Float32Array> {
    const { samples, sampleRate } = this;
    let energy = 0;
    for (let index = 0; index < audio.length; index++) energy += audio[index] ** 2;
    const gain = TRAINED.level / (Math.sqrt(energy / audio.length) || 1);
    for (let index = 0; index < audio.length; index++) samples[index] = gain * audio[index];
    for (let frame = 0; ; frame++) {
      const first = Math.round((frame * sampleRate) / FRAMES_PER_SECOND);
      if (first + this.windowSamples > audio.length) return;
      this.kernels.measureBands(this.frontEnd, samples.byteOffset + first * samples.BYTES_PER_ELEMENT);
      yield this.energies;
    }
  }
}

import {
  BandHistory,
  type CepstraKernels,
  FrontEnd,
  LANES,
  loadCepstraKernels,
  StreamState,
} from '../../kernels/cepstra.js';
import type { Arena } from '../../memory/arena.js';
import type { Address } from '../../memory/heap.js';
import { alignUp, type View } from '../../memory/layout.js';
import type { CepstraConfig } from '../../model/sphinx.js';
import * as tables from './cepstra-tables.js';
import { storeRows, storeSpectrum, storeZeros } from './spectrum.js';

/** What all streams on one worker thread share: the kernels, their tables and their scratch arrays. */
export class CepstraPlan {
  readonly hopSamples: number;
  readonly windowSamples: number;
  readonly kernels: CepstraKernels;
  readonly frontEnd: View<typeof FrontEnd>;

  constructor(workerArena: Arena, config: CepstraConfig) {
    const fault = tables.findCepstraFault(config);
    if (fault) throw new RangeError(`No cepstra can be computed: ${fault}.`);
    const { filterCount } = config;

    this.hopSamples = tables.samplesPerHop(config);
    this.windowSamples = tables.samplesPerWindow(config);
    this.kernels = loadCepstraKernels(workerArena.heap);
    this.frontEnd = workerArena.record(FrontEnd, {
      ...storeSpectrum(workerArena, tables.hammingWindow(config), tables.melFilters(config)),
      hopSamples: this.hopSamples,
      windowSamples: this.windowSamples,
      hopsPerWindow: Math.ceil(this.windowSamples / this.hopSamples),
      cepstrumCount: config.cepstrumCount,
      removesDc: Number(config.removeDc),
      removesNoise: Number(config.removeNoise),
      preEmphasis: config.preEmphasis,
      gainSmoothing: storeRows(workerArena, tables.gainSmoothing(config)),
      cosineTransform: storeRows(workerArena, tables.cosineTransform(config)),
      gains: storeZeros(workerArena, filterCount),
      smoothGains: storeZeros(workerArena, filterCount),
      logEnergies: storeZeros(workerArena, filterCount),
    });
  }
}

/**
 * Turns one stream's samples into cepstra as `sphinx_fe` does; frame f starts at sample f * `hopSamples`.
 * All of its state is in the session's arena, so it can be constructed again with another worker's plan.
 */
export class CepstraStream {
  private readonly state: Address;

  constructor(
    private readonly plan: CepstraPlan,
    sessionArena: Arena,
  ) {
    const { hopsPerWindow, hopSamples, filterCount } = plan.frontEnd;
    this.state = sessionArena.record(StreamState, {
      samples: sessionArena.floats(alignUp(1 + hopsPerWindow * hopSamples + LANES, LANES)).byteOffset,
      bandHistories: sessionArena.allocate(Math.ceil(filterCount / LANES) * BandHistory.bytes),
    }).address;
  }

  /**
   * Takes `hopSamples` f32 samples in [-1, 1]. If they complete a frame's window, writes its cepstra,
   * padded with zeros to a multiple of four, and returns true.
   */
  advance(hop: Address, cepstra: Address): boolean {
    return this.plan.kernels.advance(this.plan.frontEnd.address, this.state, hop, cepstra) !== 0;
  }
}

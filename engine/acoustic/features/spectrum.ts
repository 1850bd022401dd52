/** Lays out the tables and the scratch arrays with which the kernels take a frame to its bands' energies. */
import { type FrontEnd, LANES, MelFilter } from '../../kernels/cepstra.js';
import type { Arena } from '../../memory/arena.js';
import type { Address } from '../../memory/heap.js';
import { alignUp, type Values } from '../../memory/layout.js';
import * as tables from './cepstra-tables.js';

/** `window` is as long as the FFT. */
export function storeSpectrum(
  arena: Arena,
  window: readonly number[],
  filters: readonly tables.FilterWeights[],
): Partial<Values<typeof FrontEnd.fields>> {
  const fftSize = window.length;
  return {
    fftSize,
    filterCount: filters.length,
    window: storeRows(arena, [window]),
    butterflyTwiddles: storeRows(arena, [tables.butterflyTwiddles(fftSize)]),
    binTwiddles: storeRows(arena, [tables.binTwiddles(fftSize)]),
    filters: storeFilters(arena, filters),
    frame: storeZeros(arena, fftSize),
    fftFront: storeZeros(arena, fftSize + 2 * LANES),
    fftBack: storeZeros(arena, fftSize + 2 * LANES),
    // The last filter's padding reaches beyond the last bin.
    binPowers: storeZeros(arena, fftSize / 2 + LANES),
    bandEnergies: storeZeros(arena, filters.length),
  };
}

export function storeZeros(arena: Arena, count: number): Address {
  return storeRows(arena, [new Array<number>(count).fill(0)]);
}

/** Pads each row with zeros to whole vectors. */
export function storeRows(arena: Arena, rows: readonly (readonly number[])[]): Address {
  const rowLength = alignUp(rows[0].length, LANES);
  const floats = arena.floats(rows.length * rowLength).fill(0);
  for (const [index, row] of rows.entries()) floats.set(row, index * rowLength);
  return floats.byteOffset;
}

function storeFilters(arena: Arena, filters: readonly tables.FilterWeights[]): Address {
  const records = MelFilter.pack(
    filters.map(({ firstBin, weights }) => ({
      firstBin,
      binCount: weights.length,
      weights: storeRows(arena, [weights]),
    })),
  );
  const address = arena.allocate(records.length);
  arena.heap.u8.set(records, address);
  return address;
}

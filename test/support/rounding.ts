import { vi } from 'vitest';
import { Network } from '../../engine/network/network.js';
import { finestAmplitude } from '../../engine/network/precision.js';

/** The networks that `make` builds round no row to bytes, so that a small fault shows against a finer reference. */
export function finelyRounded<Made>(make: () => Made): Made {
  const { prototype } = Network;
  const { matrix } = prototype;
  function finestMatrix(this: Network, name: string) {
    // It stays, for the decoders that are made later.
    this.matrix = finestMatrix;
    const record = matrix.call(this, name);
    return Object.assign(record, { amplitude: finestAmplitude(record.inputs) });
  }
  const spy = vi.spyOn(prototype, 'matrix').mockImplementation(finestMatrix);
  try {
    return make();
  } finally {
    spy.mockRestore();
  }
}

import { type Heads, TILE_OUTPUTS } from '../kernels/network.js';
import type { Values } from '../memory/layout.js';
import { headAmplitude } from './precision.js';
import { FLOAT_BYTES } from './rows.js';

export function headLayout(count: number, size: number, rotarySize = 0): Values<typeof Heads.fields> {
  const valueTiles = Math.ceil(size / TILE_OUTPUTS);
  const values = size * Int16Array.BYTES_PER_ELEMENT;
  const keyScales = values + valueTiles * TILE_OUTPUTS * Int16Array.BYTES_PER_ELEMENT;
  const valueScales = keyScales + FLOAT_BYTES;
  return {
    count,
    size,
    rotarySize,
    amplitude: headAmplitude(size),
    valueTiles,
    values,
    keyScales,
    valueScales,
    bytesPerSlot: valueScales + FLOAT_BYTES,
  };
}

/**
 * What relative-position attention adds for each distance depends on no input, so a bundle has it ready.
 * Only the four operations are used, whose results no runtime may choose: a bundle is the same on every machine.
 */
import { TILE_OUTPUTS } from '../../kernels/network.js';
import { DISTANCE_COUNT, FARTHEST_DISTANCE } from '../../model/transducer.js';
import { headAmplitude } from '../../network/precision.js';
import type { Sections } from '../write-bundle.js';

/** The natural logarithm of the sinusoids' base, 10,000. */
const LOG_BASE = 4 * Math.LN10;
const SERIES_TERMS = 60;

/** The sections of a `Distances` record. `shift` is what a query gains against distances, over its bias against keys. */
export function compileDistances(name: string, projection: Float32Array, shift: Float64Array, heads: number): Sections {
  const width = shift.length;
  const size = width / heads;
  const vectors = projectSinusoids(projection, width);
  const keys = new Int16Array(width * DISTANCE_COUNT);
  const scales = new Float32Array(heads * DISTANCE_COUNT);
  const biases = new Float32Array(heads * DISTANCE_COUNT);
  for (let slot = 0; slot < heads * DISTANCE_COUNT; slot++) {
    const first = Math.floor(slot / DISTANCE_COUNT) * size;
    const vector = vectors[slot % DISTANCE_COUNT].subarray(first, first + size);
    const step = (vector.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0) || 1) / headAmplitude(size);
    scales[slot] = step / Math.sqrt(size);
    biases[slot] = vector.reduce((sum, value, channel) => sum + value * shift[first + channel], 0) / Math.sqrt(size);
    const place = slot % TILE_OUTPUTS;
    for (let channel = 0; channel < size; channel++) {
      const cell = (slot - place) * size + (channel & ~1) * TILE_OUTPUTS + 2 * place + (channel & 1);
      keys[cell] = Math.round(vector[channel] / step);
    }
  }
  return { [`${name}.keys`]: keys, [`${name}.scales`]: scales, [`${name}.biases`]: biases };
}

/** For each distance, the greatest first. A distance and its opposite share their sums, since only the sines change sign. */
function projectSinusoids(projection: Float32Array, width: number): Float64Array[] {
  const vectors = Array.from({ length: DISTANCE_COUNT }, () => new Float64Array(width));
  const turn = Float64Array.from({ length: width }, (_, channel) => {
    const angle = 1 / exponential((LOG_BASE * (channel & ~1)) / width);
    return channel % 2 === 0 ? sine(angle) : Math.sqrt(1 - sine(angle) * sine(angle));
  });
  const sinusoid = turn.map((_, channel) => channel % 2);
  for (let distance = 0; distance <= FARTHEST_DISTANCE; distance++) {
    project(projection, sinusoid, vectors[FARTHEST_DISTANCE - distance], vectors[FARTHEST_DISTANCE + distance]);
    for (let at = 0; at < width; at += 2) {
      const [sin, cos] = [sinusoid[at], sinusoid[at + 1]];
      sinusoid[at] = sin * turn[at + 1] + cos * turn[at];
      sinusoid[at + 1] = cos * turn[at + 1] - sin * turn[at];
    }
  }
  return vectors;
}

/** Two outputs at a time, so that four sums overlap. */
function project(projection: Float32Array, sinusoid: Float64Array, back: Float64Array, ahead?: Float64Array): void {
  const width = sinusoid.length;
  for (let output = 0; output < width; output += 2) {
    let sines = 0;
    let cosines = 0;
    let nextSines = 0;
    let nextCosines = 0;
    for (let input = 0, at = output * width; input < width; input += 2, at += 2) {
      sines += projection[at] * sinusoid[input];
      cosines += projection[at + 1] * sinusoid[input + 1];
      nextSines += projection[at + width] * sinusoid[input];
      nextCosines += projection[at + width + 1] * sinusoid[input + 1];
    }
    back[output] = cosines + sines;
    back[output + 1] = nextCosines + nextSines;
    if (!ahead) continue;
    ahead[output] = cosines - sines;
    ahead[output + 1] = nextCosines - nextSines;
  }
}

function exponential(x: number): number {
  let sum = 1;
  for (let term = SERIES_TERMS; term > 0; term--) sum = 1 + (sum * x) / term;
  return sum;
}

function sine(x: number): number {
  let sum = 1;
  for (let term = SERIES_TERMS; term > 0; term -= 2) sum = 1 - (sum * x * x) / (term * (term + 1));
  return x * sum;
}

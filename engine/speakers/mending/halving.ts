import { dot, type Mean, pool, squaredDistanceOf } from '../voice.js';

const LEAST_STRETCHES = 4;
const [POWER_STEPS, TWO_MEANS_STEPS] = [8, 4];

/** The two voices that some stretches would be if they were two speakers', or none if they are too few or all alike. */
export function halve(stretches: readonly Mean[]): Mean[] | undefined {
  if (stretches.length < LEAST_STRETCHES) return undefined;
  let sides = sidesOfPrincipalAxis(stretches);
  for (let step = 0; ; step++) {
    const parts = [true, false].map((side) => stretches.filter((_, place) => sides[place] === side));
    if (parts.some(({ length }) => length === 0)) return undefined;
    const [a, b] = parts.map(pool);
    if (step === TWO_MEANS_STEPS) return [a, b];
    sides = stretches.map((stretch) => squaredDistanceOf(stretch, a) < squaredDistanceOf(stretch, b));
  }
}

/** By power iteration. Each offset counts by its weight, or the axis would follow the noise of the shortest. */
function sidesOfPrincipalAxis(stretches: readonly Mean[]): boolean[] {
  const centre = pool(stretches).print;
  const offsets = stretches.map(({ print, weight }) => print.map((value, index) => weight * (value - centre[index])));
  let axis = offsets[0];
  for (let step = 0; step < POWER_STEPS; step++) {
    const next = new Float32Array(axis.length);
    const length = Math.sqrt(dot(axis, axis));
    for (const offset of offsets) {
      const along = dot(offset, axis) / length;
      for (let index = 0; index < next.length; index++) next[index] += along * offset[index];
    }
    axis = next;
  }
  return offsets.map((offset) => dot(offset, axis) > 0);
}

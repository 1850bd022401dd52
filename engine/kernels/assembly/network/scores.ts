import { exp, laneMax, laneSum } from './lanes';

function maximum(values: usize, count: i32): f32 {
  let best = v128.load(values);
  for (const end = values + (count << 2); values < end; values += 16) best = f32x4.pmax(best, v128.load(values));
  return laneMax(best);
}

/** Subtracts the best score from all, and lets none fall below `floor`. */
export function relateToBest(scores: usize, count: i32, floor: f32, output: usize): void {
  const best = f32x4.splat(maximum(scores, count));
  for (const end = scores + (count << 2); scores < end; scores += 16, output += 16) {
    v128.store(output, f32x4.pmax(f32x4.splat(floor), f32x4.sub(v128.load(scores), best)));
  }
}

/** Writes the index (i32) of the first of the greatest values. */
export function findBest(values: usize, count: i32, index: usize): void {
  const best = f32x4.splat(maximum(values, count));
  let first = 0;
  let lanes = 0;
  for (; first < count && lanes == 0; first += 4) {
    lanes = i32x4.bitmask(f32x4.eq(v128.load(values + (first << 2)), best));
  }
  store<i32>(index, lanes == 0 ? 0 : first - 4 + ctz(lanes));
}

export function logSumExp(values: usize, count: i32): f32 {
  const best = maximum(values, count);
  let sums = f32x4.splat(0);
  const end = values + (count << 2);
  do {
    sums = f32x4.add(sums, exp(f32x4.sub(v128.load(values), f32x4.splat(best))));
    values += 16;
  } while (values < end);
  return best + Mathf.log(laneSum(sums));
}

/** Lists the indices (i32) of the values above `threshold`, and returns how many there are. */
export function findAbove(values: usize, count: i32, threshold: f32, indices: usize): i32 {
  const thresholds = f32x4.splat(threshold);
  let found = 0;
  for (let first = 0; first < count; first += 4, values += 16) {
    for (let lanes = i32x4.bitmask(f32x4.gt(v128.load(values), thresholds)); lanes != 0; lanes &= lanes - 1) {
      store<i32>(indices + (found++ << 2), first + ctz(lanes));
    }
  }
  return found;
}

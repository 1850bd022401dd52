import { accumulate } from '../products';
import { BATCH_FRAMES, ElementScale, GAUSSIAN_BLOCK, Gaussians, POWER_AMPLITUDE, Shortlist } from './generated/layouts';

/** A 32-bit value for each frame of the batch. */
const BATCH_BYTES = BATCH_FRAMES * 4;
/** A 32-bit value for each Gaussian of a block. */
const ROW_BYTES = GAUSSIAN_BLOCK * 4;
const LANES = 4;

/** The bits of a cost that give way to its Gaussian's number. */
export function numberMask(gaussians: Gaussians): v128 {
  return i32x4.splat(-1 >>> clz(gaussians.gaussiansPerCodebook - 1));
}

export function shortlistOf(gaussians: Gaussians, frame: i32, stream: i32, codebook: i32): Shortlist {
  const index = (frame * gaussians.streamCount + stream) * gaussians.codebookCount + codebook;
  return Shortlist.at(gaussians.shortlists, index);
}

/** Finds each codebook's best Gaussians for a batch of frames. Each frame has a lane of its own. */
export function shortlistGaussians(address: usize, frameCount: i32): void {
  const gaussians = Gaussians.at(address);
  for (let frame = 0; frame < frameCount; frame++) writePowers(gaussians, frame);
  let parameters = gaussians.parameters;
  for (let codebook = 0; codebook < gaussians.codebookCount; codebook++) {
    let powers = gaussians.powers;
    for (let stream = 0; stream < gaussians.streamCount; stream++) {
      const length = load<i32>(gaussians.streamLengths + (stream << 2));
      parameters = writeCosts(gaussians, parameters, powers, length);
      for (let frame = 0; frame < frameCount; frame += LANES) keepBestFour(gaussians, frame, stream, codebook);
      powers += length * BATCH_BYTES;
    }
  }
}

function writePowers(gaussians: Gaussians, frame: i32): void {
  const vector = gaussians.vectors + ((frame * gaussians.vectorLength) << 2);
  const amplitude = <f32>POWER_AMPLITUDE;
  for (let element = 0; element < gaussians.vectorLength; element++) {
    const scale = ElementScale.at(gaussians.elementScales, element);
    const share = (load<f32>(vector + (element << 2)) - scale.centre) / scale.reach;
    const value = nearest(max<f32>(-1, min<f32>(1, share)) * amplitude);
    const pair = gaussians.powers + element * BATCH_BYTES + (frame << 2);
    store<i16>(pair, <i32>value);
    store<i16>(pair, <i32>nearest((value * value) / amplitude), 2);
  }
}

/** Evaluates one codebook and stream, a block at a time, and returns where its parameters end. */
function writeCosts(gaussians: Gaussians, parameters: usize, firstPowers: usize, length: i32): usize {
  let costs = gaussians.costs;
  const costsEnd = costs + gaussians.gaussiansPerCodebook * BATCH_BYTES;
  do {
    let earlyA = i32x4.splat(0);
    let earlyB = earlyA;
    let earlyC = earlyA;
    let earlyD = earlyA;
    let lateA = earlyA;
    let lateB = earlyA;
    let lateC = earlyA;
    let lateD = earlyA;
    let powers = firstPowers;
    const end = parameters + length * ROW_BYTES;
    do {
      // Most streams have 13 elements, and need one turn.
      // @unroll
      for (let step = 0; step < 13; step++) {
        const early = v128.load(powers, step * BATCH_BYTES);
        const late = v128.load(powers, step * BATCH_BYTES + 16);
        let factors = v128.load32_splat(parameters);
        earlyA = accumulate(earlyA, early, factors);
        lateA = accumulate(lateA, late, factors);
        factors = v128.load32_splat(parameters, 4);
        earlyB = accumulate(earlyB, early, factors);
        lateB = accumulate(lateB, late, factors);
        factors = v128.load32_splat(parameters, 8);
        earlyC = accumulate(earlyC, early, factors);
        lateC = accumulate(lateC, late, factors);
        factors = v128.load32_splat(parameters, 12);
        earlyD = accumulate(earlyD, early, factors);
        lateD = accumulate(lateD, late, factors);
        parameters += ROW_BYTES;
        if (parameters >= end) break;
      }
      powers += 13 * BATCH_BYTES;
    } while (parameters < end);
    storeCosts(costs, parameters, earlyA, lateA);
    storeCosts(costs + BATCH_BYTES, parameters + 4, earlyB, lateB);
    storeCosts(costs + 2 * BATCH_BYTES, parameters + 8, earlyC, lateC);
    storeCosts(costs + 3 * BATCH_BYTES, parameters + 12, earlyD, lateD);
    parameters += 2 * ROW_BYTES;
    costs += GAUSSIAN_BLOCK * BATCH_BYTES;
  } while (costs < costsEnd);
  return parameters;
}

// @inline
function storeCosts(costs: usize, column: usize, early: v128, late: v128): void {
  const unit = v128.load32_splat(column);
  const base = v128.load32_splat(column, ROW_BYTES);
  v128.store(costs, f32x4.add(f32x4.mul(f32x4.convert_i32x4_s(early), unit), base));
  v128.store(costs, f32x4.add(f32x4.mul(f32x4.convert_i32x4_s(late), unit), base), 16);
}

/** For four frames from `frame` on. Costs are positive, and so in the order of their bits. */
function keepBestFour(gaussians: Gaussians, frame: i32, stream: i32, codebook: i32): void {
  const costBits = v128.not(numberMask(gaussians));
  let numbers = i32x4.splat(0);
  let first = i32x4.splat(i32.MAX_VALUE);
  let second = first;
  let third = first;
  let fourth = first;
  let costs = gaussians.costs + (frame << 2);
  const end = costs + gaussians.gaussiansPerCodebook * BATCH_BYTES;
  do {
    // @unroll
    for (let place = 0; place < 4; place++) {
      const entrant = v128.or(v128.and(v128.load(costs, place * BATCH_BYTES), costBits), numbers);
      numbers = i32x4.add(numbers, i32x4.splat(1));
      fourth = i32x4.min_s(fourth, i32x4.max_s(third, entrant));
      third = i32x4.min_s(third, i32x4.max_s(second, entrant));
      second = i32x4.min_s(second, i32x4.max_s(first, entrant));
      first = i32x4.min_s(first, entrant);
    }
    costs += GAUSSIAN_BLOCK * BATCH_BYTES;
  } while (costs < end);

  // @unroll
  for (let lane = 0; lane < 4; lane++) {
    const better = v128.shuffle<i32>(first, second, lane, lane + 4, lane, lane + 4);
    const worse = v128.shuffle<i32>(third, fourth, lane, lane + 4, lane, lane + 4);
    shortlistOf(gaussians, frame + lane, stream, codebook).costs = v128.shuffle<i32>(better, worse, 0, 1, 4, 5);
  }
}

/** Mixtures are summed as costs of one byte, in steps of `COST_STEP`: sixteen states at a time. */
import { truncateLanes } from '../relaxed';
import { COST_STEP, Codebook, Gaussians, MAX_COST_STEPS, MIXTURE_BLOCK, Mix } from './generated/layouts';
import { numberMask, shortlistOf } from './shortlists';

/** Two equal probabilities are this many steps likelier than one. */
const LN_2_STEPS: i8 = 7;

/** Scores every state for one frame of the batch. */
export function scoreMixtures(address: usize, frame: i32): void {
  const gaussians = Gaussians.at(address);
  for (let stream = 0; stream < gaussians.streamCount; stream++) {
    let least = f32x4.splat(Infinity);
    for (let codebook = 0; codebook < gaussians.codebookCount; codebook++) {
      least = f32x4.pmin(least, shortlistOf(gaussians, frame, stream, codebook).costs);
    }
    Mix.at(gaussians.mixes, stream).leastCost = f32x4.extract_lane(least, 0);
  }
  // In rising order, since each codebook's last block spills into the next one's states.
  for (let codebook = 0; codebook < gaussians.codebookCount; codebook++) {
    mixStates(gaussians, Codebook.at(gaussians.codebooks, codebook), prepareMixes(gaussians, frame, codebook));
  }
}

/** Fills in each stream's `Mix`, and returns the cost that was taken out of them. */
function prepareMixes(gaussians: Gaussians, frame: i32, index: i32): f32 {
  const codebook = Codebook.at(gaussians.codebooks, index);
  const rowBytes = (codebook.stateCount + MIXTURE_BLOCK - 1) & -MIXTURE_BLOCK;
  let weights = gaussians.weights + codebook.firstWeight;
  let sharedCost: f32 = 0;
  let stream = 0;
  do {
    const mix = Mix.at(gaussians.mixes, stream);
    const shortlist = shortlistOf(gaussians, frame, stream, index).costs;
    const costs = f32x4.pmin(f32x4.splat(gaussians.costRange), f32x4.sub(shortlist, f32x4.splat(mix.leastCost)));
    const least = f32x4.extract_lane(costs, 0);
    const steps = f32x4.mul(f32x4.sub(costs, f32x4.splat(least - COST_STEP / 2)), f32x4.splat(1 / COST_STEP));
    const bytes = i32x4.min_u(truncateLanes(steps), i32x4.splat(MAX_COST_STEPS));
    const numbers = v128.and(shortlist, numberMask(gaussians));
    mix.densityCosts = i32x4.mul(bytes, i8x16.splat(1));
    mix.rows = i32x4.add(i32x4.splat(<i32>weights), i32x4.mul(numbers, i32x4.splat(rowBytes)));
    weights += gaussians.gaussiansPerCodebook * rowBytes;
    sharedCost += least;
  } while (++stream < gaussians.streamCount);
  return sharedCost;
}

/** The cost of one Gaussian of a shortlist and its weight in a block of states. */
// @inline
function componentCosts(mix: usize, rank: i32, state: i32): v128 {
  const row = load<usize>(mix + (rank << 2), offsetof<Mix>('rows'));
  const density = v128.load32_splat(mix + (rank << 2), offsetof<Mix>('densityCosts'));
  return i8x16.add_sat_u(v128.load(row + state), density);
}

/** The cost of the sum of two probabilities, to about a step: what the sum gains falls off as a quarter of their gap. */
// @inline
function either(a: v128, b: v128): v128 {
  const least = i8x16.min_u(a, b);
  const quarterWay = i8x16.avgr_u(least, i8x16.avgr_u(a, b));
  return i8x16.min_u(least, i8x16.sub_sat_u(quarterWay, i8x16.splat(LN_2_STEPS)));
}

// @inline
function storeScores(scores: usize, steps: v128, sharedScore: v128): void {
  const step = f32x4.splat(COST_STEP);
  const low = f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(steps));
  const high = f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_u(steps));
  v128.store(scores, f32x4.sub(sharedScore, f32x4.mul(low, step)));
  v128.store(scores, f32x4.sub(sharedScore, f32x4.mul(high, step)), 16);
}

function mixStates(gaussians: Gaussians, codebook: Codebook, sharedCost: f32): void {
  const sharedScore = f32x4.splat(-sharedCost);
  const firstMix = gaussians.mixes;
  const mixesEnd = firstMix + gaussians.streamCount * Mix.BYTES;
  const stateCount = codebook.stateCount;
  let scores = gaussians.scores + (codebook.firstState << 2);
  let state = 0;
  do {
    let low = i16x8.splat(0);
    let high = low;
    let mix = firstMix;
    do {
      const better = either(componentCosts(mix, 0, state), componentCosts(mix, 1, state));
      const costs = either(better, either(componentCosts(mix, 2, state), componentCosts(mix, 3, state)));
      low = i16x8.add(low, i16x8.extend_low_i8x16_u(costs));
      high = i16x8.add(high, i16x8.extend_high_i8x16_u(costs));
      mix += Mix.BYTES;
    } while (mix < mixesEnd);
    storeScores(scores, low, sharedScore);
    storeScores(scores + 32, high, sharedScore);
    scores += MIXTURE_BLOCK << 2;
    state += MIXTURE_BLOCK;
  } while (state < stateCount);
}

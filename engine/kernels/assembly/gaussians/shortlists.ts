import { GAUSSIAN_BLOCK, Gaussians, Shortlist } from './generated/layouts';

const ROW_BYTES = GAUSSIAN_BLOCK * 4;
const LOWEST: f32 = -3e38;

/** The bits of a log-density that give way to its Gaussian's number. */
export function numberMask(gaussians: Gaussians): v128 {
  return i32x4.splat(-1 >>> clz(gaussians.gaussiansPerCodebook - 1));
}

export function shortlistOf(gaussians: Gaussians, frame: i32, stream: i32, codebook: i32): Shortlist {
  const index = (frame * gaussians.streamCount + stream) * gaussians.codebookCount + codebook;
  return Shortlist.at(gaussians.shortlists, index);
}

/** Finds each codebook's best Gaussians for a batch of frames, so that its parameters are fetched once for all. */
export function shortlistGaussians(address: usize, frameCount: i32): void {
  const gaussians = Gaussians.at(address);
  let parameters = gaussians.parameters;
  for (let codebook = 0; codebook < gaussians.codebookCount; codebook++) {
    let firstElement = 0;
    for (let stream = 0; stream < gaussians.streamCount; stream++) {
      const length = load<i32>(gaussians.streamLengths + (stream << 2));
      for (let frame = 0; frame < frameCount; frame++) {
        const elements = gaussians.vectors + ((frame * gaussians.vectorLength + firstElement) << 2);
        shortlistOf(gaussians, frame, stream, codebook).logDensities = bestFour(
          gaussians,
          parameters,
          elements,
          length,
        );
      }
      parameters += (gaussians.gaussiansPerCodebook * (1 + 2 * length)) << 2;
      firstElement += length;
    }
  }
}

// @inline
function distance(element: v128, means: usize): v128 {
  const difference = f32x4.sub(element, v128.load(means));
  return f32x4.mul(f32x4.mul(difference, difference), v128.load(means, ROW_BYTES));
}

// @inline
function everyLaneMax(values: v128): v128 {
  const pairs = f32x4.pmax(values, v128.shuffle<f32>(values, values, 2, 3, 0, 1));
  return f32x4.pmax(pairs, v128.shuffle<f32>(pairs, pairs, 1, 0, 3, 2));
}

function bestFour(gaussians: Gaussians, parameters: usize, elements: usize, length: i32): v128 {
  const mask = numberMask(gaussians);
  const elementsEnd = elements + (length << 2);
  const four = i32x4.splat(4);
  let numbers = i32x4(0, 1, 2, 3);
  // Each lane ranks the Gaussians that pass through it.
  let first = f32x4.splat(LOWEST);
  let second = first;
  let third = first;
  let fourth = first;

  for (let remaining = gaussians.gaussiansPerCodebook; remaining > 0; remaining -= GAUSSIAN_BLOCK) {
    let a = v128.load(parameters);
    let b = v128.load(parameters, 16);
    let c = v128.load(parameters, 32);
    let d = v128.load(parameters, 48);
    parameters += ROW_BYTES;
    for (let at = elements; at < elementsEnd; at += 4, parameters += 2 * ROW_BYTES) {
      const element = v128.load32_splat(at);
      a = f32x4.sub(a, distance(element, parameters));
      b = f32x4.sub(b, distance(element, parameters + 16));
      c = f32x4.sub(c, distance(element, parameters + 32));
      d = f32x4.sub(d, distance(element, parameters + 48));
    }
    for (let quarter = 0; quarter < 4; quarter++, a = b, b = c, c = d) {
      const entrant = v128.or(v128.andnot(a, mask), numbers);
      numbers = i32x4.add(numbers, four);
      fourth = f32x4.pmax(fourth, f32x4.pmin(third, entrant));
      third = f32x4.pmax(third, f32x4.pmin(second, entrant));
      second = f32x4.pmax(second, f32x4.pmin(first, entrant));
      first = f32x4.pmax(first, entrant);
    }
  }

  let best = first;
  for (let rank = 0; rank < 4; rank++) {
    const winner = everyLaneMax(first);
    const hasWon = f32x4.eq(first, winner);
    best = v128.shuffle<f32>(best, winner, 1, 2, 3, 4);
    first = v128.bitselect(second, first, hasWon);
    second = v128.bitselect(third, second, hasWon);
    third = v128.bitselect(fourth, third, hasWon);
  }
  return best;
}

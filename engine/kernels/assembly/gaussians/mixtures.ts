import { Codebook, Gaussians, MIXTURE_BLOCK, Mix } from './generated/layouts';
import { numberMask, shortlistOf } from './shortlists';

const LN_2: f32 = <f32>Math.LN2;
const ONE_BITS = 0x3f800000;
const MANTISSA_BITS = 23;

/** For x from -80 to 0, within 0.1%. */
// @inline
function exp(x: v128): v128 {
  const exponent = f32x4.mul(x, f32x4.splat(1 / LN_2));
  const whole = f32x4.floor(exponent);
  const part = f32x4.sub(exponent, whole);
  let power = f32x4.add(f32x4.mul(part, f32x4.splat(0.07944)), f32x4.splat(0.22741));
  power = f32x4.add(f32x4.mul(power, part), f32x4.splat(LN_2));
  power = f32x4.add(f32x4.mul(power, part), f32x4.splat(1));
  return i32x4.add(power, i32x4.shl(i32x4.trunc_sat_f32x4_s(whole), MANTISSA_BITS));
}

/** Within 0.006. A float's bits are nearly its logarithm; a parabola makes up for most of the rest. */
// @inline
function log(x: v128, one: v128, mantissaMask: v128, bitScale: v128, bulge: v128): v128 {
  const part = f32x4.sub(v128.or(v128.and(x, mantissaMask), one), one);
  const rough = f32x4.mul(f32x4.convert_i32x4_s(i32x4.sub(x, one)), bitScale);
  return f32x4.add(rough, f32x4.mul(f32x4.mul(part, bulge), f32x4.sub(one, part)));
}

/** Scores every state for one frame of the batch. */
export function scoreMixtures(address: usize, frame: i32): void {
  const gaussians = Gaussians.at(address);
  for (let stream = 0; stream < gaussians.streamCount; stream++) {
    let best = f32x4.splat(-Infinity);
    for (let codebook = 0; codebook < gaussians.codebookCount; codebook++) {
      best = f32x4.pmax(best, shortlistOf(gaussians, frame, stream, codebook).logDensities);
    }
    Mix.at(gaussians.mixes, stream).best = f32x4.extract_lane(best, 0);
  }
  // In rising order, since each codebook's last block spills into the next one's states.
  for (let codebook = 0; codebook < gaussians.codebookCount; codebook++) {
    mixStates(gaussians, Codebook.at(gaussians.codebooks, codebook), prepareMixes(gaussians, frame, codebook));
  }
}

/** Fills in each stream's `Mix`, and returns the log of what their densities were divided by. */
function prepareMixes(gaussians: Gaussians, frame: i32, index: i32): f32 {
  const codebook = Codebook.at(gaussians.codebooks, index);
  const rowBytes = ((codebook.stateCount + MIXTURE_BLOCK - 1) & -MIXTURE_BLOCK) << 1;
  let weights = gaussians.weights + (codebook.firstWeight << 1);
  let logScale: f32 = 0;
  for (let stream = 0; stream < gaussians.streamCount; stream++) {
    const mix = Mix.at(gaussians.mixes, stream);
    const shortlist = shortlistOf(gaussians, frame, stream, index).logDensities;
    const logDensities = f32x4.pmax(f32x4.sub(shortlist, f32x4.splat(mix.best)), f32x4.splat(-gaussians.densityRange));
    const top = f32x4.extract_lane(logDensities, 0);
    const numbers = v128.and(shortlist, numberMask(gaussians));
    mix.densities = exp(f32x4.pmax(f32x4.sub(logDensities, f32x4.splat(top)), f32x4.splat(-30)));
    mix.rows = i32x4.add(i32x4.splat(<i32>weights), i32x4.mul(numbers, i32x4.splat(rowBytes)));
    weights += gaussians.gaussiansPerCodebook * rowBytes;
    logScale += top;
  }
  return logScale;
}

function mixStates(gaussians: Gaussians, codebook: Codebook, logScale: f32): void {
  const zero = i32x4.splat(0);
  const one = i32x4.splat(ONE_BITS);
  const mantissaMask = i32x4.splat((1 << MANTISSA_BITS) - 1);
  const bitScale = f32x4.splat(LN_2 / <f32>(1 << MANTISSA_BITS));
  const bulge = f32x4.splat(0.2402);
  const scale = f32x4.splat(logScale);
  const mixesEnd = gaussians.mixes + gaussians.streamCount * Mix.BYTES;
  const scores = gaussians.scores + (codebook.firstState << 2);

  for (let state = 0; state < codebook.stateCount; state += MIXTURE_BLOCK) {
    // Streams multiply, so one logarithm serves them all.
    let lowProduct = one;
    let highProduct = one;
    for (let mix = gaussians.mixes; mix < mixesEnd; mix += Mix.BYTES) {
      let low = zero;
      let high = zero;
      for (let lane = mix; lane < mix + 16; lane += 4) {
        const weights = v128.load(load<usize>(lane, offsetof<Mix>('rows')) + (state << 1));
        const density = v128.load32_splat(lane, offsetof<Mix>('densities'));
        low = f32x4.add(low, f32x4.mul(density, v128.shuffle<i16>(zero, weights, 0, 8, 1, 9, 2, 10, 3, 11)));
        high = f32x4.add(high, f32x4.mul(density, v128.shuffle<i16>(zero, weights, 4, 12, 5, 13, 6, 14, 7, 15)));
      }
      lowProduct = f32x4.mul(lowProduct, low);
      highProduct = f32x4.mul(highProduct, high);
    }
    v128.store(scores + (state << 2), f32x4.add(log(lowProduct, one, mantissaMask, bitScale, bulge), scale));
    v128.store(scores + (state << 2), f32x4.add(log(highProduct, one, mantissaMask, bitScale, bulge), scale), 16);
  }
}

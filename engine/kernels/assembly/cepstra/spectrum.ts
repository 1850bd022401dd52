import { FrontEnd, LANES } from './generated/layouts';
import { element, loadVector, scale, storeVector } from './vectors';

/**
 * Fills `binPowers` from `frame`. The even and odd samples go through one complex FFT of half the size,
 * as its real and imaginary parts. That FFT is Stockham's, which needs no bit reversal.
 */
export function computeBinPowers(frontEnd: FrontEnd): void {
  const size = frontEnd.fftSize >> 1;
  let source = frontEnd.fftFront;
  let target = frontEnd.fftBack;
  let twiddles = frontEnd.butterflyTwiddles;
  splitEvenAndOdd(frontEnd.frame, source, size);
  for (let stride = 1; stride < size; stride <<= 1) {
    runStage(source, target, twiddles, size, stride);
    twiddles = element(twiddles, size);
    const written = target;
    target = source;
    source = written;
  }
  joinEvenAndOdd(source, frontEnd.binTwiddles, frontEnd.binPowers, size);
}

function imaginaryParts(complex: usize, size: i32): usize {
  return element(complex, size + LANES);
}

function splitEvenAndOdd(frame: usize, real: usize, size: i32): void {
  const imaginary = imaginaryParts(real, size);
  for (let index = 0; index < size; index += LANES) {
    const low = loadVector(frame, 2 * index);
    const high = loadVector(frame, 2 * index + LANES);
    storeVector(real, index, v128.shuffle<f32>(low, high, 0, 2, 4, 6));
    storeVector(imaginary, index, v128.shuffle<f32>(low, high, 1, 3, 5, 7));
  }
}

function runStage(real: usize, targetReal: usize, cosines: usize, size: i32, stride: i32): void {
  const half = size >> 1;
  const imaginary = imaginaryParts(real, size);
  const targetImaginary = imaginaryParts(targetReal, size);
  const sines = element(cosines, half);
  for (let index = 0; index < half; index += LANES) {
    const lowReal = loadVector(real, index);
    const highReal = loadVector(real, index + half);
    const lowImaginary = loadVector(imaginary, index);
    const highImaginary = loadVector(imaginary, index + half);
    const differenceReal = f32x4.sub(lowReal, highReal);
    const differenceImaginary = f32x4.sub(lowImaginary, highImaginary);
    const cosine = loadVector(cosines, index);
    const sine = loadVector(sines, index);
    const turnedReal = f32x4.add(f32x4.mul(differenceReal, cosine), f32x4.mul(differenceImaginary, sine));
    const turnedImaginary = f32x4.sub(f32x4.mul(differenceImaginary, cosine), f32x4.mul(differenceReal, sine));
    interleave(targetReal, index, stride, f32x4.add(lowReal, highReal), turnedReal);
    interleave(targetImaginary, index, stride, f32x4.add(lowImaginary, highImaginary), turnedImaginary);
  }
}

/** Stores the results of four butterflies, so that runs of `stride` sums and `stride` differences alternate. */
// @inline
function interleave(target: usize, index: i32, stride: i32, sums: v128, differences: v128): void {
  if (stride >= LANES) {
    const position = index + (index & -stride);
    storeVector(target, position, sums);
    storeVector(target, position + stride, differences);
  } else if (stride == 2) {
    storeVector(target, 2 * index, v128.shuffle<f32>(sums, differences, 0, 1, 4, 5));
    storeVector(target, 2 * index + LANES, v128.shuffle<f32>(sums, differences, 2, 3, 6, 7));
  } else {
    storeVector(target, 2 * index, v128.shuffle<f32>(sums, differences, 0, 4, 1, 5));
    storeVector(target, 2 * index + LANES, v128.shuffle<f32>(sums, differences, 2, 6, 3, 7));
  }
}

/** A bin and its mirror image give the spectra of the even and the odd samples, and one more butterfly joins those. */
function joinEvenAndOdd(real: usize, cosines: usize, powers: usize, size: i32): void {
  const imaginary = imaginaryParts(real, size);
  const sines = element(cosines, size);
  // Bin 0 is its own mirror image.
  store<f32>(element(real, size), load<f32>(real));
  store<f32>(element(imaginary, size), load<f32>(imaginary));
  for (let bin = 0; bin < size; bin += LANES) {
    const mirrorReal = loadBackwards(real, size - bin);
    const mirrorImaginary = loadBackwards(imaginary, size - bin);
    const evenReal = f32x4.add(loadVector(real, bin), mirrorReal);
    const evenImaginary = f32x4.sub(loadVector(imaginary, bin), mirrorImaginary);
    const oddReal = f32x4.add(loadVector(imaginary, bin), mirrorImaginary);
    const oddImaginary = f32x4.sub(mirrorReal, loadVector(real, bin));
    const cosine = loadVector(cosines, bin);
    const sine = loadVector(sines, bin);
    const twiceReal = f32x4.add(evenReal, f32x4.add(f32x4.mul(oddReal, cosine), f32x4.mul(oddImaginary, sine)));
    const twiceImaginary = f32x4.add(
      evenImaginary,
      f32x4.sub(f32x4.mul(oddImaginary, cosine), f32x4.mul(oddReal, sine)),
    );
    storeVector(
      powers,
      bin,
      scale(f32x4.add(f32x4.mul(twiceReal, twiceReal), f32x4.mul(twiceImaginary, twiceImaginary)), 0.25),
    );
  }
}

function loadBackwards(array: usize, lastIndex: i32): v128 {
  const vector = loadVector(array, lastIndex - (LANES - 1));
  return v128.shuffle<f32>(vector, vector, 3, 2, 1, 0);
}

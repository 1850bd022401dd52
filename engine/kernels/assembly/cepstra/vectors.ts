import { LANES } from './generated/layouts';

/** The address of element `index` of an array of floats. */
export function element(array: usize, index: i32): usize {
  return array + ((<usize>index) << 2);
}

export function loadVector(array: usize, index: i32): v128 {
  return v128.load(element(array, index));
}

export function storeVector(array: usize, index: i32, value: v128): void {
  v128.store(element(array, index), value);
}

export function scale(vector: v128, factor: f32): v128 {
  return f32x4.mul(vector, f32x4.splat(factor));
}

export function sumLanes(vector: v128): f32 {
  const pairs = f32x4.add(vector, v128.shuffle<f32>(vector, vector, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

/** Multiplies a row vector by a matrix whose rows are padded to whole vectors. */
export function multiply(input: usize, inputCount: i32, matrix: usize, output: usize, outputCount: i32): void {
  const rowLength = (outputCount + LANES - 1) & -LANES;
  for (let column = 0; column < outputCount; column += LANES) {
    let sum = f32x4.splat(0);
    for (let row = 0; row < inputCount; row++) {
      const factor = v128.load32_splat(element(input, row));
      sum = f32x4.add(sum, f32x4.mul(factor, loadVector(matrix, row * rowLength + column)));
    }
    storeVector(output, column, sum);
  }
}

/** Of positive, normal numbers, to within rounding. */
export function naturalLog(x: v128): v128 {
  // x = mantissa * 2^exponent, with the mantissa between √½ and √2, where the series for atanh converges fast.
  const mantissaBits = 23;
  const exponent = i32x4.shr_s(i32x4.sub(x, f32x4.splat(Mathf.SQRT1_2)), mantissaBits);
  const mantissa = i32x4.sub(x, i32x4.shl(exponent, mantissaBits));
  const one = f32x4.splat(1);
  const ratio = f32x4.div(f32x4.sub(mantissa, one), f32x4.add(mantissa, one));
  const square = f32x4.mul(ratio, ratio);
  let series = f32x4.add(scale(square, 2.0 / 7), f32x4.splat(2.0 / 5));
  series = f32x4.add(f32x4.mul(series, square), f32x4.splat(2.0 / 3));
  series = f32x4.add(f32x4.mul(series, square), f32x4.splat(2));
  return f32x4.add(f32x4.mul(series, ratio), scale(f32x4.convert_i32x4_s(exponent), Mathf.LN2));
}

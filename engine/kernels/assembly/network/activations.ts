import { exp, horner, magnitudes, rectified } from './lanes';

/** In place, within 0.00005. It falls short of a ReLU by |x| over the 32nd power of a cubic that was fitted to do so. */
export function gelu(values: usize, count: i32): void {
  const end = values + (count << 2);
  do {
    const x = v128.load(values);
    const size = magnitudes(x);
    let power = horner(f32x4.splat(0.001358267), size, 0.010425423);
    power = horner(power, size, 0.025531505);
    power = horner(power, size, 1.021897149);
    power = f32x4.mul(power, power);
    power = f32x4.mul(power, power);
    power = f32x4.mul(power, power);
    power = f32x4.mul(power, power);
    power = f32x4.mul(power, power);
    v128.store(values, f32x4.sub(rectified(x), f32x4.div(size, power)));
    values += 16;
  } while (values < end);
}

// @inline
function timesSigmoid(values: v128, x: v128): v128 {
  return f32x4.div(values, f32x4.add(exp(f32x4.pmin(f32x4.neg(x), f32x4.splat(60))), f32x4.splat(1)));
}

/** Multiplies each value by the SiLU of its gate. */
export function gate(values: usize, gates: usize, count: i32): void {
  const end = values + (count << 2);
  do {
    const x = v128.load(gates);
    v128.store(values, timesSigmoid(f32x4.mul(v128.load(values), x), x));
    values += 16;
    gates += 16;
  } while (values < end);
}

/** In place. */
export function silu(values: usize, count: i32): void {
  const end = values + (count << 2);
  do {
    const x = v128.load(values);
    v128.store(values, timesSigmoid(x, x));
    values += 16;
  } while (values < end);
}

/** Each of `count` values times the sigmoid of its gate. The gates follow the values. */
export function glu(values: usize, count: i32, output: usize): void {
  const bytes = (<usize>count) << 2;
  const end = values + bytes;
  do {
    v128.store(output, timesSigmoid(v128.load(values), v128.load(values + bytes)));
    values += 16;
    output += 16;
  } while (values < end);
}

/** A ReLU, in place. */
export function rectify(values: usize, count: i32): void {
  for (const end = values + (count << 2); values < end; values += 16) v128.store(values, rectified(v128.load(values)));
}

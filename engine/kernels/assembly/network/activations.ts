import { exp, horner, magnitudes } from './lanes';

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
    v128.store(values, f32x4.sub(i32x4.max_s(x, i32x4.splat(0)), f32x4.div(size, power)));
    values += 16;
  } while (values < end);
}

/** Multiplies each value by the SiLU of its gate. */
export function gate(values: usize, gates: usize, count: i32): void {
  const end = values + (count << 2);
  do {
    const x = v128.load(gates);
    const odds = exp(f32x4.pmin(f32x4.neg(x), f32x4.splat(60)));
    v128.store(values, f32x4.div(f32x4.mul(v128.load(values), x), f32x4.add(odds, f32x4.splat(1))));
    values += 16;
    gates += 16;
  } while (values < end);
}

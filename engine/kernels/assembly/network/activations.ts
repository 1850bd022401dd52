import { exp, horner } from './lanes';

/** In place. The error function is Abramowitz and Stegun's 7.1.28, which needs no exponential. */
export function gelu(values: usize, count: i32): void {
  for (const end = values + (count << 2); values < end; values += 16) {
    const x = v128.load(values);
    const size = f32x4.abs(x);
    const z = f32x4.mul(size, f32x4.splat(<f32>Math.SQRT1_2));
    let power = horner(f32x4.splat(0.0000430638), z, 0.0002765672);
    power = horner(power, z, 0.0001520143);
    power = horner(power, z, 0.0092705272);
    power = horner(power, z, 0.0422820123);
    power = horner(power, z, 0.0705230784);
    power = horner(power, z, 1);
    power = f32x4.mul(power, power);
    power = f32x4.mul(power, power);
    power = f32x4.mul(power, power);
    power = f32x4.mul(power, power);
    const twice = f32x4.sub(f32x4.add(x, size), f32x4.div(size, power));
    v128.store(values, f32x4.mul(twice, f32x4.splat(0.5)));
  }
}

/** In place. Lambert's continued fraction keeps the precision of the tiny values that quiet audio gives. */
export function tanh(values: usize, count: i32): void {
  const limit = f32x4.splat(4.97);
  for (const end = values + (count << 2); values < end; values += 16) {
    const x = f32x4.pmin(f32x4.pmax(v128.load(values), f32x4.neg(limit)), limit);
    const square = f32x4.mul(x, x);
    const above = horner(horner(f32x4.add(square, f32x4.splat(378)), square, 17325), square, 135135);
    const below = horner(horner(horner(f32x4.splat(28), square, 3150), square, 62370), square, 135135);
    v128.store(values, f32x4.div(f32x4.mul(x, above), below));
  }
}

/** Multiplies each value by the SiLU of its gate. */
export function gate(values: usize, gates: usize, count: i32): void {
  for (const end = values + (count << 2); values < end; values += 16, gates += 16) {
    const x = v128.load(gates);
    const odds = exp(f32x4.pmin(f32x4.neg(x), f32x4.splat(60)));
    v128.store(values, f32x4.div(f32x4.mul(v128.load(values), x), f32x4.add(odds, f32x4.splat(1))));
  }
}

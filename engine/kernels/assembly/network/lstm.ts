import { exp } from './lanes';

// @inline
function sigmoid(x: v128): v128 {
  return f32x4.div(f32x4.splat(1), f32x4.add(exp(f32x4.pmin(f32x4.neg(x), f32x4.splat(60))), f32x4.splat(1)));
}

// @inline
function tanh(x: v128): v128 {
  const half = sigmoid(f32x4.add(x, x));
  return f32x4.sub(f32x4.add(half, half), f32x4.splat(1));
}

/** One step of one row. `gates` has the input, forget, cell and output gates, one after the other. */
export function stepLstm(gates: usize, width: i32, cells: usize, outputs: usize): void {
  const gateBytes = width << 2;
  const end = gates + gateBytes;
  do {
    const added = f32x4.mul(sigmoid(v128.load(gates)), tanh(v128.load(gates + 2 * gateBytes)));
    const cell = f32x4.add(f32x4.mul(sigmoid(v128.load(gates + gateBytes)), v128.load(cells)), added);
    v128.store(cells, cell);
    v128.store(outputs, f32x4.mul(sigmoid(v128.load(gates + 3 * gateBytes)), tanh(cell)));
    gates += 16;
    cells += 16;
    outputs += 16;
  } while (gates < end);
}
